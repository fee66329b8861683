#pragma once

#include <span>

#include "core/ground/padded_grid.h"

namespace lithogen {

// The eight neighbours, clockwise from the east as seen from above with north up.
inline constexpr std::array<Int3, 8> kNeighbours = {
    {{1, 0, 0}, {1, 0, 1}, {0, 0, 1}, {-1, 0, 1}, {-1, 0, 0}, {-1, 0, -1}, {0, 0, -1}, {1, 0, -1}}};

// Depression filling and a drainage order, by flooding the terrain from its edge (Barnes, Lehman
// and Mulla, "Priority-Flood", 2014). Flow accumulation visits the nodes in the reverse of this
// order.
class Drainage {
 public:
  explicit Drainage(const Heightfield& grid);

  void FillDepressions(std::span<const float> heights, const Context& context);

  // The interior nodes. Each comes after all the nodes that it may drain to.
  std::vector<uint32_t> order;
  // The position of each node in that order, from 1. Edge nodes have 0. Water may flow only to a
  // node of lower rank.
  PaddedGrid<int32_t> rank;
  // The water level in a filled depression, and minus infinity elsewhere.
  std::vector<float> lake;
  std::array<int, 8> offsets;  // The index offset to each of `kNeighbours`.

 private:
  int columns_, rows_;
  std::vector<uint32_t> next_;
};

}  // namespace lithogen
