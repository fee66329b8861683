#include "core/speleothems/dripstone.h"

#include "core/speleothems/pillar.h"

namespace lithogen::speleothems {
namespace {

// Vigours, in metres.
constexpr float kStrawVigour = 0.17F;  // A weaker drip never blocks its straw.
constexpr float kFloorVigour = 0.4F;   // A weaker one leaves all its calcite above.
constexpr float kPillarVigour = 3.1F;  // A stronger one splashes so that it builds a cluster ...
constexpr float kPillarReach = 1.7F;   // ... which spans this many times its vigour.
constexpr float kLongestHang = 0.62F;  // Of the room, for a stalactite with no stalagmite.
constexpr float kFinestStep = 0.03F;   // Between the rings of a thin formation, in metres.

// How deep a root goes, so that all of it is in the rock under a slope.
float RootDepth(const SparseSdf& field, Vec3 root, float radius, float sense) {
  float depth = 0;
  for (int side = 0; side < 5; ++side) {
    const float gap = Clearance(field, root + Spoke(side, 5) * radius, kUp * sense);
    depth = std::max(depth, std::min(gap, 1.5F * radius));
  }
  depth += 1.5F * field.voxel_size();
  // It must not come out on the other side.
  while (depth > field.voxel_size() && !field.IsRock(root + kUp * (sense * depth)))
    depth -= field.voxel_size();
  return depth;
}

bool LandsOnRock(const Drip& drip, const std::vector<PoolCascade>& cascades) {
  return drip.span.floor && std::ranges::none_of(cascades, [&](const PoolCascade& cascade) {
           return cascade
               .WaterAt({drip.span.ceiling.x, *drip.span.floor - 0.02F, drip.span.ceiling.z})
               .has_value();
         });
}

// Under a slight overhang, the water stays on the wall and builds no straw.
bool RunsDownWall(const Drip& drip, const SparseSdf& field) {
  constexpr float kDrop = 0.3F, kMinClearance = 0.16F;  // In metres.
  for (int side = 0; side < 6; ++side) {
    if (field.IsRock(drip.span.ceiling - kUp * kDrop + Spoke(side, 6) * kMinClearance)) return true;
  }
  return false;
}

Deposits GrowAt(const Drip& drip, const Karst& karst, const std::vector<PoolCascade>& cascades) {
  const Parameters& p = karst.parameters;
  const SparseSdf& field = karst.field;
  Random random = drip.random;
  const float room = std::min(drip.span.Height(), drip.span.ceiling.y - field.bounds().low.y);
  const float step = std::max(karst.grain, kFinestStep);
  const bool straw = drip.vigour < kStrawVigour;
  // Water that has run over flowstone is nearly spent, and its vigour already counts the age.
  const float reach = drip.vigour * (std::isfinite(drip.interval) ? karst.Growth() : 1);
  if (reach < std::max(p.straw_width(), p.least_growth())) return {};
  if (straw && RunsDownWall(drip, field)) return {};
  FormationSpec above = {
      .root = drip.span.ceiling,
      .length = reach * (straw ? 1 + 5 * Square(random.Uniform()) * random.Uniform() : 1),
      .radius = straw ? 0 : (0.008F + 0.07F * reach) * random.Uniform(0.7F, 1.4F),
      .stain = Saturate(karst.fractures.Stain(drip.span.ceiling) + 0.2F * random.Signed() -
                        (straw ? 0.3F : 0)),
      .wander = 0.5F,
      .ribs = SmoothStep(0.05F, 0.14F, 0.075F * reach)};
  above.straw_length = above.length * (straw ? 1 : 0.22F * Square(random.Uniform()));
  FormationSpec below = {.root = {},
                         .length = reach * random.Uniform(0.45F, 1.15F),
                         .radius = StalagmiteRadius(drip.interval),
                         .stain = above.stain,
                         .wander = 0.4F,
                         .ribs = 0.8F * SmoothStep(0.08F, 0.15F, StalagmiteRadius(drip.interval)),
                         .cup = random.Chance(0.06F) ? 0.8F : 0};
  below.radius = std::min(below.radius, below.length);
  const bool stands = drip.vigour > kFloorVigour && std::isfinite(drip.interval) &&
                      below.length > karst.grain && random.Chance(0.6F * drip.vigour - 0.14F) &&
                      LandsOnRock(drip, cascades);
  const float excess = stands ? (above.length + below.length) / room : 0;
  if (excess >= 1) {
    // Once they meet, the water runs down outside and thickens the waist.
    above.tip_radius = below.radius * std::min(0.55F * excess, 0.95F);
    above.radius = std::max(above.radius, 1.4F * above.tip_radius);
    above.length = above.length / excess + below.radius;
    below.length = below.length / excess + below.radius;
    above.straw_length = below.wander = below.cup = 0;
  } else if (!stands) {
    above.length = std::min(above.length, kLongestHang * room);
    above.straw_length = std::min(above.straw_length, above.length);
  }

  Deposits deposits;
  const float depth = RootDepth(field, above.root, above.radius, 1);
  above.root.y += depth;
  if (!field.IsRock(above.root)) return deposits;  // The ledge is too thin to hold it.
  above.length += depth;
  if (straw) above.straw_length = above.length;
  above.Resolve(step);
  if (straw) above.sides = above.rings = 4;
  deposits.formations.push_back(Stalactite(above, p, random.Fork(0)));
  ++(excess >= 1 ? deposits.pillars : straw ? deposits.straws : deposits.stalactites);
  if (!stands) return deposits;

  below.root = deposits.formations[0].Tip();
  const std::optional<Span> span =
      SpanAround(field, {below.root.x, drip.span.ceiling.y - room / 2, below.root.z});
  if (!span || !span->floor) return deposits;
  below.root.y = *span->floor;
  below.root.y -= RootDepth(field, below.root, 1.5F * below.radius, -1);
  if (!field.IsRock(below.root)) return deposits;
  below.length += std::max(*drip.span.floor - below.root.y, 0.0F);
  deposits.formations.push_back(
      Stalagmite(below.Resolve(std::min(0.8F * step, 0.4F * below.radius)), p, random.Fork(1)));
  deposits.stalagmites += static_cast<int>(excess < 1);
  return deposits;
}

// The strongest drips each build a cluster, unless a stronger one nearby has taken their water.
Deposits GrowGreatPillars(const Karst& karst, const std::vector<PoolCascade>& cascades,
                          const Context& context) {
  const SparseSdf& field = karst.field;
  Deposits deposits;
  std::vector<Vec3> taken;
  for (const Drip& drip : karst.drips) {
    if (drip.vigour < kPillarVigour || taken.size() >= karst.parameters.pillars()) break;
    context.StopIfCancelled();
    Random random = drip.random.Fork(2);
    const Vec3 top = drip.span.ceiling;
    const float height = drip.span.Height(),
                radius = std::min(drip.vigour * random.Uniform(0.17F, 0.26F), 0.2F * height);
    const float growth = Saturate(kPillarReach * drip.vigour * karst.Growth() / height);
    const auto near = [&](Vec3 other) { return Length(other - top) < 1.25F * drip.vigour; };
    if (!LandsOnRock(drip, cascades) || growth < 0.1F || std::ranges::any_of(taken, near)) continue;
    taken.push_back(top);
    const Vec3 foot = top - kUp * height;
    const float sunk = RootDepth(field, foot, 1.3F * radius, -1);
    const FormationSpec whole = {.root = foot - kUp * sunk,
                                 .length = height + sunk + RootDepth(field, top, 1.3F * radius, 1),
                                 .radius = radius,
                                 .stain = karst.fractures.Stain(top)};
    for (Formation& member : Pillar(whole, 2, growth, karst.grain, karst.parameters, random)) {
      // A member that finds no rock at its root, where the ceiling or the floor falls away, has no
      // water.
      if (field.IsRock(member.root)) deposits.formations.push_back(std::move(member));
    }
    ++(growth > 0.88F ? deposits.pillars : deposits.stalagmites);
  }
  return deposits;
}

}  // namespace

void Deposits::Add(Deposits more) {
  std::ranges::move(more.formations, std::back_inserter(formations));
  std::ranges::move(more.draperies, std::back_inserter(draperies));
  straws += more.straws;
  stalactites += more.stalactites;
  stalagmites += more.stalagmites;
  pillars += more.pillars;
  flowstones += more.flowstones;
}

Deposits GrowDripstone(const Karst& karst, const std::vector<PoolCascade>& cascades,
                       const Context& context) {
  Deposits deposits = GrowGreatPillars(karst, cascades, context);
  std::vector<Deposits> grown(karst.drips.size());
  context.ParallelFor(grown.size(), 32,
                      [&](size_t i) { grown[i] = GrowAt(karst.drips[i], karst, cascades); });
  for (Deposits& more : grown) deposits.Add(std::move(more));
  return deposits;
}

}  // namespace lithogen::speleothems
