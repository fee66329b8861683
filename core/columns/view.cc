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
  const Parameters& p = config.parameters;
  const Vec3 size = config.box.Size();
  const float span = std::max({size.x, size.z, 1.75F * land.height});
  ViewSearch search = BuildViewSearch(land, config, context);
  const auto frame = [&](float distance, float rise, float aim, bool roams) {
    search.distance = distance * span;
    search.rise = rise;
    search.aim = aim;
    search.roams = roams;
  };
  search.walks_on_rock = KindOf(config) == Parameters::LANDFORM_SHORE;
  if (KindOf(config) == Parameters::LANDFORM_BLOCK || config.frame.is_bounded()) {
    frame(land.has_body() ? 1.05F : 1.3F, 0.3F, 0.45F, false);
  } else if (KindOf(config) == Parameters::LANDFORM_SHORE) {
    frame(0.85F, 0.3F, 0.8F, true);
  } else {
    frame(KindOf(config) == Parameters::LANDFORM_TOWER ? 1.15F : 1.0F,
          KindOf(config) == Parameters::LANDFORM_TOWER ? 0.02F : 0.12F, 0.52F, false);
  }
  if (config.frame.is_bounded() && !land.has_body()) FrameInterest(search, 1.3F);
  const Viewpoint best = FindViewpoint(search, landscape, context);
  View view = {best.eye, best.target, best.field_of_view, best.to_sun,
               LinearColor(p.ground_color()) * 0.9F};
  view.sea_level = config.SeaLevel();
  if (!land.has_body()) view.ground_level = std::ranges::min(land.foot.values) - config.Grain() / 2;
  return view;
}

}  // namespace lithogen::columns
