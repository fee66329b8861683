#include "core/columns/view.h"

#include "core/base/color.h"
#include "core/landscape/viewpoint.h"

namespace lithogen::columns {
namespace {

using Parameters = v1::ColumnsParameters;

constexpr float kFieldOfView = 35;

ViewSearch BuildViewSearch(const Landform& land, const Config& config, const Context& context) {
  const Vec3 size = config.box.Size();
  ViewSearch search = {
      config.box, Heightfield(config.box, std::max(size.x, size.z) / 70), {}, 0, 0, kFieldOfView};
  const float step = size.y / 60;
  search.skyline.Fill(context, [&](Vec3 p) {
    const float ground = std::max(land.ground.Sample(p), config.box.low.y);
    for (p.y = config.box.high.y; p.y > ground && land.Depth(p) < 0;) p.y -= step;
    return std::max(p.y, ground);
  });
  search.interest = search.skyline;
  search.interest.Fill(context, [&](Vec3 p) {
    // What the scene's edge has cut is no part of the landform.
    return PlanDistance(config.box.Grown(-2 * config.diameter), p) == 0 &&
                   search.skyline.Sample(p) >
                       std::max(land.ground.Sample(p), config.box.low.y) + step
               ? 1.0F
               : 0.0F;
  });
  return search;
}

}  // namespace

View ChooseView(const Landform& land, const Landscape* landscape, const Config& config,
                const Context& context) {
  constexpr float kSpanPerHeight = 1.75F;  // The least span of the view, in heights of the rock.
  // Distances are in spans. See ViewSearch for rise and aim.
  constexpr float kBlockDistance = 1.3F, kBodyDistance = 1.05F, kBlockRise = 0.3F,
                  kBlockAim = 0.45F;
  constexpr float kShoreDistance = 0.85F, kShoreRise = 0.3F, kShoreAim = 0.8F;
  constexpr float kTowerDistance = 1.15F, kTowerRise = 0.02F;
  constexpr float kWallDistance = 1.0F, kWallRise = 0.12F, kWallAim = 0.52F;
  constexpr float kSiteDistance = 1.3F;  // In sizes of the rock on the site.
  constexpr float kGroundShade = 0.9F;   // A factor of the ground's colour.
  const Parameters& p = config.parameters;
  const Vec3 size = config.box.Size();
  const float span = std::max({size.x, size.z, kSpanPerHeight * land.height});
  ViewSearch search = BuildViewSearch(land, config, context);
  const auto frame = [&](float distance, float rise, float aim, bool roams) {
    search.distance = distance * span;
    search.rise = rise;
    search.aim = aim;
    search.roams = roams;
  };
  search.walks_on_rock = KindOf(config) == Parameters::LANDFORM_SHORE;
  if (KindOf(config) == Parameters::LANDFORM_BLOCK || config.frame.is_bounded()) {
    frame(land.has_body() ? kBodyDistance : kBlockDistance, kBlockRise, kBlockAim, false);
  } else if (KindOf(config) == Parameters::LANDFORM_SHORE) {
    frame(kShoreDistance, kShoreRise, kShoreAim, true);
  } else {
    frame(KindOf(config) == Parameters::LANDFORM_TOWER ? kTowerDistance : kWallDistance,
          KindOf(config) == Parameters::LANDFORM_TOWER ? kTowerRise : kWallRise, kWallAim, false);
  }
  if (config.frame.is_bounded() && !land.has_body()) FrameInterest(search, kSiteDistance);
  const Viewpoint best = FindViewpoint(search, landscape, context);
  View view = {best.eye, best.target, best.field_of_view, best.to_sun,
               LinearColor(p.ground_color()) * kGroundShade};
  view.sea_level = config.SeaLevel();
  if (!land.has_body()) view.ground_level = std::ranges::min(land.foot.values) - config.Grain() / 2;
  return view;
}

}  // namespace lithogen::columns
