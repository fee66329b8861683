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
  constexpr float kMaxGap = 1.5F;     // In radii.
  constexpr float kEmbedding = 1.5F;  // In voxels.
  float depth = 0;
  for (int side = 0; side < 5; ++side) {
    const float gap = Clearance(field, root + Spoke(side, 5) * radius, kUp * sense);
    depth = std::max(depth, std::min(gap, kMaxGap * radius));
  }
  depth += kEmbedding * field.voxel_size();
  // It must not come out on the other side.
  while (depth > field.voxel_size() && !field.IsRock(root + kUp * (sense * depth)))
    depth -= field.voxel_size();
  return depth;
}

bool LandsOnRock(const Drip& drip, const std::vector<PoolCascade>& cascades) {
  constexpr float kProbeDepth = 0.02F;  // Under the floor, in metres.
  return drip.span.floor && std::ranges::none_of(cascades, [&](const PoolCascade& cascade) {
           return cascade
               .WaterAt({drip.span.ceiling.x, *drip.span.floor - kProbeDepth, drip.span.ceiling.z})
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

constexpr float kBaseRadius = 0.008F, kRadiusPerLength = 0.07F;  // Of a stalactite, in metres.
constexpr float kMinGirth = 0.7F, kMaxGirth = 1.4F;              // Random factors of that radius.
constexpr float kStainSpread = 0.2F, kStrawStainLoss = 0.3F;     // Stain runs from 0 to 1.
// Ribs appear between these radii, in metres. A stalactite's is estimated from its length.
constexpr float kStalactiteRibsStart = 0.05F, kStalactiteRibsEnd = 0.14F;
constexpr float kStalagmiteRibsStart = 0.08F, kStalagmiteRibsEnd = 0.15F;
constexpr float kRibbedRadiusPerLength = 0.075F;
constexpr float kMaxStrawShare = 0.22F;  // Of a stalactite's length.
constexpr float kMinStalagmiteLength = 0.45F, kMaxStalagmiteLength = 1.15F;    // In `reach`.
constexpr float kStalagmiteRibs = 0.8F, kCupChance = 0.06F, kCupDepth = 0.8F;  // From 0 to 1.
// The chance of a stalagmite is linear in the vigour, in metres.
constexpr float kStalagmiteChancePerVigour = 0.6F, kStalagmiteChanceOffset = 0.14F;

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
      .radius =
          straw ? 0
                : (kBaseRadius + kRadiusPerLength * reach) * random.Uniform(kMinGirth, kMaxGirth),
      .stain = Saturate(karst.fractures.Stain(drip.span.ceiling) + kStainSpread * random.Signed() -
                        (straw ? kStrawStainLoss : 0)),
      .wander = 0.5F,
      .ribs = SmoothStep(kStalactiteRibsStart, kStalactiteRibsEnd, kRibbedRadiusPerLength * reach)};
  above.straw_length = above.length * (straw ? 1 : kMaxStrawShare * Square(random.Uniform()));
  FormationSpec below = {
      .root = {},
      .length = reach * random.Uniform(kMinStalagmiteLength, kMaxStalagmiteLength),
      .radius = StalagmiteRadius(drip.interval),
      .stain = above.stain,
      .wander = 0.4F,
      .ribs = kStalagmiteRibs *
              SmoothStep(kStalagmiteRibsStart, kStalagmiteRibsEnd, StalagmiteRadius(drip.interval)),
      .cup = random.Chance(kCupChance) ? kCupDepth : 0};
  below.radius = std::min(below.radius, below.length);
  const bool stands =
      drip.vigour > kFloorVigour && std::isfinite(drip.interval) && below.length > karst.grain &&
      random.Chance(kStalagmiteChancePerVigour * drip.vigour - kStalagmiteChanceOffset) &&
      LandsOnRock(drip, cascades);
  const float excess = stands ? (above.length + below.length) / room : 0;
  if (excess >= 1) {
    // Once they meet, the water runs down outside and thickens the waist.
    constexpr float kWaistAtContact = 0.55F, kMaxWaist = 0.95F;  // In the stalagmite's radii.
    constexpr float kMinRootRadius = 1.4F;                       // In radii of the waist.
    above.tip_radius = below.radius * std::min(kWaistAtContact * excess, kMaxWaist);
    above.radius = std::max(above.radius, kMinRootRadius * above.tip_radius);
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

  constexpr float kFootRadius = 1.5F, kMaxVertexSpacing = 0.4F;  // In the stalagmite's radii.
  constexpr float kVertexSpacing = 0.8F;                         // As a share of the stalactite's.
  below.root = deposits.formations[0].Tip();
  const std::optional<Span> span =
      SpanAround(field, {below.root.x, drip.span.ceiling.y - room / 2, below.root.z});
  if (!span || !span->floor) return deposits;
  below.root.y = *span->floor;
  below.root.y -= RootDepth(field, below.root, kFootRadius * below.radius, -1);
  if (!field.IsRock(below.root)) return deposits;
  below.length += std::max(*drip.span.floor - below.root.y, 0.0F);
  deposits.formations.push_back(
      Stalagmite(below.Resolve(std::min(kVertexSpacing * step, kMaxVertexSpacing * below.radius)),
                 p, random.Fork(1)));
  deposits.stalagmites += static_cast<int>(excess < 1);
  return deposits;
}

// The strongest drips each build a cluster, unless a stronger one nearby has taken their water.
Deposits GrowGreatPillars(const Karst& karst, const std::vector<PoolCascade>& cascades,
                          const Context& context) {
  constexpr float kMinRadius = 0.17F, kMaxRadius = 0.26F, kMinSpacing = 1.25F;  // In vigours.
  constexpr float kMaxRadiusPerHeight = 0.2F;
  constexpr float kFootprint = 1.3F;  // In radii.
  // As shares of full growth: the least that builds a cluster, and that which counts as a pillar.
  constexpr float kMinGrowth = 0.1F, kFusedGrowth = 0.88F;
  const SparseSdf& field = karst.field;
  Deposits deposits;
  std::vector<Vec3> taken;
  for (const Drip& drip : karst.drips) {
    if (drip.vigour < kPillarVigour || taken.size() >= karst.parameters.pillars()) break;
    context.StopIfCancelled();
    Random random = drip.random.Fork(2);
    const Vec3 top = drip.span.ceiling;
    const float height = drip.span.Height(),
                radius = std::min(drip.vigour * random.Uniform(kMinRadius, kMaxRadius),
                                  kMaxRadiusPerHeight * height);
    const float growth = Saturate(kPillarReach * drip.vigour * karst.Growth() / height);
    const auto near = [&](Vec3 other) { return Length(other - top) < kMinSpacing * drip.vigour; };
    if (!LandsOnRock(drip, cascades) || growth < kMinGrowth || std::ranges::any_of(taken, near))
      continue;
    taken.push_back(top);
    const Vec3 foot = top - kUp * height;
    const float sunk = RootDepth(field, foot, kFootprint * radius, -1);
    const FormationSpec whole = {
        .root = foot - kUp * sunk,
        .length = height + sunk + RootDepth(field, top, kFootprint * radius, 1),
        .radius = radius,
        .stain = karst.fractures.Stain(top)};
    for (Formation& member : Pillar(whole, 2, growth, karst.grain, karst.parameters, random)) {
      // A member that finds no rock at its root, where the ceiling or the floor falls away, has no
      // water.
      if (field.IsRock(member.root)) deposits.formations.push_back(std::move(member));
    }
    ++(growth > kFusedGrowth ? deposits.pillars : deposits.stalagmites);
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
