#pragma once

#include <span>

#include "core/ground/nodewise.h"

namespace lithogen {

// The eight neighbours, clockwise from the east as seen from above with north up.
inline constexpr std::array<Int3, 8> kNeighbours = {
    {{1, 0, 0}, {1, 0, 1}, {0, 0, 1}, {-1, 0, 1}, {-1, 0, 0}, {-1, 0, -1}, {0, 0, -1}, {1, 0, -1}}};

// An order in which all water can reach the edge of the map, found by flooding the terrain from
// there (Barnes, Lehman and Mulla, "Priority-Flood", 2014).
class Drainage {
 public:
  explicit Drainage(const Heightfield& lattice);

  void Flood(std::span<const float> heights, const Context& context);

  // The inner nodes, each after all that it may drain to.
  std::vector<uint32_t> order;
  // Each node's place in the flood. Water may go only to a lower one; the edge has 0.
  Nodewise<int32_t> rank;
  // The level of the water in a pit; elsewhere minus infinity.
  std::vector<float> lake;
  std::array<int, 8> offsets;  // Of the neighbours' indices.

 private:
  int columns_, rows_;
  std::vector<uint32_t> next_;
};

}  // namespace lithogen
