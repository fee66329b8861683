#include "core/fan/land.h"

#include <numeric>
#include "core/base/noise.h"
#include "core/fan/range.h"

namespace lithogen::fan {

namespace {

// Gives bends to the valleys that ran straight along a lattice of `coarse_cell`.
void Bend(Land& land, const Heightfield& first, float coarse_cell, uint32_t seed,
          const Context& context) {
  const Heightfield worn = land.worn, sediment = land.sediment;
  context.ParallelFor(first.rows, 8, [&](int row) {
    for (int column = 0; column < first.columns; ++column) {
      const Vec3 p = first.Position(column, row), q = p / (3.5F * coarse_cell);
      const float reach = 1.1F * coarse_cell * Saturate(3 * land.upland.At(column, row));
      if (reach == 0) continue;
      const Vec3 from = p + Vec3{Noise(q, seed), 0, Noise(q + Splat(0.5F), seed + 1)} * reach;
      const float gone = worn.Sample(from) + first.At(column, row) - first.Sample(from);
      land.worn.At(column, row) = std::max(gone, 0.0F);
      land.sediment.At(column, row) =
          sediment.Sample(from) + std::clamp(-gone, 0.0F, 4 * std::abs(sediment.Sample(from)));
    }
  });
}

}  // namespace

Land::Land(const Setting& setting, int samples, const Context& context)
    : first(FirstTerrain(setting, samples, context)),
      lift(setting.Lattice(samples)),
      worn(lift),
      sediment(lift),
      grain(lift),
      flow(lift),
      traces(lift),
      upland(first) {
  // The plain is what is low. A generated one may be tilted, so it goes by the foot of the range.
  const Parameters& p = setting.parameters;
  const double foot = setting.terrain != nullptr ? 0.1 * setting.relief
                                                 : std::tan(p.plain_slope() * kPi / 180) *
                                                       setting.depth * (1 - p.range_share());
  for (float& value : upland.values)
    value = SmoothStep(0.005F, 0.4F, (value - static_cast<float>(foot)) / setting.relief);
}

Land Land::Refined(const Setting& setting, int samples, const Context& context) const {
  Land fine(setting, samples, context);
  const auto carry = [&](const Heightfield& field) { return field.Resampled(fine.first, context); };
  // The first three are volumes.
  const std::array fields = {&Land::lift,  &Land::worn, &Land::sediment,
                             &Land::grain, &Land::flow, &Land::traces};
  context.ParallelFor(fields.size(), 1,
                      [&](size_t i) { fine.*fields[i] = carry(this->*fields[i]); });
  for (float& trace : fine.traces.values) trace *= 0.3F;
  fine.budgets = budgets;
  const Heightfield smooth = carry(first);
  if (setting.terrain == nullptr && fine.first.spacing < first.spacing) {
    Bend(fine, smooth, first.spacing, setting.Stream(Setting::kBends).Fork(first.columns).Seed(),
         context);
  }
  // Sediment buries the new detail, and erosion has worn half of it off.
  for (size_t i = 0; i < smooth.values.size(); ++i) {
    const float detail = fine.first.values[i] - smooth.values[i];
    float& cover = fine.sediment.values[i];
    float& gone = fine.worn.values[i];
    cover = std::max(cover, 0.0F);
    const float buried = std::clamp(detail, -cover, cover);
    cover -= buried;
    gone = std::max(gone + 0.5F * std::clamp(detail - buried, -gone, gone), 0.0F);
  }
  context.ParallelFor(3, 1, [&](size_t i) { Rescale(fine.*fields[i], Total(this->*fields[i])); });
  return fine;
}

Heightfield Land::Heights() const {
  Heightfield heights = first;
  for (size_t i = 0; i < heights.values.size(); ++i) heights.values[i] = Height(i);
  return heights;
}

double Total(const Heightfield& field) {
  return std::accumulate(field.values.begin(), field.values.end(), 0.0) * field.spacing *
         field.spacing;
}

void Rescale(Heightfield& field, double total) {
  const double now = Total(field);
  const auto scale = static_cast<float>(now > 0 ? total / now : 0);
  for (float& value : field.values) value *= scale;
}

}  // namespace lithogen::fan
