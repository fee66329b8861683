#include "core/hoodoos/talus.h"

#include "core/base/noise.h"
#include "core/ground/rain.h"

namespace lithogen::hoodoos {
namespace {

constexpr float kGullyDepth = 0.14F;  // In joint spacings.
// Fresh cones lie a little under the angle of repose, which leaves room for the walls of gullies.
constexpr float kConeShare = 0.78F;

// Raises `ground` to a cone around the block.
void AddCone(const Hoodoo& hoodoo, float slope, const Setting& setting, Heightfield& ground) {
  const Block& block = hoodoo.block();
  const float plan = (block.sides[0].distance + block.sides[1].distance) *
                     (block.sides[2].distance + block.sides[3].distance);
  // Streams carry it away from where no rock stands to hold it.
  const float standing = Saturate(2 * (hoodoo.top() - hoodoo.base()) / setting.base_depth);
  const float height =
      static_cast<float>(setting.parameters.talus()) * hoodoo.removed_volume() / plan * standing;
  const float crown = std::sqrt(hoodoo.Area(hoodoo.base() + height)) / 2;
  const float apex = std::min(hoodoo.base() + height, hoodoo.top() + 0.1F * setting.spacing);
  const Vec3 reach = Splat(crown + 3 * height / slope);
  const Int3 first = ground.Node(block.core - reach), last = ground.Node(block.core + reach);
  for (int row = first.z; row <= last.z; ++row) {
    for (int column = first.x; column <= last.x; ++column) {
      const float away = std::max(Length(ground.Position(column, row) - block.core) - crown, 0.0F);
      ground.At(column, row) = std::max(ground.At(column, row), apex - slope * away);
    }
  }
}

// Lets the ground slide until no node is above a neighbour by more than `slope`, or lies on `base`.
void Slump(Heightfield& ground, const Heightfield& base, float slope) {
  const float straight = slope * ground.spacing, diagonal = straight * std::sqrt(2.0F);
  for (const int sense : {1, -1}) {
    for (int j = 0; j < ground.rows; ++j) {
      const int row = sense > 0 ? j : ground.rows - 1 - j;
      for (int i = 0; i < ground.columns; ++i) {
        const int column = sense > 0 ? i : ground.columns - 1 - i;
        const auto at = [&](int across, int down) {
          return ground.At(std::clamp(column + across, 0, ground.columns - 1),
                           std::clamp(row + down, 0, ground.rows - 1));
        };
        const float limit = std::min(std::min(at(-sense, 0), at(0, -sense)) + straight,
                                     std::min(at(-1, -sense), at(1, -sense)) + diagonal);
        ground.At(column, row) = std::max(std::min(at(0, 0), limit), base.At(column, row));
      }
    }
  }
}

}  // namespace

Heightfield HeapTalus(const std::vector<Hoodoo>& hoodoos, const Terrain& terrain,
                      const Setting& setting, const Context& context) {
  const Parameters& p = setting.parameters;
  const float repose = std::tan(static_cast<float>(p.repose_angle()) * kPi / 180);
  Heightfield base(setting.box, setting.PlanStep());
  base.Fill(context, [&](Vec3 at) { return terrain.base.Sample(at); });
  if (p.talus() == 0) return base;

  Heightfield cones = base;
  for (const Hoodoo& hoodoo : hoodoos) {
    context.StopIfCancelled();
    AddCone(hoodoo, kConeShare * repose, setting, cones);
  }
  cones.Blur(5);
  // Wash spreads a mantle over the base, for the gullies to cut into.
  const float gully =
      kGullyDepth * setting.spacing * Saturate(3 * setting.Wear()) * Saturate(4 * p.talus());
  const uint32_t seed = setting.Stream(Setting::kGullies).Seed();
  Heightfield ground = base;
  ground.Fill(context, [&](Vec3 at) {
    const float mantle =
        gully * (1.5F + 0.22F * FractalNoise(at / (0.6F * setting.spacing), 3, seed));
    return std::min(cones.Sample(at) + mantle, terrain.top.Sample(at));
  });
  Carve(ground, gully * std::min(static_cast<float>(p.rain()), 2.0F),
        setting.Stream(Setting::kGullies), context);
  for (size_t i = 0; i < base.values.size(); ++i)
    ground.values[i] = std::max(ground.values[i], base.values[i]);
  Slump(ground, base, repose);
  return ground;
}

}  // namespace lithogen::hoodoos
