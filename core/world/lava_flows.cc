#include "core/world/lava_flows.h"

#include "core/ground/drainage.h"
#include "core/ground/valleys.h"

namespace lithogen::world {
namespace {

// Calls `visit(node)` for the nodes within `radius` of `p`.
template <typename Visit>
void ForEachNodeNear(const Heightfield& grid, Vec3 p, float radius, const Visit& visit) {
  const Int3 first = grid.Node(p - Splat(radius)), last = grid.Node(p + Splat(radius));
  for (int row = first.z; row <= last.z; ++row) {
    for (int column = first.x; column <= last.x; ++column) {
      if (LengthSquared(grid.Position(column, row) - p) <= Square(radius))
        visit(static_cast<size_t>(row) * grid.columns + column);
    }
  }
}

}  // namespace

std::vector<uint8_t> FlowLava(const Land& land, const std::vector<uint8_t>& eligible, double share,
                              Random random, const Context& context) {
  constexpr float kLobesAcross = 170, kMinLobe = 30;  // In the world's width; a radius in metres.
  constexpr int kMaxLobes = 1500, kChainLength = 40, kVentTrials = 3;
  constexpr float kWander = 0.75F;  // Of a lobe's direction, beside a unit pull downhill.
  if (share >= 1) return eligible;
  const Heightfield& heights = land.heights;
  const float radius = std::max({PlanSize(land.Plan()) / kLobesAcross, kMinLobe, heights.spacing});
  const Heightfield smooth = Smoothed(heights, 2 * radius, context);
  std::vector<uint32_t> vents;
  for (uint32_t node = 0; node < eligible.size(); ++node) {
    if (eligible[node] != 0) vents.push_back(node);
  }
  auto left = static_cast<int64_t>(share * static_cast<double>(vents.size()));
  std::vector<uint8_t> lava(eligible.size());
  while (left > 0) {
    context.StopIfCancelled();
    std::erase_if(vents, [&](uint32_t node) { return lava[node] != 0; });
    // Vents open on the higher ground, near the faults of the range.
    std::array<uint32_t, kVentTrials> trials;
    for (uint32_t& node : trials) node = vents[random.Below(vents.size())];
    std::vector<Vec3> lobes = {land.PositionOf(
        std::ranges::max(trials, {}, [&](uint32_t node) { return heights.values[node]; }))};
    for (int i = 0; i < kMaxLobes && left > 0; ++i) {
      ForEachNodeNear(heights, lobes.back(), radius, [&](size_t node) {
        if (eligible[node] != 0 && std::exchange(lava[node], 1) == 0) --left;
      });
      // A chain of lobes stalls, and the flow breaks out elsewhere.
      const Vec3 parent = i % kChainLength == 0 ? lobes[random.Below(lobes.size())] : lobes.back();
      const Vec3 way =
          Normalize(-smooth.Slope(parent, radius), {}) + Compass(random.Uniform(0, 360)) * kWander;
      const Vec3 next = parent + Normalize(way, {}) * radius;
      if (PlanDistance(land.Plan(), next) == 0 && eligible[land.NodeAt(next)] != 0)
        lobes.push_back(next);
    }
  }
  return lava;
}

void CutGorges(const Land& land, float highest, std::vector<uint8_t>& lava,
               const Context& context) {
  constexpr float kMinCatchment = 9e5F;  // In square metres.
  // In metres: half the width of a gorge with that catchment, and of the widest.
  constexpr float kNarrowest = 24, kWidest = 60;
  const Heightfield& heights = land.heights;
  Drainage drainage(heights);
  drainage.FillDepressions(heights.values, context);
  std::vector<float> catchment(heights.values.size(), Square(heights.spacing));
  const auto rank = [&](Int3 node) {
    return drainage.rank[static_cast<size_t>(node.z) * heights.columns + node.x];
  };
  for (auto node = drainage.order.rbegin(); node != drainage.order.rend(); ++node) {
    const Int3 here = {static_cast<int>(*node % heights.columns), 0,
                       static_cast<int>(*node / heights.columns)};
    Int3 lowest = here;
    float steepest = -kInfinity;
    for (const Int3 step : kNeighbours) {
      const Int3 next = here + step;
      const float fall =
          (heights.values[*node] - heights.At(next.x, next.z)) / Length(ToVec3(step));
      if (rank(next) >= rank(here) || fall <= steepest) continue;
      steepest = fall;
      lowest = next;
    }
    catchment[static_cast<size_t>(lowest.z) * heights.columns + lowest.x] += catchment[*node];
    if (catchment[*node] < kMinCatchment || heights.values[*node] > highest ||
        land.units[*node] == kSea)
      continue;
    const float half_width =
        std::min(kNarrowest * std::sqrt(std::sqrt(catchment[*node] / kMinCatchment)), kWidest);
    ForEachNodeNear(heights, land.PositionOf(*node), half_width,
                    [&](size_t near) { lava[near] = 0; });
  }
}

}  // namespace lithogen::world
