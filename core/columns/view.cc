#include "core/columns/view.h"

#include "core/base/color.h"
#include "core/ground/viewpoint.h"

namespace lithogen::columns {
namespace {

using Parameters = v1::ColumnsParameters;

constexpr float kFieldOfView = 35;

Prospect Scout(const Landform& land, const Setting& setting, const Context& context) {
  const Vec3 size = setting.box.Size();
  Prospect prospect = {
      setting.box, Heightfield(setting.box, std::max(size.x, size.z) / 70), {}, 0, 0, kFieldOfView};
  const float step = size.y / 60;
  prospect.skyline.Fill(context, [&](Vec3 p) {
    const float ground = std::max(land.ground.Sample(p), 0.0F);
    for (p.y = size.y; p.y > ground && land.Depth(p) < 0;) p.y -= step;
    return std::max(p.y, ground);
  });
  prospect.interest = prospect.skyline;
  prospect.interest.Fill(context, [&](Vec3 p) {
    // What the scene's edge has cut is no part of the landform.
    const float inside = std::min(size.x / 2 - std::abs(p.x), size.z / 2 - std::abs(p.z));
    return inside > 2 * setting.diameter &&
                   prospect.skyline.Sample(p) > std::max(land.ground.Sample(p), 0.0F) + step
               ? 1.0F
               : 0.0F;
  });
  return prospect;
}

}  // namespace

View ChooseView(const Landform& land, const Setting& setting, const Context& context) {
  const Parameters& p = setting.parameters;
  const Vec3 size = setting.box.Size();
  const float span = std::max({size.x, size.z, 1.75F * land.height});
  Prospect prospect = Scout(land, setting, context);
  const auto frame = [&](float distance, float rise, float aim, bool roams) {
    prospect.distance = distance * span;
    prospect.rise = rise;
    prospect.aim = aim;
    prospect.roams = roams;
  };
  prospect.in_sea = p.tide_height() > 0;
  if (KindOf(setting) == Parameters::LANDFORM_BLOCK || setting.plot.is_bounded()) {
    frame(land.has_body() ? 1.05F : 1.3F, 0.3F, 0.45F, false);
  } else if (KindOf(setting) == Parameters::LANDFORM_SHORE) {
    frame(0.85F, 0.3F, 0.8F, true);
  } else {
    frame(KindOf(setting) == Parameters::LANDFORM_TOWER ? 1.15F : 1.0F,
          KindOf(setting) == Parameters::LANDFORM_TOWER ? 0.02F : 0.12F, 0.52F, false);
  }
  if (setting.plot.is_bounded() && !land.has_body()) FrameInterest(prospect, 1.3F);
  const Viewpoint best = FindViewpoint(prospect, context);
  View view = {best.eye,
               best.target,
               kFieldOfView,
               Normalize(Compass(best.azimuth + 58) + kUp * 0.72F),
               4 * setting.diameter,
               LinearColor(p.ground_color()) * 0.9F};
  if (prospect.in_sea) view.sea_level = 0.45 * p.tide_height();
  if (!land.has_body()) view.plain_level = std::ranges::min(land.foot.values) - setting.voxel / 2;
  return view;
}

}  // namespace lithogen::columns
