#include "core/fan/playa.h"

#include "core/base/noise.h"
#include "core/fan/overview.h"
#include "core/ground/drainage.h"

namespace lithogen::fan {

void SettleMud(Land& land, const Setting& setting, const Context& context) {
  constexpr float kMudGrain = 2e-4F;  // Of the fresh size: silt, where that is a boulder.
  // The crust heaves in swells this share of the map wide, and streams wind between them.
  constexpr float kSwellLength = 0.008F, kSwellSlope = 0.002F;
  const Heightfield heights = land.Heights();
  Drainage drainage(heights);
  drainage.Flood(heights.values, context);
  // A pit in a canyon is too quick a pool for mud.
  const Heightfield open = Overview(land, setting, context).open;
  Heightfield& mud = land.mud;
  const uint32_t seed = setting.Stream(Setting::kMud).Seed();
  const auto swell = static_cast<float>(kSwellLength * std::max(setting.width, setting.depth));
  context.ParallelFor(mud.rows, 8, [&](int row) {
    for (int column = 0; column < mud.columns; ++column) {
      const float depth =
          drainage.lake[static_cast<size_t>(row) * mud.columns + column] - heights.At(column, row);
      if (depth <= 0 || open.Sample(mud.Position(column, row)) < 0.5F) continue;
      const float uneven = FractalNoise(mud.Position(column, row) / swell, 3, seed);
      mud.At(column, row) = depth + Smaller(depth, kSwellSlope * swell) * (1 + uneven);
    }
  });
  Rescale(mud, std::clamp(land.budgets.exported, 0.0, Total(mud)));
  land.budgets.exported -= Total(mud);
  for (size_t i = 0; i < mud.values.size(); ++i) {
    const float hidden = Saturate(mud.values[i] / setting.least_cover);
    land.sediment.values[i] += mud.values[i];
    land.grain.values[i] = Lerp(land.grain.values[i], kMudGrain, hidden);
    land.age.values[i] *= 1 - hidden;
  }
}

}  // namespace lithogen::fan
