#include "core/fan/land.h"

#include <array>
#include <numeric>

namespace lithogen::fan {

Land::Land(const Heightfield& terrain, const Setting& setting, int samples, const Context& context)
    : first(terrain.Resampled(setting.Lattice(samples), context)),
      lift(setting.Lattice(samples)),
      worn(lift),
      sediment(lift),
      grain(lift),
      flow(lift),
      age(lift),
      mud(lift),
      upland(first) {
  std::ranges::fill(age.values, 1);
  // The plain is what is low. A generated one may be tilted, so it goes by the foot of the range.
  const Parameters& p = setting.parameters;
  const double foot = setting.terrain != nullptr ? 0.1 * setting.relief
                                                 : std::tan(p.plain_slope() * kPi / 180) *
                                                       setting.depth * (1 - p.range_share());
  for (float& value : upland.values)
    value = SmoothStep(0.005F, 0.4F, (value - static_cast<float>(foot)) / setting.relief);
}

Land Land::Refined(const Heightfield& terrain, const Setting& setting, int samples,
                   const Context& context) const {
  Land fine(terrain, setting, samples, context);
  const auto carry = [&](const Heightfield& field) { return field.Resampled(fine.first, context); };
  // The first three are volumes.
  const std::array fields = {&Land::lift, &Land::worn, &Land::sediment, &Land::grain,
                             &Land::flow, &Land::age,  &Land::mud};
  context.ParallelFor(fields.size(), 1,
                      [&](size_t i) { fine.*fields[i] = carry(this->*fields[i]); });
  fine.budgets = budgets;
  const Heightfield smooth = carry(first);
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

void Land::Creep(int passes, const Context& context) {
  constexpr float kShare =
      0.2F;  // Of a difference in height, in a pass. Over a quarter would ring.
  for (int pass = 0; pass < passes; ++pass) {
    const Heightfield heights = Heights(), cover = sediment;
    context.ParallelFor(cover.rows, 16, [&](int row) {
      for (int column = 0; column < cover.columns; ++column) {
        const auto gain = [&](int i, int j) {
          const float most = Smaller(cover.At(i, j), cover.At(column, row));
          return std::clamp(heights.At(i, j) - heights.At(column, row), -most, most);
        };
        sediment.At(column, row) += kShare * (gain(std::max(column - 1, 0), row) +
                                              gain(std::min(column + 1, cover.columns - 1), row) +
                                              gain(column, std::max(row - 1, 0)) +
                                              gain(column, std::min(row + 1, cover.rows - 1)));
      }
    });
  }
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
