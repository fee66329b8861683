#include "core/hoodoos/talus.h"

#include "core/geology/gullies.h"
#include "core/ground/apron.h"
#include "core/ground/distance.h"
#include "core/ground/rain.h"

namespace lithogen::hoodoos {
namespace {

// Lengths in joint spacings.
constexpr float kGullyDepth = 0.11F, kRibRelief = 1.6F;
constexpr float kMinBoulder = 0.045F, kMaxBoulder = 0.22F;  // Radii.
constexpr float kLongestRoll = 3;
// Fresh cones lie a little under the angle of repose, which leaves room for the walls of gullies.
constexpr float kConeShare = 0.85F;
// The share that lies on top in boulders: of what wears away, and of what collapses.
constexpr float kWornBoulders = 0.006F, kFallenBoulders = 0.04F;

// Each block's debris heaps at its foot. Streams spread it from where no rock stands to hold it.
Heightfield Supply(const std::vector<Hoodoo>& hoodoos, const Terrain& terrain, const Config& config,
                   const Context& context) {
  constexpr float kUnheld = 0.06F;
  constexpr float kHeapRadius = 0.3F;  // In widths of the block.
  Heightfield supply = terrain.base.Zeroed();
  for (const Hoodoo& hoodoo : hoodoos) {
    const Block& block = hoodoo.block();
    const float held =
        Lerp(kUnheld, 1.0F, Saturate(2 * (hoodoo.top() - hoodoo.base()) / config.base_depth));
    const float depth = held * hoodoo.removed_volume() / block.Area(),
                radius = kHeapRadius * std::sqrt(block.Area());
    const Int3 first = supply.Node(block.core - Splat(radius)),
               last = supply.Node(block.core + Splat(radius));
    for (int row = first.z; row <= last.z; ++row) {
      for (int column = first.x; column <= last.x; ++column) {
        if (Length(supply.Position(column, row) - block.core) < radius)
          supply.At(column, row) = std::max(supply.At(column, row), depth);
      }
    }
  }
  // Wash spreads some of it as a mantle, which thins out in the gullies.
  constexpr float kMantleGain = 1.6F;    // Of the blurred heaps' depth.
  constexpr float kGullyRemoval = 0.9F;  // The share that full runoff takes.
  Heightfield mantle = supply;
  mantle.Blur(24);
  const Heightfield feet = supply;
  supply.Fill(context, [&](Vec3 at) {
    const float drained = 1 - kGullyRemoval * terrain.runoff.Sample(at);
    return std::max(feet.Sample(at) * drained, kMantleGain * mantle.Sample(at)) * drained;
  });
  return supply;
}

Boulder Roll(Vec3 from, float radius, const Heightfield& ground, const Config& config,
             Random random) {
  constexpr float kMinLanding = 0.4F, kMaxLanding = 0.8F;  // From the core, in joint spacings.
  constexpr float kMaxTilt = 0.6F;                         // A tangent.
  constexpr Vec3 kHalfSize = {1.15F, 0.62F, 0.85F};        // In radii.
  constexpr float kCenterHeight = 0.15F;                   // Over the ground, in radii.
  const float s = config.spacing;
  Vec3 p = from + Compass(random.Uniform(0, 360)) * (s * random.Uniform(kMinLanding, kMaxLanding));
  // The larger roll further.
  const float run = kLongestRoll * s * random.Uniform() * std::sqrt(radius / (kMaxBoulder * s));
  for (int step = Floor(8 * run / s); step > 0; --step) p = p - ground.Slope(p, s / 8) * (s / 5);
  return {Clast({.center = {p.x, ground.Sample(p) + kCenterHeight * radius, p.z},
                 .up = Normalize(kUp - ground.Slope(p, radius) + random.InBall() * kMaxTilt),
                 .along = Compass(random.Uniform(0, 360)),
                 .half_size = kHalfSize * radius},
                random)};
}

// Only the harder beds fall whole.
Vec3 Source(const Hoodoo& hoodoo, const Terrain& terrain, Random& random) {
  const Vec3 core = hoodoo.block().core;
  std::array<float, 4> heights;
  for (float& height : heights)
    height = Lerp(hoodoo.base(), terrain.first.Sample(core), random.Uniform());
  return core + kUp * std::ranges::max(heights, {}, [&](float y) { return hoodoo.Hardness(y); });
}

float BoulderVolume(const Hoodoo& hoodoo, const Config& config) {
  // Streams that take most of the debris still leave its boulders.
  const auto kept = static_cast<float>(std::sqrt(config.parameters.talus()));
  // What fell long ago has crumbled.
  constexpr float kMinUncrumbled = 0.1F;  // The share left of a block that has worn to its base.
  const float lately =
      Saturate(kMinUncrumbled + (hoodoo.top() - hoodoo.base()) / config.base_depth);
  return kept * lately *
         (kWornBoulders * hoodoo.removed_volume() + kFallenBoulders * hoodoo.fallen_volume());
}

// Their sizes follow a power law, as broken rock's do.
std::vector<Boulder> ShedBoulders(const std::vector<Hoodoo>& hoodoos, const Terrain& terrain,
                                  const Heightfield& ground, const Config& config) {
  std::vector<Boulder> boulders;
  for (const Hoodoo& hoodoo : hoodoos) {
    Random random = config.Stream(Config::kBoulders).Fork(hoodoo.block().key);
    for (float left = BoulderVolume(hoodoo, config);;) {
      const float radius =
          config.spacing * std::min(kMinBoulder / std::sqrt(1 - random.Uniform()), kMaxBoulder);
      const float volume = 4 * radius * radius * radius;
      if (!random.Chance(left / volume)) break;
      left -= volume;
      Boulder boulder =
          Roll(hoodoo.block().core, radius, ground, config, random.Fork(random.Bits()));
      boulder.source = Source(hoodoo, terrain, random);
      if (config.frame.inputs().surface ||
          terrain.room.Sample(boulder.shape.center) > boulder.shape.radius)
        boulders.push_back(boulder);
    }
  }
  return boulders;
}

double DebrisVolume(const Heightfield& ground, const std::vector<Hoodoo>& hoodoos,
                    const Terrain& terrain, const Config& config) {
  double volume = VolumeBetween(terrain.base, ground, config.box);
  for (const Hoodoo& hoodoo : hoodoos) {
    // The debris slopes, so the rock in it is measured at each side.
    const Block& block = hoodoo.block();
    for (const Block::Side& side : block.sides) {
      const Vec3 p = block.core + side.normal * (side.distance / 2);
      if (PlanDistance(config.box, p) == 0)
        volume -= hoodoo.Volume(ground.Sample(p)) / Block::kSides;
    }
  }
  return volume;
}

float GullyDepth(const Config& config) {
  return kGullyDepth * config.spacing * Saturate(3 * config.Time());
}

// The cones merge into ribs between branching gullies.
void CutRibs(const Config& config, Heightfield& ground, const Context& context) {
  ground.Blur(3);
  const GullyParams params = {.widest = config.spacing,
                              .narrowest = 3 * ground.spacing,
                              .depth = kRibRelief * GullyDepth(config) / config.spacing,
                              .seed = config.Stream(Config::kGullies).Seed()};
  ground.Fill(context, [&, smooth = ground](Vec3 at) {
    return smooth.Sample(at) + CutGullies(at, smooth.Slope(at, config.spacing / 4), params).offset;
  });
}

// Each block heaps its own share, with no fit over the whole scene, so neighbouring sites agree.
Talus HeapLocally(const std::vector<Hoodoo>& hoodoos, const Terrain& terrain, const Config& config,
                  const Context& context) {
  const auto share = static_cast<float>(config.parameters.talus());
  const float repose = std::tan(static_cast<float>(config.parameters.repose_angle()) * kPi / 180);
  const Heightfield supply = Supply(hoodoos, terrain, config, context);
  // The cones are thicknesses, and little stays on a base that is steeper than they are.
  const Heightfield level = supply.Zeroed();
  Heightfield room = level;
  std::ranges::fill(room.values, config.base_depth);
  Heightfield ground = BuildCones({level, supply, room, kConeShare * repose, 0, nullptr}, share);
  ground.Fill(context, [&, thickness = ground](Vec3 at) {
    constexpr float kKeptAtRepose = 0.4F;  // A share of the thickness.
    const float slope = Length(config.frame.FootingSlope(at, config.spacing)) / repose;
    return terrain.base.Sample(at) +
           thickness.Sample(at) * Lerp(1.0F, kKeptAtRepose, Saturate(slope));
  });
  CutRibs(config, ground, context);
  for (size_t i = 0; i < ground.values.size(); ++i)
    ground.values[i] = std::min(ground.values[i], terrain.top.values[i]);
  return {ground, ShedBoulders(hoodoos, terrain, ground, config),
          DebrisVolume(ground, hoodoos, terrain, config)};
}

}  // namespace

void TrimTalus(const std::vector<Hoodoo>& hoodoos, const Terrain& terrain, const Config& config,
               Talus& talus, const Context& context) {
  const float slope =
      kConeShare * std::tan(static_cast<float>(config.parameters.repose_angle()) * kPi / 180);
  const Heightfield before = talus.ground;
  // Morphological closing: debris stays in a hole that is no wider than about two blocks.
  Heightfield dilated = terrain.room;
  for (float& distance : dilated.values) distance += config.spacing;
  dilated = DistanceWithin(std::move(dilated), context);
  talus.ground.Fill(context, [&](Vec3 at) {
    return std::min(
        before.Sample(at),
        terrain.base.Sample(at) + slope * std::max(dilated.Sample(at) - config.spacing, 0.0F));
  });
  std::erase_if(talus.boulders, [&](const Boulder& boulder) {
    return terrain.room.Sample(boulder.shape.center) <= boulder.shape.radius;
  });
  for (Boulder& boulder : talus.boulders)
    boulder.shape.center.y +=
        talus.ground.Sample(boulder.shape.center) - before.Sample(boulder.shape.center);
  talus.volume = DebrisVolume(talus.ground, hoodoos, terrain, config);
}

Talus HeapTalus(const std::vector<Hoodoo>& hoodoos, const Terrain& terrain, const Config& config,
                const Context& context) {
  if (config.IsDistant()) return {terrain.base, {}};
  if (config.frame.carves()) return HeapLocally(hoodoos, terrain, config, context);
  const Parameters& p = config.parameters;
  const Heightfield& base = terrain.base;
  double wanted = 0;
  for (const Hoodoo& hoodoo : hoodoos)
    wanted += PlanDistance(config.box, hoodoo.block().core) == 0
                  ? p.talus() * hoodoo.removed_volume()
                  : 0;
  if (wanted == 0) return {base, {}};
  // The boulders lie about half above the ground.
  for (const Hoodoo& hoodoo : hoodoos)
    wanted -=
        PlanDistance(config.box, hoodoo.block().core) == 0 ? BoulderVolume(hoodoo, config) / 2 : 0;
  wanted = std::max(wanted, 0.0);
  const auto measure = [&](const Heightfield& ground) {
    return DebrisVolume(ground, hoodoos, terrain, config);
  };
  const float repose = std::tan(static_cast<float>(p.repose_angle()) * kPi / 180);
  Heightfield ceiling = base;
  ceiling.Fill(context, [&](Vec3 at) {
    if (config.frame.inputs().surface)
      return base.Sample(at) + repose * std::min(config.box.high.x - std::abs(at.x),
                                                 config.box.high.z - std::abs(at.z));
    return std::min(terrain.top.Sample(at),
                    base.Sample(at) + kConeShare * repose * terrain.room.Sample(at));
  });
  Heightfield ground = HeapApron({base, Supply(hoodoos, terrain, config, context), ceiling,
                                  kConeShare * repose, wanted, measure},
                                 context);

  // Rain moves the debris about, and takes none of this share away.
  const float gully = GullyDepth(config);
  const Heightfield cones = ground;
  CutRibs(config, ground, context);
  Carve(ground, gully * std::min(static_cast<float>(p.rain()), 2.0F),
        config.Stream(Config::kGullies), context);
  const auto cut = static_cast<float>(VolumeBetween(ground, cones, config.box) /
                                      (config.box.Size().x * config.box.Size().z));
  for (size_t i = 0; i < base.values.size(); ++i) {
    const float thickness = cones.values[i] - base.values[i];
    ground.values[i] = cones.values[i] +
                       std::clamp(ground.values[i] + cut - cones.values[i], -thickness, thickness);
  }
  // Smoothing and slumping gain or lose a little, so the mantle is scaled back to its volume. In
  // the open, much debris also rises over the land that was there, by this fraction of the base's
  // depth.
  constexpr int kFits = 4;
  constexpr float kSpill = 0.25F;
  constexpr double kMinFitScale = 0.5, kMaxFitScale = 1.3;  // Of the thickness, in one fit.
  const bool open = !config.frame.is_bounded() && !config.frame.inputs().surface;
  for (float& height : ceiling.values)
    height = std::min(height + (open ? kSpill * Square(p.talus()) * config.base_depth : 0),
                      config.box.high.y);
  Slump(ground, base, repose);
  for (int fit = 0; fit < kFits; ++fit) {
    const auto scale =
        static_cast<float>(std::clamp(wanted / measure(ground), kMinFitScale, kMaxFitScale));
    for (size_t i = 0; i < base.values.size(); ++i) {
      const float thickness = ground.values[i] - base.values[i];
      ground.values[i] = std::min(base.values[i] + scale * thickness,
                                  std::max(ground.values[i], ceiling.values[i]));
    }
    Slump(ground, base, repose);
  }
  return {ground, ShedBoulders(hoodoos, terrain, ground, config), measure(ground)};
}

}  // namespace lithogen::hoodoos
