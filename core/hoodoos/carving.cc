#include "core/hoodoos/carving.h"

#include "core/geology/gullies.h"

namespace lithogen::hoodoos {

namespace {

Terrain TerrainOfWindow(const WorldWindow& window, Terrain terrain, const Context& context) {
  // In metres. The base lies under the world's ground, so only the thicker talus shows.
  constexpr float kSunk = 1.1F, kThinnest = 0.6F;
  constexpr float kRoomPerMetre = 3;  // Of the rock's thickness.
  terrain.base.Fill(context, [&](Vec3 at) { return window.floor.Sample(at) - kSunk; });
  terrain.open.Fill(context, [&](Vec3 at) { return window.age.Sample(at); });
  terrain.runoff.Fill(context, [&](Vec3 at) { return window.runoff.Sample(at); });
  terrain.room.Fill(context, [&](Vec3 at) {
    return kRoomPerMetre * (window.top.Sample(at) - window.floor.Sample(at) - kThinnest);
  });
  return terrain;
}

}  // namespace

Terrain TerrainToCarve(const Config& config, const Context& context) {
  // Weather works on level ground for this fraction of the age, and on steep slopes for all of it.
  constexpr float kLevelExposure = 0.45F, kSteepSlope = 0.45F;
  constexpr float kUnderDivides = 0.6F;  // Of its depth under a gully: the base's.
  const SceneFrame& frame = config.frame;
  const Parameters& p = config.parameters;
  const float s = config.spacing, gully = static_cast<float>(p.row_spacing()) * s;
  const uint32_t seed = config.Stream(Config::kValleys).Seed();
  const Mask rock = frame.MaskOf("rock"), age = frame.MaskOf("age");
  const Heightfield coarse(config.SimulatedBox(), 3 * config.PlanStep()),
      fine(config.SimulatedBox(), config.PlanStep());
  Terrain terrain = {fine, fine, fine, coarse, coarse, coarse};
  terrain.first.Fill(context, [&](Vec3 at) { return frame.Footing(at); });
  terrain.top = terrain.first;
  if (frame.window() != nullptr)
    return TerrainOfWindow(*frame.window(), std::move(terrain), context);
  std::ranges::fill(terrain.room.values, PlanSize(config.box));

  // On level ground, the water follows the main joints.
  const auto runoff = [&](Vec3 at) {
    constexpr float kJointBias = 0.1F;  // A slope along the joints, as a tangent.
    constexpr float kDivideCrest = 0.25F, kChannelCrest = -0.7F;  // Values of Gullies::crest.
    const Vec3 downhill =
        Normalize(frame.FootingSlope(at, gully / 2) + Compass(p.joint_azimuth()) * kJointBias);
    const Gullies gullies = CutGullies(
        at, downhill, {.widest = gully, .narrowest = gully / 3, .depth = 0.2F, .seed = seed});
    return SmoothStep(kDivideCrest, kChannelCrest, gullies.crest);
  };
  terrain.runoff.Fill(context, runoff);
  terrain.open.Fill(context, [&](Vec3 at) {
    constexpr float kRockEdgeStart = 0.5F, kRockEdgeEnd = 0.6F;  // Values of the mask.
    const float steepness = SmoothStep(0, kSteepSlope, Length(frame.FootingSlope(at, s)));
    return Lerp(kLevelExposure, 1.0F, steepness) * age.At(at) *
           SmoothStep(kRockEdgeStart, kRockEdgeEnd, rock.At(at));
  });
  terrain.base.Fill(context, [&](Vec3 at) {
    return frame.Footing(at) -
           config.base_depth * Lerp(kUnderDivides, 1.0F, terrain.runoff.Sample(at));
  });
  return terrain;
}

}  // namespace lithogen::hoodoos
