#include "core/hoodoos/terrain.h"

#include "core/base/noise.h"
#include "core/ground/rain.h"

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

struct Site {
  float rise;  // From 0 at the landform's lowest to 1 at its highest.
  float pace;
};

// `q` runs from -1 to 1 over the plan.
Site Survey(Vec3 q, const Setting& setting, uint32_t seed) {
  const float swell = FractalNoise(q * 1.7F, 2, seed);
  switch (setting.parameters.landform()) {
    case Parameters::LANDFORM_AMPHITHEATER: {
      // The rim retreats into the plateau, so the rock is older the further out it lies.
      const float out =
          1 - Length((q - Vec3{0.3F, 0, 1}) * Vec3{0.8F, 0, 1}) / 1.8F + 0.06F * swell;
      return {
          Saturate(1 - 1.15F * out),
          SmoothStep(-0.05F, 0.07F, out) * (0.85F + 0.3F * out + 1.3F * SmoothStep(0.6F, 1, out))};
    }
    case Parameters::LANDFORM_RIDGE: {
      const Vec3 along = Compass(setting.parameters.joint_azimuth());
      const float off = Length(Vec3{Cross(along, q).y * 1.7F, 0, Dot(along, q) * 0.95F});
      return {Saturate(1 - Square(off) + 0.15F * swell), 0.85F + 5 * SmoothStep(0.55F, 1.1F, off)};
    }
    case Parameters::LANDFORM_BUTTE: {
      const float off = Length(q * setting.box.high) / setting.spacing;
      return {SmoothStep(1, 0.5F, off),
              1 + 0.75F * SmoothStep(0.3F, 0.6F, off) + 3 * SmoothStep(0.55F, 1, Length(q))};
    }
    default:
      return {1, 1};
  }
}

// The height of a landform's lowest point, as a share of its highest.
float FootOf(const Parameters& parameters) {
  switch (parameters.landform()) {
    case Parameters::LANDFORM_AMPHITHEATER:
      return 0.5F;
    case Parameters::LANDFORM_RIDGE:
    case Parameters::LANDFORM_BUTTE:
      return 0.72F;
    default:
      return 1;
  }
}

}  // namespace

Terrain ShapeTerrain(const Strata& strata, const Setting& setting, const Context& context) {
  const Parameters& p = setting.parameters;
  const Heightfield mounds = Deposit(setting, context);
  const uint32_t seed = setting.Stream(Setting::kTerrain).Seed();
  const auto roughness = static_cast<float>(p.roughness());
  const auto site = [&](Vec3 at) { return Survey(at / setting.box.high, setting, seed); };
  Terrain terrain;
  terrain.first = terrain.pace = Heightfield(setting.box, 3 * setting.PlanStep());
  terrain.pace.Fill(context, [&](Vec3 at) { return site(at).pace; });
  terrain.first.Fill(context, [&](Vec3 at) {
    const float shape = Lerp(FootOf(p), 1.0F, site(at).rise);
    return kHighest * setting.box.high.y * Lerp(shape, mounds.Sample(at), roughness);
  });

  if (setting.terrain != nullptr) {
    terrain.first = StretchedOver(*setting.terrain, terrain.first, context);
    const float top = kHighest * setting.box.high.y;
    for (float& height : terrain.first.values)
      height = Lerp(std::min(setting.base_depth, top), top, height);
    std::ranges::fill(terrain.pace.values, 1);
  }

  // The base follows the mean height over a block. Where that is too low, the floor is the base.
  terrain.base = terrain.first;
  terrain.base.Blur(Floor(Square(setting.spacing / terrain.base.spacing) / 6) + 1);
  const float floor = 0.12F * setting.spacing;
  const Heightfield mean = terrain.base;
  terrain.base.Fill(context, [&](Vec3 at) {
    const float base = SmoothMax(mean.Sample(at) - setting.base_depth, floor, floor);
    return std::min(std::max(base, strata.safe_level() - strata.Lift(at)),
                    std::max(terrain.first.Sample(at), floor));
  });

  // The channels are found once and deepen with age, so no rock comes back.
  terrain.top = terrain.first;
  const auto rain = static_cast<float>(p.rain());
  Carve(terrain.top, rain * kRainCut * setting.base_depth, setting.Stream(Setting::kRain), context);
  for (size_t i = 0; i < terrain.top.values.size(); ++i) {
    const float first = terrain.first.values[i], cut = first - terrain.top.values[i];
    terrain.top.values[i] =
        std::max(first - cut * setting.Wear() * terrain.pace.values[i], terrain.base.values[i]);
  }
  return terrain;
}

}  // namespace lithogen::hoodoos
