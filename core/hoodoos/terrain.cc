#include "core/hoodoos/terrain.h"

#include "core/ground/distance.h"
#include "core/ground/rain.h"
#include "core/ground/valleys.h"

namespace lithogen::hoodoos {
namespace {

constexpr float kHighest = 0.97F;  // Of the scene's height.
constexpr float kRainCut = 0.07F;  // Of the base's depth, for each unit of wear.

// Particle deposition: sources wander over a lattice and drop particles, each of which rolls
// to a lower neighbour while there is one. The heights run from 0 to 1.
Heightfield Deposit(const Setting& setting, const Context& context) {
  constexpr int kNodes = 48, kSources = 40, kParticles = 900;
  constexpr std::array<Int3, 4> kSides = {{{1, 0, 0}, {0, 0, 1}, {-1, 0, 0}, {0, 0, -1}}};
  Heightfield pile(setting.box, std::max(setting.box.Size().x, setting.box.Size().z) / kNodes);
  const auto moved = [&](Int3 node, uint32_t side) {
    return Clamp(node + kSides[side % 4], {}, {pile.columns - 1, 0, pile.rows - 1});
  };
  Random random = setting.Stream(Setting::kTerrain);
  for (int source = 0; source < kSources; ++source) {
    context.StopIfCancelled();
    Int3 site = pile.Node(random.InBox(setting.box));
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

// How far the dissection of a landform has come, in shares of its plan.
struct Stage {
  float plateau;  // The rim has not reached it yet.
  float swept;    // It lies so low that all the slope's water crosses it.
  float foot;     // The height of its lowest rock, as a share of its highest.
  bool summit = false;
};

Stage StageOf(const Setting& setting) {
  if (setting.plot.stretched() != nullptr || setting.plot.inputs().surface) return {0, 0, 1};
  if (setting.plot.is_bounded()) return {0, 0, 0.7F};
  switch (setting.parameters.landform()) {
    case Parameters::LANDFORM_AMPHITHEATER:
      return {0.1F, 0.03F, 0.36F};
    case Parameters::LANDFORM_RIDGE:
      return {0, 0.62F, 0.72F};
    case Parameters::LANDFORM_BUTTE:
      return {0, 0, 0.72F, true};
    default:
      return {0, 0, 1};
  }
}

// The water leaves an amphitheatre by one mouth, a ridge by its two sides, and all else all round.
Valleys Dissect(const Heightfield& room, const Setting& setting, const Context& context) {
  constexpr float kBeyond = 0.12F;  // The land goes on for this share of the scene.
  constexpr float kJointGrain = 0.8F;
  const Parameters& p = setting.parameters;
  Random random = setting.Stream(Setting::kValleys);
  const Vec3 half = setting.box.high * Vec3{1, 0, 1};
  const Box box = setting.box.Grown(kBeyond * 2 * MaxComponent(half));
  const Vec3 along = Compass(p.joint_azimuth()), way = Compass(random.Uniform(0, 360));
  const Vec3 mouth = way / MaxComponent(Abs(way)) * box.high * Vec3{1, 0, 1};
  const auto is_base_level = [&](Vec3 at) {
    const bool outside = !setting.box.Contains(at);
    if (setting.plot.is_bounded()) return outside || room.Sample(at) < 0;
    switch (setting.plot.stretched() != nullptr ? Parameters::LANDFORM_PLATEAU : p.landform()) {
      case Parameters::LANDFORM_AMPHITHEATER:
        return Length(at - mouth) < 0.3F * MaxComponent(half);
      case Parameters::LANDFORM_RIDGE:
        return outside || std::abs(Cross(along, at).y) > 0.8F * std::min(half.x, half.z);
      case Parameters::LANDFORM_BUTTE:
        return Length(at / setting.box.high) > 1;
      default:
        return outside;
    }
  };
  const bool jointed = p.layout() == Parameters::LAYOUT_JOINTS;
  return CarveValleys(
      {box, 2 * setting.PlanStep(), static_cast<float>(p.row_spacing()) * setting.spacing,
       is_base_level, along * (jointed ? kJointGrain : 0)},
      random, context);
}

// The height of the body over each node, or its foot where there is none.
void TraceBody(const DenseGrid<float>& body, const Setting& setting, Terrain& terrain,
               const Context& context) {
  terrain.first.Fill(context, [&](Vec3 at) {
    at.y = setting.box.high.y;
    while (at.y > 0 && body.Sample(at) < 0) at.y -= body.spacing;
    return at.y > 0 ? at.y + 2 * body.spacing : 0;
  });
  terrain.room = DistanceWithin(terrain.first, context);
  // The weather works its way in from the sides.
  constexpr float kInnermost = 0.3F;
  terrain.open.Fill(context, [&](Vec3 at) {
    return Lerp(1.0F, kInnermost, SmoothStep(0, 1.5F * setting.spacing, terrain.room.Sample(at)));
  });
}

void ShapeBase(const Heightfield& cut, const Strata& strata, const Setting& setting,
               Terrain& terrain, const Context& context) {
  // It follows the mean height over a block. Where that is too low, the floor is the base.
  const Heightfield mean = Smoothed(terrain.first, 0.3F * setting.spacing, context);
  const float floor = 0.12F * setting.spacing;
  terrain.base.Fill(context, [&](Vec3 at) {
    if (setting.plot.is_on_site() || setting.plot.inputs().surface) return setting.plot.Footing(at);
    const float base =
        SmoothMax(mean.Sample(at) - setting.base_depth + cut.Sample(at), floor, 4 * floor);
    return std::min(std::max(base, strata.safe_level() - strata.Lift(at)),
                    std::max(terrain.first.Sample(at), floor));
  });
}

// The channels are found once and deepen with age, so no rock comes back.
void LowerTop(const Setting& setting, Terrain& terrain, const Context& context) {
  terrain.top = terrain.first;
  const auto rain = static_cast<float>(setting.parameters.rain());
  Carve(terrain.top, rain * kRainCut * std::min(setting.base_depth, 7 * setting.spacing),
        setting.Stream(Setting::kRain), context);
  for (size_t i = 0; i < terrain.top.values.size(); ++i) {
    const float first = terrain.first.values[i], cut = first - terrain.top.values[i];
    terrain.top.values[i] = first - cut * setting.Wear() * terrain.open.values[i];
  }
}

}  // namespace

Terrain ShapeTerrain(const Strata& strata, const DenseGrid<float>& body, const Setting& setting,
                     const Context& context) {
  constexpr float kStreamArea = 0.2F;  // In squared gully spacings.
  constexpr float kGullySlope = 0.85F;
  const Plot& plot = setting.plot;
  const float s = setting.spacing, gully = static_cast<float>(setting.parameters.row_spacing()) * s;
  const Heightfield coarse(setting.box, 3 * setting.PlanStep()),
      fine(setting.box, setting.PlanStep());
  Terrain terrain = {coarse, coarse, fine,
                     coarse, coarse, plot.Room(coarse.spacing, 0.4F * s, context)};
  const Valleys valleys = Dissect(terrain.room, setting, context);
  const Heightfield near = Smoothed(valleys.rise, 0.4F * s, context),
                    far = Smoothed(valleys.rise, 0.3F * gully, context);
  const Stage stage = StageOf(setting);
  const float rim = std::max(Quantile(near, setting.box, 1 - stage.plateau), 1e-3F * s),
              swept = Quantile(far, setting.box, stage.swept);

  Heightfield streams = valleys.catchment;
  for (float& area : streams.values) area -= kStreamArea * Square(gully);
  streams = DistanceWithin(std::move(streams), context);
  terrain.runoff.Fill(context, [&](Vec3 at) {
    // A butte's summit is the one block that no water crosses.
    if (stage.summit)
      return SmoothStep(0.4F * s, 1.3F * s, Length(at)) *
             Lerp(0.75F, 1.0F, SmoothStep(-gully / 4, 0, streams.Sample(at)));
    return std::max(
        SmoothStep(-0.26F * gully, -0.1F * gully, streams.Sample(at)),
        stage.swept > 0 ? SmoothStep(swept + 0.2F * s, swept - 0.3F * s, far.Sample(at)) : 0);
  });
  terrain.open.Fill(context, [&](Vec3 at) {
    return stage.plateau > 0 ? SmoothStep(rim + 0.2F * s, rim - 0.9F * s, near.Sample(at)) : 1;
  });

  const Heightfield mounds = Deposit(setting, context);
  const auto roughness = static_cast<float>(setting.parameters.roughness());
  const float top = kHighest * setting.box.high.y;
  terrain.first.Fill(context, [&](Vec3 at) {
    const float rise = stage.summit ? 1 - terrain.runoff.Sample(at)
                                    : std::max(far.Sample(at), near.Sample(at) - s) / (0.86F * rim);
    const float shape = Lerp(Lerp(stage.foot, 1.0F, Saturate(rise)), mounds.Sample(at), roughness);
    return plot.is_on_site() ? plot.Footing(at) + kHighest * setting.base_depth * shape
                             : top * shape;
  });
  if (plot.stretched() != nullptr) {
    terrain.first = StretchedOver(*plot.stretched(), terrain.first, context);
    for (float& height : terrain.first.values)
      height = Lerp(std::min(setting.base_depth, top), top, height);
  }
  if (!body.values.empty()) TraceBody(body, setting, terrain, context);
  const Mask age = plot.MaskOf("age");
  terrain.open.Fill(context,
                    [&, open = terrain.open](Vec3 at) { return open.Sample(at) * age.At(at); });

  Heightfield cut = valleys.rise;
  cut.Fill(context, [&](Vec3 at) {
    return stage.foot < 1 ? kGullySlope * (valleys.rise.Sample(at) - far.Sample(at)) : 0;
  });
  ShapeBase(cut, strata, setting, terrain, context);
  LowerTop(setting, terrain, context);
  return terrain;
}

}  // namespace lithogen::hoodoos
