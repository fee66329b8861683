#pragma once

#include "core/cracks/network.h"
#include "core/scene/scene.h"

namespace lithogen::cracks {

// The segments at each node. Half-edge 2s + e leaves end e of segment s.
class Topology {
 public:
  Topology(const Network& network, const Context& context);

  // Counter-clockwise.
  std::span<const uint32_t> Leaving(uint32_t node) const {
    return {halves_.data() + starts_[node], halves_.data() + starts_[node + 1]};
  }
  uint32_t From(uint32_t half) const { return network_.segments[half / 2].nodes[half % 2]; }
  uint32_t To(uint32_t half) const { return From(half ^ 1); }
  Vec3 Span(uint32_t half) const {
    return network_.segments[half / 2].span * (half % 2 == 0 ? 1 : -1);
  }
  // The half-edge that follows it around the cell to its left.
  uint32_t Next(uint32_t half) const {
    const auto around = Leaving(To(half));
    const size_t back = std::ranges::find(around, half ^ 1) - around.begin();
    return around[(back + around.size() - 1) % around.size()];
  }
  bool IsRim(uint32_t half) const {
    return network_.segments[half / 2].level == Network::kRimLevel;
  }

 private:
  const Network& network_;
  std::vector<uint32_t> starts_, halves_;
};

// Lets the junctions drift toward 120 degrees, as cracks that close and open again do.
void Relax(Network& network, uint32_t cycles, const Context& context);

// The lines from each junction or tip to the next, and the cells. `widths` are by level.
Drawing Trace(const Network& network, const Topology& topology, const std::vector<float>& widths,
              const Context& context);

size_t CountCells(const Network& network, const Context& context);

// The number of the cell to the left of each half-edge; kNone around an island of cracks.
std::vector<uint32_t> CellsBeside(const Network& network, const Topology& topology,
                                  const Context& context);

// Counts the tips and the junctions off the rim, and measures the angles.
std::map<std::string, Statistic> Survey(const Network& network, const Topology& topology);

}  // namespace lithogen::cracks
