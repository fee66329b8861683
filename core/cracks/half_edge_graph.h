#pragma once

#include "core/cracks/network.h"
#include "core/scene/scene.h"

namespace lithogen::cracks {

// The half-edge structure of a crack network. Half-edge 2s + e leaves end e of segment s, so the
// twin of half-edge h is h ^ 1.
class HalfEdgeGraph {
 public:
  HalfEdgeGraph(const Network& network, const Context& context);

  // Returns the half-edges that leave a node, in counter-clockwise order.
  std::span<const uint32_t> Leaving(uint32_t node) const {
    return {half_edges_.data() + starts_[node], half_edges_.data() + starts_[node + 1]};
  }
  uint32_t From(uint32_t half_edge) const {
    return network_.segments[half_edge / 2].nodes[half_edge % 2];
  }
  uint32_t To(uint32_t half_edge) const { return From(half_edge ^ 1); }
  Vec3 Span(uint32_t half_edge) const {
    return network_.segments[half_edge / 2].span * (half_edge % 2 == 0 ? 1 : -1);
  }
  // Returns the next half-edge around the cell on the left.
  uint32_t Next(uint32_t half_edge) const {
    const auto around = Leaving(To(half_edge));
    const size_t back = std::ranges::find(around, half_edge ^ 1) - around.begin();
    return around[(back + around.size() - 1) % around.size()];
  }
  bool IsRim(uint32_t half_edge) const {
    return network_.segments[half_edge / 2].level == Network::kRimLevel;
  }

 private:
  const Network& network_;
  std::vector<uint32_t> starts_, half_edges_;
};

// Relaxes the junctions toward 120 degrees, as happens when cracks close and reopen in cycles of
// wetting.
void RelaxJunctions(Network& network, uint32_t cycles, const Context& context);

// Returns the polylines from each junction or tip to the next, and the outlines of the cells.
// `widths` is indexed by level.
Drawing Trace(const Network& network, const HalfEdgeGraph& graph, const std::vector<float>& widths,
              const Context& context);

size_t CountCells(const Network& network, const Context& context);

// Returns the id of the cell on the left of each half-edge, or kNone around an island of cracks.
std::vector<uint32_t> CellsBeside(const Network& network, const HalfEdgeGraph& graph,
                                  const Context& context);

// Counts the tips and the junctions that are not on the rim, and makes a histogram of the
// junctions' angles.
std::map<std::string, Statistic> JunctionStatistics(const Network& network,
                                                    const HalfEdgeGraph& graph);

}  // namespace lithogen::cracks
