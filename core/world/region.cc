#include "core/world/region.h"

#include "core/world/region_model.h"

namespace lithogen::world {
namespace {

// The box of a block under the ground and its rock.
Box SolidBox(const Ground& ground, const RegionPlan& region, const Context& context) {
  constexpr float kSoil = 0.02F;    // Of the region's size.
  constexpr float kCragReach = 14;  // In metres, up and down.
  constexpr float kSamplesAcross = 200;
  Heightfield floor(region.plan, PlanSize(region.plan) / kSamplesAcross), skyline = floor;
  floor.Fill(context, [&](Vec3 p) { return ground.SolidHeight(p, floor.spacing, region.meshed); });
  skyline.Fill(context, [&](Vec3 p) {
    const Ground::Flow flow = ground.FlowAt(p);
    return std::max({floor.Sample(p),
                     ground.Rim(p) > 0 ? ground.DissectionAt(p, floor.spacing).top : -kInfinity,
                     flow.inland > 0 && flow.inland < flow.band ? ground.ColumnTop(p, floor.spacing)
                                                                : -kInfinity});
  });
  const float margin =
      std::max(kSoil * PlanSize(region.plan),
               region.meshed.columns && !ground.land().caves.empty() ? kCragReach : 2);
  return {region.plan.low + kUp * (std::ranges::min(floor.values) - margin),
          region.plan.high + kUp * (std::ranges::max(skyline.values) + margin)};
}

View ViewFromAbove(const Ground& ground, const Box& box, bool is_whole) {
  constexpr float kFieldOfView = 42, kDistance = 0.72F,
                  kRise = 0.45F;  // Degrees, of the size, and a tangent.
  constexpr float kFromSea = 340, kFromPlain = 168, kSunAzimuth = 262;  // In degrees.
  constexpr float kSeaward = 0.12F, kDownhill = 20;
  const float size = PlanSize(box);
  Vec3 direction = Compass(ground.has_sea() ? kFromSea : kFromPlain), target = box.Center();
  if (is_whole && ground.has_sea()) target += direction * (kSeaward * size);
  if (!is_whole)
    direction = Normalize(direction - ground.land().heights.Slope(target, size / 2) * kDownhill);
  target.y = ground.Height(target, size / 16, {});
  return {.eye = target + (direction + kUp * kRise) * (kDistance * size),
          .target = target,
          .field_of_view = kFieldOfView,
          .to_sun = Normalize(is_whole ? Compass(kSunAzimuth) + kUp / 2
                                       : direction / 2 + Cross(direction, kUp) + kUp)};
}

}  // namespace

RegionPlan::RegionPlan(const Parameters& p, Vec3 extent) : plan{-extent / 2, extent / 2} {
  constexpr float kVoxelsAcross = 800, kFinestVoxel = 0.03F;
  // In metres: the largest voxels that resolve each kind of rock.
  constexpr float kForHoodoos = 2.2F, kForColumns = 0.55F;
  // In metres: the largest regions in which they are grown.
  constexpr float kWidestWithHoodoos = 2048, kWidestWithColumns = 640;
  if (p.region_size() == 0) {
    voxel = PlanSize(plan) / static_cast<float>(p.resolution() - 1);
    return;
  }
  const auto half = static_cast<float>(p.region_size() / 2);
  const Vec3 middle = {static_cast<float>(p.region_x()), 0, static_cast<float>(p.region_z())};
  plan = plan.Within({middle - Splat(half), middle + Splat(half)});
  voxel =
      std::max(PlanSize(plan) / kVoxelsAcross, kFinestVoxel) * static_cast<float>(p.voxel_scale());
  meshed.hoodoos = voxel <= kForHoodoos && PlanSize(plan) <= kWidestWithHoodoos;
  meshed.columns = voxel <= kForColumns && PlanSize(plan) <= kWidestWithColumns;
}

void AddRegion(const std::shared_ptr<const World>& world, const Parameters& parameters,
               Scene& scene, const Context& context) {
  const Ground& ground = world->ground;
  const RegionPlan region(parameters, ground.box().Plan().Size());
  const Box box = SolidBox(ground, region, context);
  // The cover refers to the world, so its deleter keeps that alive.
  const std::shared_ptr<GroundCover> cover(new GroundCover(ground, world->seed, box, region.meshed),
                                           [world](const GroundCover* own) { delete own; });
  if (region.meshed.columns) cover->CoverMudWith(CrackedMud::AsMaterial(ground.rock().seed));
  LruCache cache(0, 1);
  scene.model =
      MakeRegionModel(Models(world, "", cache), box, region.meshed, region.voxel, cover, context);
  scene.landscape = std::make_shared<const Landscape>(cover);
  scene.view = ViewFromAbove(ground, box, parameters.region_size() == 0);
  if (ground.has_sea()) scene.view.sea_level = 0;
}

}  // namespace lithogen::world
