#include "core/columns/carving.h"

#include "core/base/noise.h"
#include "core/columns/scree.h"
#include "core/ground/distance.h"

namespace lithogen::columns {

namespace {

Landform LandformOfWindow(const WorldWindow& window, const Config& config, const Context& context) {
  constexpr float kSunk = 0.3F;  // In diameters: the world's own ground hides this one.
  Landform land;
  land.height = static_cast<float>(config.parameters.height() * config.parameters.relief());
  land.top = window.top;
  land.inland = window.inland;
  land.foot = window.floor;
  land.scree = land.room = window.floor.Zeroed();
  std::ranges::fill(land.room.values, MaxComponent(config.box.Size()));
  land.exposure = Heightfield(config.box, MaxComponent(config.box.Size()), 0.5F);
  land.ground = Heightfield(config.GrowthBox().Snapped(config.diameter / 2), config.diameter / 2);
  land.ground.Fill(context,
                   [&](Vec3 at) { return window.floor.Sample(at) - kSunk * config.diameter; });
  return land;
}

// Whether a column at `p` is seen in a window, or bounds one that is.
bool IsNearFace(const WorldWindow& window, float diameter, Vec3 p) {
  constexpr float kReach = 3;  // In diameters.
  return std::min(window.inland.Sample(p), window.top.Sample(p) - window.floor.Sample(p)) >
         -kReach * diameter;
}

}  // namespace

Landform CarveLandform(const Config& config, const Context& context) {
  if (config.frame.window() != nullptr)
    return LandformOfWindow(*config.frame.window(), config, context);
  // Fractions of the way up through a flow: its wall stands at the first, and turf covers it from
  // the second.
  constexpr float kWall = 0.6F, kTurf = 0.85F;
  constexpr float kSteepSlope = 0.35F;  // A gentler one is cut less deeply.
  constexpr float kBayWidth = 14, kMargin = 12, kFootprint = 0.9F;  // In diameters.
  constexpr float kBayDepth = 0.14F;                                // In thicknesses of a flow.
  constexpr float kTopClearance = 0.1F;  // In diameters, under the site's ground.
  constexpr float kFullCutMask = 0.6F;   // The rock mask's value from which the cut is complete.
  const SceneFrame& frame = config.frame;
  const v1::ColumnsParameters& p = config.parameters;
  const float d = config.diameter;
  const uint32_t seed = config.Stream(Config::kLandform).Seed();
  const Mask rock = frame.MaskOf("rock");
  Landform land;
  land.height = static_cast<float>(p.height() * p.relief());
  const float thickness = land.height;
  const auto rise = [&](Vec3 at) {
    const float level =
        frame.Footing(at) / thickness + kBayDepth * FractalNoise(at / (kBayWidth * d), 3, seed);
    return level - static_cast<float>(Floor(level));
  };
  const auto cut = [&](Vec3 at) {
    const float share = rise(at);
    return thickness * share * SmoothStep(kTurf, (kWall + kTurf) / 2, share) *
           SmoothStep(0, kSteepSlope, Length(frame.FootingSlope(at, 4 * d))) *
           SmoothStep(0.5F, kFullCutMask, rock.At(at));
  };
  const Heightfield plan(config.box.Grown(kMargin * d).Snapped(d / 2), d / 2);
  land.top = land.inland = land.foot = land.scree = land.room = plan;
  std::ranges::fill(land.room.values, MaxComponent(config.box.Size()));
  land.exposure = Heightfield(config.box, MaxComponent(config.box.Size()), 0.5F);
  land.inland.Fill(context,
                   [&](Vec3 at) { return std::min(rise(at) - kWall, rock.At(at) - 0.5F); });
  land.inland = DistanceWithin(std::move(land.inland), context);
  for (float& distance : land.inland.values)
    distance = std::clamp(distance, -kMargin * d, kMargin * d);
  land.foot.Fill(context, [&](Vec3 at) { return frame.Footing(at) - cut(at); });
  // No corner of a column's top may rise through the slope.
  land.top.Fill(context, [&](Vec3 at) {
    return frame.Footing(at) - d * (kFootprint * Length(frame.FootingSlope(at, d)) + kTopClearance);
  });
  land.scree.Fill(context, [&](Vec3 at) {
    const float deepest =
        Smaller(static_cast<float>(p.scree() * p.talus()) * cut(at), kRepose * kMargin * d / 2);
    return std::max(deepest + kRepose * std::min(land.inland.Sample(at), 0.0F), 0.0F);
  });
  land.ground = Heightfield(config.GrowthBox().Snapped(config.Grain()), config.Grain());
  land.ground.Fill(context, [&](Vec3 at) {
    return std::min(land.foot.Sample(at) + land.scree.Sample(at), frame.Footing(at));
  });
  return land;
}

LavaBody EndlessLava(const Config& config) {
  const float far = Length(config.box.Size());
  LavaBody lava = {{config.box.low, far, {2, 2, 2}}, {}, {}, {config.box.low, far, {2, 2, 2}}};
  std::ranges::fill(lava.to_cooling.values, far);
  lava.to_slow_cooling = lava.to_cooling;
  return lava;
}

CentreLines CarveCentreLines(const Config& config) {
  // In diameters: the grid of columns with the area of circles that wide.
  constexpr float kPitch = 0.952F, kRowPitch = 0.825F;
  constexpr float kMaxJitter = 0.42F, kMinJitter = 0.14F, kOverrun = 4;
  const v1::ColumnsParameters& p = config.parameters;
  const auto front = static_cast<int>(
      std::ranges::find(p.regions(), v1::ThermalRegion::KIND_COOLING, &v1::ThermalRegion::kind) -
      p.regions().begin());
  const float d = config.DiameterOf(front), jitter = Lerp(kMaxJitter, kMinJitter, p.maturity());
  const float length = static_cast<float>(p.height() * p.relief()) + 2 * kOverrun * d;
  const Vec3 pitch = Vec3{kPitch, 1, kRowPitch} * d;
  const Box box = config.box.Grown(kOverrun * config.diameter);
  const Int3 first = Floor(box.low / pitch), last = Floor(box.high / pitch);
  std::vector<CentreLine> lines;
  for (int row = first.z; row <= last.z; ++row) {
    for (int column = first.x; column <= last.x; ++column) {
      Random random = config.Stream(Config::kStarts).Fork(column).Fork(row);
      Vec3 start = (ToVec3({column, 0, row}) + Vec3{row % 2 == 0 ? 0 : 0.5F, 0, 0}) * pitch +
                   random.InBall() * Vec3{1, 0, 1} * (jitter * d);
      if (config.frame.window() != nullptr && !IsNearFace(*config.frame.window(), d, start))
        continue;
      start.y = config.frame.Footing(start) + kOverrun * d;
      CentreLine& line = lines.emplace_back(CentreLine{d, front, {}, -start.y, random.Seed()});
      for (float place = 0; place < length; place += line.step())
        line.nodes.push_back(start - kUp * place);
    }
  }
  return IndexLines(std::move(lines), box, d);
}

}  // namespace lithogen::columns
