#include "core/hoodoos/talus.h"

#include "core/base/noise.h"
#include "core/ground/apron.h"
#include "core/ground/rain.h"

namespace lithogen::hoodoos {
namespace {

// Lengths in joint spacings.
constexpr float kGullyDepth = 0.11F;
constexpr float kLeastBoulder = 0.045F, kMostBoulder = 0.22F;  // Radii.
constexpr float kLongestRoll = 3;
// Fresh cones lie a little under the angle of repose, which leaves room for the walls of gullies.
constexpr float kConeShare = 0.85F;
// The share that lies on top in boulders: of what wears away, and of what collapses.
constexpr float kWornBoulders = 0.006F, kFallenBoulders = 0.04F;

float PlanArea(const Block& block) {
  return (block.sides[0].distance + block.sides[1].distance) *
         (block.sides[2].distance + block.sides[3].distance);
}

// Each block's debris heaps at its foot. Streams spread it from where no rock stands to hold it.
Heightfield Supply(const std::vector<Hoodoo>& hoodoos, const Terrain& terrain,
                   const Setting& setting, const Context& context) {
  constexpr float kUnheld = 0.06F;
  Heightfield supply = terrain.base.Zeroed();
  for (const Hoodoo& hoodoo : hoodoos) {
    const Block& block = hoodoo.block();
    const float held =
        Lerp(kUnheld, 1.0F, Saturate(2 * (hoodoo.top() - hoodoo.base()) / setting.base_depth));
    const float depth = held * hoodoo.removed_volume() / PlanArea(block),
                radius = 0.3F * std::sqrt(PlanArea(block));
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
  Heightfield mantle = supply;
  mantle.Blur(24);
  const Heightfield feet = supply;
  supply.Fill(context, [&](Vec3 at) {
    const float drained = 1 - 0.9F * terrain.runoff.Sample(at);
    return std::max(feet.Sample(at) * drained, 1.6F * mantle.Sample(at)) * drained;
  });
  return supply;
}

Boulder Roll(Vec3 from, float radius, const Heightfield& ground, const Setting& setting,
             Random random) {
  const float s = setting.spacing;
  Vec3 p = from + Compass(random.Uniform(0, 360)) * (s * random.Uniform(0.4F, 0.8F));
  // The larger roll further.
  const float run = kLongestRoll * s * random.Uniform() * std::sqrt(radius / (kMostBoulder * s));
  for (int step = Floor(8 * run / s); step > 0; --step) p = p - ground.Slope(p, s / 8) * (s / 5);
  Boulder boulder = {{p.x, ground.Sample(p) + 0.15F * radius, p.z}, 1.7F * radius, {}, {}};
  // It is a slab between beds and joints, with its corners broken off.
  const Vec3 up = Normalize(kUp - ground.Slope(p, radius) + random.InBall() * 0.6F);
  const Vec3 along = Normalize(Cross(up, Compass(random.Uniform(0, 360))));
  boulder.normals = {up, along, Cross(up, along)};
  boulder.reach = {0.6F * radius, 1.2F * radius, 0.85F * radius};
  for (int i = 3; i < Boulder::kPairs; ++i) {
    boulder.normals[i] = Normalize(random.InBall());
    boulder.reach[i] = radius * random.Uniform(0.75F, 1.05F);
  }
  return boulder;
}

// Only the harder beds fall whole.
Vec3 Source(const Hoodoo& hoodoo, const Terrain& terrain, Random& random) {
  const Vec3 core = hoodoo.block().core;
  std::array<float, 4> heights;
  for (float& height : heights)
    height = Lerp(hoodoo.base(), terrain.first.Sample(core), random.Uniform());
  return core + kUp * std::ranges::max(heights, {}, [&](float y) { return hoodoo.Hardness(y); });
}

// Their sizes follow a power law, as broken rock's do.
std::vector<Boulder> ShedBoulders(const std::vector<Hoodoo>& hoodoos, const Terrain& terrain,
                                  const Heightfield& ground, const Setting& setting) {
  std::vector<Boulder> boulders;
  // Streams that take most of the debris still leave its boulders.
  const auto kept = static_cast<float>(std::sqrt(setting.parameters.talus()));
  for (size_t i = 0; i < hoodoos.size(); ++i) {
    const Hoodoo& hoodoo = hoodoos[i];
    Random random = setting.Stream(Setting::kBoulders).Fork(i);
    // What fell long ago has crumbled.
    const float lately = Saturate(0.1F + (hoodoo.top() - hoodoo.base()) / setting.base_depth);
    for (float left =
             kept * lately *
             (kWornBoulders * hoodoo.removed_volume() + kFallenBoulders * hoodoo.fallen_volume());
         ;) {
      const float radius =
          setting.spacing * std::min(kLeastBoulder / std::sqrt(1 - random.Uniform()), kMostBoulder);
      const float volume = 4 * radius * radius * radius;
      if (!random.Chance(left / volume)) break;
      left -= volume;
      Boulder boulder =
          Roll(hoodoo.block().core, radius, ground, setting, random.Fork(random.Bits()));
      boulder.source = Source(hoodoo, terrain, random);
      if (setting.plot.inputs().surface || terrain.room.Sample(boulder.center) > boulder.radius)
        boulders.push_back(boulder);
    }
  }
  return boulders;
}

}  // namespace

Talus HeapTalus(const std::vector<Hoodoo>& hoodoos, const Terrain& terrain, const Setting& setting,
                const Context& context) {
  const Parameters& p = setting.parameters;
  const Heightfield& base = terrain.base;
  double wanted = 0;
  for (const Hoodoo& hoodoo : hoodoos)
    wanted += setting.box.Contains(hoodoo.block().core) ? p.talus() * hoodoo.removed_volume() : 0;
  if (wanted == 0) return {base, {}};
  const auto measure = [&](const Heightfield& ground) {
    double volume = VolumeBetween(base, ground, setting.box);
    for (const Hoodoo& hoodoo : hoodoos)
      volume -= setting.box.Contains(hoodoo.block().core)
                    ? hoodoo.Volume(ground.Sample(hoodoo.block().core))
                    : 0;
    return volume;
  };
  const float repose = std::tan(static_cast<float>(p.repose_angle()) * kPi / 180);
  Heightfield ceiling = base;
  ceiling.Fill(context, [&](Vec3 at) {
    if (setting.plot.inputs().surface)
      return base.Sample(at) + repose * std::min(setting.box.high.x - std::abs(at.x),
                                                 setting.box.high.z - std::abs(at.z));
    return std::min(terrain.top.Sample(at),
                    base.Sample(at) + kConeShare * repose * terrain.room.Sample(at));
  });
  Heightfield ground = HeapApron({base, Supply(hoodoos, terrain, setting, context), ceiling,
                                  kConeShare * repose, wanted, measure},
                                 context);

  // Rain moves the debris about, and takes none of this share away.
  const float gully = kGullyDepth * setting.spacing * Saturate(3 * setting.Wear());
  const uint32_t seed = setting.Stream(Setting::kGullies).Seed();
  const Heightfield cones = ground;
  ground.Blur(3);
  ground.Fill(context, [&, smooth = ground](Vec3 at) {
    return smooth.Sample(at) + 0.25F * gully * FractalNoise(at / (0.6F * setting.spacing), 3, seed);
  });
  Carve(ground, gully * std::min(static_cast<float>(p.rain()), 2.0F),
        setting.Stream(Setting::kGullies), context);
  const auto cut = static_cast<float>(VolumeBetween(ground, cones, setting.box) /
                                      (setting.box.Size().x * setting.box.Size().z));
  for (size_t i = 0; i < base.values.size(); ++i) {
    const float thickness = cones.values[i] - base.values[i];
    ground.values[i] = cones.values[i] +
                       std::clamp(ground.values[i] + cut - cones.values[i], -thickness, thickness);
  }
  // Smoothing and slumping gain or lose a little, so the mantle is scaled back to its volume. In
  // the open, much debris also rises over the land that was there, by this share of the base's
  // depth.
  constexpr int kFits = 4;
  constexpr float kSpill = 0.25F;
  const bool open = !setting.plot.is_bounded() && !setting.plot.inputs().surface;
  for (float& height : ceiling.values)
    height = std::min(height + (open ? kSpill * Square(p.talus()) * setting.base_depth : 0),
                      setting.box.high.y);
  Slump(ground, base, repose);
  for (int fit = 0; fit < kFits; ++fit) {
    const auto scale = static_cast<float>(std::clamp(wanted / measure(ground), 0.5, 1.3));
    for (size_t i = 0; i < base.values.size(); ++i) {
      const float thickness = ground.values[i] - base.values[i];
      ground.values[i] = std::min(base.values[i] + scale * thickness,
                                  std::max(ground.values[i], ceiling.values[i]));
    }
    Slump(ground, base, repose);
  }
  return {ground, ShedBoulders(hoodoos, terrain, ground, setting), measure(ground)};
}

}  // namespace lithogen::hoodoos
