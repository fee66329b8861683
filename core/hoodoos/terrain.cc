#include "core/hoodoos/terrain.h"

#include "core/ground/distance.h"
#include "core/ground/rain.h"
#include "core/ground/valleys.h"

namespace lithogen::hoodoos {
namespace {

constexpr float kHighest = 0.97F;  // Of the scene's height.
constexpr float kRainCut = 0.07F;  // Of the base's depth, for each unit of time.

// Particle deposition: sources wander over a grid and drop particles, each of which rolls
// to a lower neighbour while there is one. The heights run from 0 to 1.
Heightfield Deposit(const Config& config, const Context& context) {
  constexpr int kNodes = 48, kSources = 40, kParticles = 900;
  constexpr std::array<Int3, 4> kSides = {{{1, 0, 0}, {0, 0, 1}, {-1, 0, 0}, {0, 0, -1}}};
  Heightfield pile(config.box, std::max(config.box.Size().x, config.box.Size().z) / kNodes);
  const auto moved = [&](Int3 node, uint32_t side) {
    return Clamp(node + kSides[side % 4], {}, {pile.columns - 1, 0, pile.rows - 1});
  };
  Random random = config.Stream(Config::kTerrain);
  for (int source = 0; source < kSources; ++source) {
    context.StopIfCancelled();
    Int3 site = pile.Node(random.InBox(config.box));
    for (int particle = 0; particle < kParticles; ++particle) {
      site = moved(site, random.Below(4));
      Int3 at = site;
      for (uint32_t side = random.Below(4), tried = 0; tried < 4; ++side, ++tried) {
        const Int3 next = moved(at, side);
        if (pile.At(next.x, next.z) + 1 >= pile.At(at.x, at.z)) continue;
        at = next;
        tried = 0;
      }
      ++pile.At(at.x, at.z);
    }
  }
  pile.Blur(1);
  const auto [low, high] = std::ranges::minmax(pile.values);
  for (float& height : pile.values) height = (height - low) / std::max(high - low, 1.0F);
  return pile;
}

// How far the dissection of a landform has come, in fractions of its plan.
struct Dissection {
  float plateau;  // The rim has not reached it yet.
  float swept;    // It lies so low that all the slope's water crosses it.
  float foot;     // The height of its lowest rock, as a share of its highest.
  bool summit = false;
};

Dissection DissectionOf(const Config& config) {
  if (config.frame.stretched() != nullptr || config.frame.inputs().surface)
    return {.plateau = 0, .swept = 0, .foot = 1};
  if (config.frame.is_bounded()) return {.plateau = 0, .swept = 0, .foot = 0.7F};
  switch (config.parameters.landform()) {
    case Parameters::LANDFORM_AMPHITHEATER:
      return {.plateau = 0.1F, .swept = 0.03F, .foot = 0.36F};
    case Parameters::LANDFORM_RIDGE:
      return {.plateau = 0, .swept = 0.62F, .foot = 0.72F};
    case Parameters::LANDFORM_BUTTE:
      return {.plateau = 0, .swept = 0, .foot = 0.72F, .summit = true};
    default:
      return {.plateau = 0, .swept = 0, .foot = 1};
  }
}

// The water leaves an amphitheatre by one mouth, a ridge by its two sides, and all else all round.
Valleys Dissect(const Heightfield& room, const Config& config, const Context& context) {
  constexpr float kBeyond = 0.12F;  // The land goes on for this fraction of the scene.
  constexpr float kJointGrain = 0.8F;
  constexpr float kMouthRadius = 0.3F, kRidgeHalfWidth = 0.8F;  // In half widths of the scene.
  const Parameters& p = config.parameters;
  Random random = config.Stream(Config::kValleys);
  const Vec3 half = config.box.high * Vec3{1, 0, 1};
  const Box box = config.box.Grown(kBeyond * 2 * MaxComponent(half));
  const Vec3 along = Compass(p.joint_azimuth()), way = Compass(random.Uniform(0, 360));
  const Vec3 mouth = way / MaxComponent(Abs(way)) * box.high * Vec3{1, 0, 1};
  const auto is_base_level = [&](Vec3 at) {
    const bool outside = !config.box.Contains(at);
    if (config.frame.is_bounded()) return outside || room.Sample(at) < 0;
    switch (config.frame.stretched() != nullptr ? Parameters::LANDFORM_PLATEAU : p.landform()) {
      case Parameters::LANDFORM_AMPHITHEATER:
        return Length(at - mouth) < kMouthRadius * MaxComponent(half);
      case Parameters::LANDFORM_RIDGE:
        return outside || std::abs(Cross(along, at).y) > kRidgeHalfWidth * std::min(half.x, half.z);
      case Parameters::LANDFORM_BUTTE:
        return Length(at / config.box.high) > 1;
      default:
        return outside;
    }
  };
  const bool jointed = p.layout() == Parameters::LAYOUT_JOINTS;
  return CarveValleys(
      {box, 2 * config.PlanStep(), static_cast<float>(p.row_spacing()) * config.spacing,
       is_base_level, along * (jointed ? kJointGrain : 0)},
      random, context);
}

// The height of the body over each node, or its foot where there is none.
void TraceBody(const DenseGrid<float>& body, const Config& config, Terrain& terrain,
               const Context& context) {
  terrain.first.Fill(context, [&](Vec3 at) {
    at.y = config.box.high.y;
    while (at.y > 0 && body.Sample(at) < 0) at.y -= body.spacing;
    return at.y > 0 ? at.y + 2 * body.spacing : 0;
  });
  terrain.room = DistanceWithin(terrain.first, context);
  // The weather works its way in from the sides.
  constexpr float kInnermost = 0.3F;
  constexpr float kWeatheredDepth = 1.5F;  // In joint spacings.
  terrain.open.Fill(context, [&](Vec3 at) {
    return Lerp(1.0F, kInnermost,
                SmoothStep(0, kWeatheredDepth * config.spacing, terrain.room.Sample(at)));
  });
}

void ShapeBase(const Heightfield& cut, const Stratigraphy& strata, const Config& config,
               Terrain& terrain, const Context& context) {
  constexpr float kMeanRadius = 0.3F, kFloorHeight = 0.12F;  // In joint spacings.
  // It follows the mean height over a block. Where that is too low, the floor is the base.
  const Heightfield mean = Smoothed(terrain.first, kMeanRadius * config.spacing, context);
  const float floor = kFloorHeight * config.spacing;
  terrain.base.Fill(context, [&](Vec3 at) {
    if (config.frame.is_on_site() || config.frame.inputs().surface) return config.frame.Footing(at);
    const float base =
        SmoothMax(mean.Sample(at) - config.base_depth + cut.Sample(at), floor, 4 * floor);
    return std::min(std::max(base, strata.safe_level() - strata.Lift(at)),
                    std::max(terrain.first.Sample(at), floor));
  });
}

// The channels are found once and deepen with age, so no rock comes back.
void LowerTop(const Config& config, Terrain& terrain, const Context& context) {
  terrain.top = terrain.first;
  const auto rain = static_cast<float>(config.parameters.rain());
  Carve(terrain.top, rain * kRainCut * std::min(config.base_depth, 7 * config.spacing),
        config.Stream(Config::kRain), context);
  for (size_t i = 0; i < terrain.top.values.size(); ++i) {
    const float first = terrain.first.values[i], cut = first - terrain.top.values[i];
    terrain.top.values[i] = first - cut * config.Time() * terrain.open.values[i];
  }
}

// Each storm's droplets run down what the last has left, and take soil by their number.
Heightfield StripSoil(const Heightfield& first, const Config& config, const Context& context) {
  constexpr float kStormsPerTime = 1000;  // At a `rain` of 1.
  // In one storm, as fractions of the overburden: what splashes off anywhere, and what a full
  // channel takes.
  constexpr float kSplash = 0.05F, kChannelCut = 0.3F;
  constexpr float kHalfFlow = 90;  // In droplets: a channel with so many takes half of that.
  const auto overburden = static_cast<float>(config.parameters.overburden());
  const float storms =
      kStormsPerTime * static_cast<float>(config.parameters.rain()) * config.Time();
  Heightfield soil = first.Zeroed(), surface = first;
  if (storms * kSplash >= 1) return soil;
  std::ranges::fill(soil.values, overburden);
  for (int storm = 0; static_cast<float>(storm) < storms; ++storm) {
    const Heightfield flow =
        AccumulateFlow(surface, config.Stream(Config::kSoil).Fork(storm), context);
    const float strength = overburden * Saturate(storms - static_cast<float>(storm));
    for (size_t i = 0; i < soil.values.size(); ++i) {
      const float cut = Smaller(
          soil.values[i],
          strength * (kSplash + kChannelCut * flow.values[i] / (flow.values[i] + kHalfFlow)));
      soil.values[i] -= cut;
      surface.values[i] -= cut;
    }
  }
  return soil;
}

}  // namespace

Terrain ShapeTerrain(const Stratigraphy& strata, const DenseGrid<float>& body, const Config& config,
                     const Context& context) {
  constexpr float kStreamArea = 0.2F;  // In squared gully spacings.
  constexpr float kGullySlope = 0.85F;
  // The valleys are smoothed over these, in joint spacings and in gully spacings.
  constexpr float kNearSmoothing = 0.4F, kFarSmoothing = 0.3F;
  const SceneFrame& frame = config.frame;
  const float s = config.spacing, gully = static_cast<float>(config.parameters.row_spacing()) * s;
  const Heightfield coarse(config.box, 3 * config.PlanStep()), fine(config.box, config.PlanStep());
  Terrain terrain = {coarse, coarse, fine,
                     coarse, coarse, frame.SiteRegion(coarse.spacing, kRimWidth * s, context)};
  const Valleys valleys = Dissect(terrain.room, config, context);
  const Heightfield near = Smoothed(valleys.rise, kNearSmoothing * s, context),
                    far = Smoothed(valleys.rise, kFarSmoothing * gully, context);
  const Dissection stage = DissectionOf(config);
  const float rim = std::max(Quantile(near, config.box, 1 - stage.plateau), 1e-3F * s),
              swept = Quantile(far, config.box, stage.swept);

  Heightfield streams = valleys.catchment;
  for (float& area : streams.values) area -= kStreamArea * Square(gully);
  streams = DistanceWithin(std::move(streams), context);
  terrain.runoff.Fill(context, [&](Vec3 at) {
    // Runoff grows between these distances from a summit, in joint spacings.
    constexpr float kSummitRadius = 0.4F, kFlankRadius = 1.3F;
    constexpr float kFlankRunoff = 0.75F;  // Between a butte's streams.
    // And between these distances within a stream, in gully spacings.
    constexpr float kBankStart = -0.26F, kBankEnd = -0.1F;
    // And between these heights over and under the swept level, in joint spacings.
    constexpr float kOverSwept = 0.2F, kUnderSwept = 0.3F;
    // A butte's summit is the one block that no water crosses.
    if (stage.summit)
      return SmoothStep(kSummitRadius * s, kFlankRadius * s, Length(at)) *
             Lerp(kFlankRunoff, 1.0F, SmoothStep(-gully / 4, 0, streams.Sample(at)));
    return std::max(SmoothStep(kBankStart * gully, kBankEnd * gully, streams.Sample(at)),
                    stage.swept > 0 ? SmoothStep(swept + kOverSwept * s, swept - kUnderSwept * s,
                                                 far.Sample(at))
                                    : 0);
  });
  terrain.open.Fill(context, [&](Vec3 at) {
    // The rock opens between these heights over and under the rim, in joint spacings.
    constexpr float kOverRim = 0.2F, kUnderRim = 0.9F;
    return stage.plateau > 0 ? SmoothStep(rim + kOverRim * s, rim - kUnderRim * s, near.Sample(at))
                             : 1;
  });

  const Heightfield mounds = Deposit(config, context);
  const auto roughness = static_cast<float>(config.parameters.roughness());
  const float top = kHighest * config.box.high.y;
  terrain.first.Fill(context, [&](Vec3 at) {
    // The land is at its highest from this share of the rim's height.
    constexpr float kFullRise = 0.86F;
    const float rise = stage.summit
                           ? 1 - terrain.runoff.Sample(at)
                           : std::max(far.Sample(at), near.Sample(at) - s) / (kFullRise * rim);
    const float shape = Lerp(Lerp(stage.foot, 1.0F, Saturate(rise)), mounds.Sample(at), roughness);
    return frame.is_on_site() ? frame.Footing(at) + kHighest * config.base_depth * shape
                              : top * shape;
  });
  if (frame.stretched() != nullptr) {
    terrain.first = StretchedOver(*frame.stretched(), terrain.first, context);
    for (float& height : terrain.first.values)
      height = Lerp(std::min(config.base_depth, top), top, height);
  }
  if (!body.values.empty()) TraceBody(body, config, terrain, context);
  const Mask age = frame.MaskOf("age");
  terrain.open.Fill(context,
                    [&, open = terrain.open](Vec3 at) { return open.Sample(at) * age.At(at); });

  Heightfield cut = valleys.rise;
  cut.Fill(context, [&](Vec3 at) {
    return stage.foot < 1 ? kGullySlope * (valleys.rise.Sample(at) - far.Sample(at)) : 0;
  });
  ShapeBase(cut, strata, config, terrain, context);
  LowerTop(config, terrain, context);
  if (config.parameters.overburden() > 0) terrain.soil = StripSoil(terrain.first, config, context);
  return terrain;
}

}  // namespace lithogen::hoodoos
