#include "core/speleothems/flowstone.h"

#include "core/speleothems/fusion.h"
#include "core/speleothems/resolution.h"

namespace lithogen::speleothems {
namespace {

// The vigours, in metres, of the drips that can feed each.
constexpr float kCascadeVigour = 1.05F, kMoundVigour = 1.3F, kPoolVigour = 1.5F;
// In metres, for a vigour of one metre at the usual age.
constexpr float kCascadeThickness = 0.3F, kMoundThickness = 0.36F, kFirstDam = 0.42F;
constexpr float kMinCanopy = 0.3F;  // Its radius, in metres.

// Where a drip's fracture meets the nearest wall.
struct Outlet {
  const Drip* drip;
  Vec3 middle;  // Half way down from the drip.
  Vec3 way;     // From there to the wall.
  float distance;

  Vec3 OnWall() const { return middle + way * distance; }
};

std::optional<Outlet> FindOutlet(const Drip& drip, const SparseSdf& field) {
  constexpr float kMaxWallDistance = 0.4F;  // As a share of the headroom.
  const float height = drip.span.Height();
  Outlet outlet = {&drip, drip.span.ceiling - kUp * (height / 2), {}, kMaxWallDistance * height};
  for (int i = 0; i < 12; ++i) {
    const float distance = Clearance(field, outlet.middle, Spoke(i, 12));
    if (distance >= outlet.distance || !field.IsRock(outlet.middle + Spoke(i, 12) * distance))
      continue;
    outlet.distance = distance;
    outlet.way = Spoke(i, 12);
  }
  return outlet.way == Vec3{} ? std::nullopt : std::optional(outlet);
}

// Water carries iron or it does not.
float StainOf(const Drip& drip, const Karst& karst) {
  constexpr float kIronChance = 0.62F;
  constexpr float kIronStain = 0.3F, kPureStain = -0.45F;  // Added to a stain from 0 to 1.
  return karst.fractures.Stain(drip.span.ceiling) +
         (drip.random.Fork(4).Chance(kIronChance) ? kIronStain : kPureStain);
}

// A sheet of water builds out from each ledge that it passes, tier under tier, and runs over them
// all.
void Cascade(const Outlet& outlet, const Karst& karst, std::vector<Formation>& canopies,
             std::vector<Seep>& seeps) {
  // Heights, as shares of the headroom. A tier's ledge is kLedgeRise above its level.
  constexpr float kTopTier = 0.62F, kMinTierGap = 0.19F, kMaxTierGap = 0.3F, kLedgeRise = 0.05F;
  constexpr float kSourceHeight = 0.85F;
  // In the cascade's size: a canopy's shift along the wall, and its radius at floor and ceiling.
  constexpr float kMaxShift = 0.7F, kFloorRadius = 0.62F, kCeilingRadius = 0.3F;
  constexpr float kMinGirth = 0.75F, kMaxGirth = 1.15F;  // Random factors of that radius.
  // In a canopy's radii. A seep comes out on its top.
  constexpr float kRimDrop = 0.7F, kCanopyHeight = 1.4F, kSeepOffset = 0.2F, kSeepSpread = 0.35F;
  constexpr float kReachPerFall = 1.5F;  // Metres that a seep runs, per metre of descent.
  constexpr float kRunout = 0.4F;        // Added to a tier's descent, as a share of the headroom.
  const SparseSdf& field = karst.field;
  const Drip& drip = *outlet.drip;
  Random random = drip.random.Fork(5);
  const float height = drip.span.Height(), stain = StainOf(drip, karst);
  const float size = std::min(drip.vigour * std::sqrt(karst.Growth()), 0.5F * height);
  const float thickness = kCascadeThickness * std::sqrt(drip.vigour) * karst.Growth();
  const auto wall_at = [&](float share, float aside) -> std::optional<Vec3> {
    Vec3 start = outlet.middle + Cross(outlet.way, kUp) * aside;
    start.y = *drip.span.floor + height * share;
    const Vec3 wall = start + outlet.way * Clearance(field, start, outlet.way);
    if (field.IsRock(start) || !field.IsRock(wall) || Length(wall - start) > height)
      return std::nullopt;
    return wall;
  };
  for (float share = kTopTier; share > 0; share -= random.Uniform(kMinTierGap, kMaxTierGap)) {
    const std::optional<Vec3> wall =
        wall_at(share + kLedgeRise, kMaxShift * size * (1 - share) * random.Signed());
    const float radius =
        size * Lerp(kFloorRadius, kCeilingRadius, share) * random.Uniform(kMinGirth, kMaxGirth);
    if (!wall || radius < kMinCanopy) continue;
    FormationSpec build = {.root = *wall - kUp * (kRimDrop * radius),
                           .length = kCanopyHeight * radius,
                           .radius = radius,
                           .stain = stain};
    build.root.y = std::max(build.root.y, *drip.span.floor - 2 * field.voxel_size());
    canopies.push_back(Canopy(build.Resolve(karst.grain), random.Fork(canopies.size())));
    seeps.push_back({build.root + kUp * build.length - outlet.way * (kSeepOffset * radius),
                     kSeepSpread * radius, kReachPerFall * height * (share + kRunout), thickness,
                     stain, random.Fork(random.Bits())});
  }
  seeps.push_back({wall_at(kSourceHeight, 0).value_or(outlet.OnWall()), 0.5F * drip.vigour,
                   kReachPerFall * height, thickness, stain, random.Fork(0)});
}

std::vector<Outlet> FindOutlets(const Karst& karst, const Context& context) {
  constexpr float kMinSpacing = 1.5F;  // In vigours of the stronger drip.
  std::vector<Outlet> outlets;
  for (const Drip& drip : karst.drips) {
    if (drip.vigour < kCascadeVigour || outlets.size() >= karst.parameters.flowstones()) break;
    context.StopIfCancelled();
    const std::optional<Outlet> outlet =
        drip.span.floor ? FindOutlet(drip, karst.field) : std::nullopt;
    // A stronger seep nearby has taken its water.
    if (outlet && std::ranges::none_of(outlets, [&](const Outlet& other) {
          return Length(other.OnWall() - outlet->OnWall()) < kMinSpacing * other.drip->vigour;
        }))
      outlets.push_back(*outlet);
  }
  return outlets;
}

std::vector<PoolCascade> PondBelow(const std::vector<Outlet>& outlets, const Karst& karst,
                                   const Context& context) {
  constexpr float kMaxWallDistance = 0.3F;  // Of a cascade's head, as a share of the headroom.
  constexpr float kMinSpacing = 1.5F;       // In radii of a cascade.
  std::vector<PoolCascade> cascades;
  std::vector<Vec3> heads;
  for (const Outlet& outlet : outlets) {
    const Drip& drip = *outlet.drip;
    if (drip.vigour < kPoolVigour || cascades.size() >= karst.parameters.rimstones()) break;
    const Vec3 over =
        outlet.OnWall() - outlet.way * std::min(drip.vigour, kMaxWallDistance * drip.span.Height());
    const std::optional<float> floor = RockFrom(karst.field, over, -1, drip.span.Height());
    if (!floor || std::ranges::any_of(heads, [&](Vec3 head) {
          return Length(head - over) < kMinSpacing * kPoolCascadeRadius;
        }))
      continue;
    PoolCascade cascade =
        Pond(karst.field, {over.x, *floor, over.z}, -outlet.way,
             kFirstDam * std::sqrt(karst.Growth()), karst.grain, drip.random.Fork(6), context);
    if (cascade.pools < 3) continue;
    cascades.push_back(std::move(cascade));
    heads.push_back(over);
  }
  return cascades;
}

}  // namespace

Flowstone GrowFlowstone(const Karst& karst, SparseSdf& field, Context& context) {
  constexpr float kMinThickness = 0.04F;                    // In metres. Less is only a crust.
  constexpr float kMoundSpread = 0.2F, kMoundReach = 2.0F;  // In vigours.
  Flowstone flowstone;
  if (kCascadeThickness * karst.Growth() < kMinThickness) return flowstone;
  std::vector<Seep> seeps;
  const std::vector<Outlet> outlets = FindOutlets(karst, context);
  for (const Outlet& outlet : outlets) Cascade(outlet, karst, flowstone.deposits.formations, seeps);
  flowstone.deposits.flowstones = static_cast<int>(outlets.size());
  flowstone.cascades = PondBelow(outlets, karst, context);
  const std::vector<Formation>& canopies = flowstone.deposits.formations;
  AddLayer(
      FormationLayer(canopies, 0, canopies.size(), karst.parameters, karst.grain, field, context),
      field, context);
  for (const Drip& drip : karst.drips) {
    if (drip.vigour < kMoundVigour) break;
    if (!drip.span.floor) continue;
    const Vec3 splash = {drip.span.ceiling.x, *drip.span.floor, drip.span.ceiling.z};
    const auto drowns = [&](const PoolCascade& cascade) {
      return cascade.top.Sample(splash) > splash.y;
    };
    if (std::ranges::any_of(flowstone.cascades, drowns)) continue;
    seeps.push_back({splash, kMoundSpread * drip.vigour, kMoundReach * drip.vigour,
                     kMoundThickness * drip.vigour * karst.Growth(), StainOf(drip, karst),
                     drip.random.Fork(7)});
  }
  flowstone.films = RunFilms(seeps, karst.grain, field, context);
  AddLayer(RimstoneLayer(flowstone.cascades, field), field, context);
  return flowstone;
}

}  // namespace lithogen::speleothems
