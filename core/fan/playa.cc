#include "core/fan/playa.h"

#include "core/base/noise.h"
#include "core/fan/coarse_terrain.h"
#include "core/ground/drainage.h"

namespace lithogen::fan {

void SettleMud(TerrainState& land, const Config& config, const Context& context) {
  // As a fraction of the fresh grain size. This is silt if fresh grains are boulders.
  constexpr float kMudGrain = 2e-4F;
  // The crust heaves in low swells, between which streams wind. Their length is a fraction of the
  // map's longer side.
  constexpr float kSwellLength = 0.008F, kSwellSlope = 0.002F;
  const Heightfield heights = land.Heights();
  Drainage drainage(heights);

  // Water passes through a pit in a canyon too quickly for mud to settle.
  Heightfield open;
  Context::Overlap([&] { drainage.FillDepressions(heights.values, context); },
                   [&] { open = CoarseTerrain(land, config, context).open; });
  Heightfield& mud = land.mud;
  const uint32_t seed = config.Stream(Config::kMud).Seed();
  const auto swell = static_cast<float>(kSwellLength * std::max(config.width, config.depth));
  context.ParallelFor(mud.rows, 8, [&](int row) {
    for (int column = 0; column < mud.columns; ++column) {
      const float depth =
          drainage.lake[static_cast<size_t>(row) * mud.columns + column] - heights.At(column, row);
      if (depth <= 0 || open.Sample(mud.Position(column, row)) < 0.5F) continue;
      const float uneven = FractalNoise(mud.Position(column, row) / swell, 3, seed);
      mud.At(column, row) = depth + Smaller(depth, kSwellSlope * swell) * (1 + uneven);
    }
  });
  RescaleToIntegral(mud, std::clamp(land.budgets.exported, 0.0, Integrate(mud)));
  land.budgets.exported -= Integrate(mud);
  for (size_t i = 0; i < mud.values.size(); ++i) {
    const float hidden = Saturate(mud.values[i] / config.min_cover);
    land.sediment.values[i] += mud.values[i];
    land.grain.values[i] = Lerp(land.grain.values[i], kMudGrain, hidden);
    land.age.values[i] *= 1 - hidden;
  }
}

}  // namespace lithogen::fan
