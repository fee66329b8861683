#include "core/fan/terrain_state.h"

#include <array>
#include <numeric>

namespace lithogen::fan {

TerrainState::TerrainState(const Heightfield& terrain, const Config& config, int samples,
                           const Context& context)
    : initial(terrain.Resampled(config.MakeGrid(samples), context)),
      uplift(config.MakeGrid(samples)),
      eroded(uplift),
      sediment(uplift),
      grain(uplift),
      flow(uplift),
      age(uplift),
      mud(uplift),
      upland(initial) {
  // On a user's terrain, the foot of the range is taken to be at this fraction of the relief.
  constexpr double kUserTerrainFoot = 0.1;
  // The plain turns into upland between these heights above the foot, as fractions of the relief.
  constexpr float kUplandStart = 0.005F, kUplandFull = 0.4F;
  std::ranges::fill(age.values, 1);
  // Low ground counts as plain. A generated plain may be tilted, so heights are measured from the
  // foot of the range.
  const Parameters& p = config.parameters;
  const double foot = config.terrain != nullptr ? kUserTerrainFoot * config.relief
                                                : std::tan(p.plain_slope() * kPi / 180) *
                                                      config.depth * (1 - p.range_share());
  for (float& value : upland.values)
    value =
        SmoothStep(kUplandStart, kUplandFull, (value - static_cast<float>(foot)) / config.relief);
}

TerrainState TerrainState::Refined(const Heightfield& terrain, const Config& config, int samples,
                                   const Context& context) const {
  TerrainState fine(terrain, config, samples, context);
  const auto resample = [&](const Heightfield& field) {
    return field.Resampled(fine.initial, context);
  };
  // The first three fields are thicknesses, whose volumes must be conserved.
  const std::array fields = {&TerrainState::uplift, &TerrainState::eroded, &TerrainState::sediment,
                             &TerrainState::grain,  &TerrainState::flow,   &TerrainState::age,
                             &TerrainState::mud};
  context.ParallelFor(fields.size(), 1,
                      [&](size_t i) { fine.*fields[i] = resample(this->*fields[i]); });
  fine.budgets = budgets;
  const Heightfield smooth = resample(initial);
  // Sediment buries the new detail, and erosion has worn half of it off.
  for (size_t i = 0; i < smooth.values.size(); ++i) {
    const float detail = fine.initial.values[i] - smooth.values[i];
    float& cover = fine.sediment.values[i];
    float& eroded_depth = fine.eroded.values[i];
    cover = std::max(cover, 0.0F);
    const float buried = std::clamp(detail, -cover, cover);
    cover -= buried;
    eroded_depth = std::max(
        eroded_depth + 0.5F * std::clamp(detail - buried, -eroded_depth, eroded_depth), 0.0F);
  }
  context.ParallelFor(
      3, 1, [&](size_t i) { RescaleToIntegral(fine.*fields[i], Integrate(this->*fields[i])); });
  return fine;
}

void TerrainState::Creep(int passes, const Context& context) {
  // A pass moves this fraction of a difference in height. Over a quarter would oscillate.
  constexpr float kDiffusionRate = 0.2F;
  for (int pass = 0; pass < passes; ++pass) {
    const Heightfield heights = Heights(), cover = sediment;
    context.ParallelFor(cover.rows, 16, [&](int row) {
      for (int column = 0; column < cover.columns; ++column) {
        const auto gain = [&](int i, int j) {
          const float limit = Smaller(cover.At(i, j), cover.At(column, row));
          return std::clamp(heights.At(i, j) - heights.At(column, row), -limit, limit);
        };
        sediment.At(column, row) +=
            kDiffusionRate *
            (gain(std::max(column - 1, 0), row) +
             gain(std::min(column + 1, cover.columns - 1), row) +
             gain(column, std::max(row - 1, 0)) + gain(column, std::min(row + 1, cover.rows - 1)));
      }
    });
  }
}

Heightfield TerrainState::Heights() const {
  Heightfield heights = initial;
  for (size_t i = 0; i < heights.values.size(); ++i) heights.values[i] = Height(i);
  return heights;
}

double Integrate(const Heightfield& field) {
  return std::accumulate(field.values.begin(), field.values.end(), 0.0) * field.spacing *
         field.spacing;
}

void RescaleToIntegral(Heightfield& field, double total) {
  const double now = Integrate(field);
  const auto scale = static_cast<float>(now > 0 ? total / now : 0);
  for (float& value : field.values) value *= scale;
}

}  // namespace lithogen::fan
