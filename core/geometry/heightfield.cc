#include "core/geometry/heightfield.h"

#include <array>

namespace lithogen {

namespace {

float CatmullRom(float a, float b, float c, float d, float t) {
  return b + 0.5F * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
}

// Resamples `count` parallel lines at once. `line(i)` points to their values at sample `i`, which
// lie side by side. `place` is in samples, and the new samples are `step` apart.
template <typename Line>
void Interpolate(const Line& line, int count, float place, float step, float* __restrict out) {
  constexpr float kMaxCubicStep = 1.2F;  // Beyond it, a tent filter takes the mean.
  if (step > kMaxCubicStep) {
    float weights = 0;
    std::fill_n(out, count, 0);
    for (int j = Floor(place - step) + 1; j <= Floor(place + step); ++j) {
      const float weight = step - std::abs(static_cast<float>(j) - place), *from = line(j);
      for (int k = 0; k < count; ++k) out[k] += weight * from[k];
      weights += weight;
    }
    for (int k = 0; k < count; ++k) out[k] /= weights;
    return;
  }
  const int i = Floor(place);
  const float t = place - static_cast<float>(i);
  const float *a = line(i - 1), *b = line(i), *c = line(i + 1), *d = line(i + 2);
  for (int k = 0; k < count; ++k)
    out[k] = Smaller(Larger(CatmullRom(a[k], b[k], c[k], d[k], t), Smaller(b[k], c[k])),
                     Larger(b[k], c[k]));
}

}  // namespace

Heightfield Heightfield::Centered(int columns, int rows, float spacing) {
  Heightfield field;
  field.west = -spacing * static_cast<float>(columns - 1) / 2;
  field.north = -spacing * static_cast<float>(rows - 1) / 2;
  field.spacing = spacing;
  field.columns = columns;
  field.rows = rows;
  return field.Zeroed();
}

Heightfield Heightfield::Zeroed() const {
  Heightfield field = *this;
  field.values.assign(static_cast<size_t>(columns) * rows, 0);
  return field;
}

Heightfield Heightfield::Resampled(const Heightfield& lattice, const Context& context) const {
  const float across = static_cast<float>(columns - 1) / static_cast<float>(lattice.columns - 1);
  const float down = static_cast<float>(rows - 1) / static_cast<float>(lattice.rows - 1);
  Heightfield half = Centered(lattice.columns, rows, 1), result = lattice;
  // A band of rows is transposed, so that both passes run in SIMD lanes.
  static constexpr int kBand = 16;
  context.ParallelRanges(rows, kBand, [&](int begin, int end) {
    std::vector<std::array<float, kBand>> band(columns);
    for (int row = begin; row < end; ++row) {
      for (int i = 0; i < columns; ++i) band[i][row - begin] = At(i, row);
    }
    const auto line = [&](int i) { return band[std::clamp(i, 0, columns - 1)].data(); };
    for (int i = 0; i < half.columns; ++i) {
      std::array<float, kBand> column;
      Interpolate(line, kBand, across * static_cast<float>(i), across, column.data());
      for (int row = begin; row < end; ++row) half.At(i, row) = column[row - begin];
    }
  });
  context.ParallelFor(result.rows, kBand, [&](int row) {
    Interpolate([&](int j) { return &half.At(0, std::clamp(j, 0, rows - 1)); }, half.columns,
                down * static_cast<float>(row), down, &result.At(0, row));
  });
  return result;
}

float Heightfield::SampleCubic(Vec3 p) const {
  const float u = std::clamp((p.x - west) / spacing, 0.0F, static_cast<float>(columns - 1));
  const float v = std::clamp((p.z - north) / spacing, 0.0F, static_cast<float>(rows - 1));
  const int i = std::min(static_cast<int>(u), columns - 2),
            j = std::min(static_cast<int>(v), rows - 2);
  const auto row = [&](int k) {
    const float* at = &values[static_cast<size_t>(std::clamp(k, 0, rows - 1)) * columns];
    return CatmullRom(at[std::max(i - 1, 0)], at[i], at[i + 1], at[std::min(i + 2, columns - 1)],
                      u - static_cast<float>(i));
  };
  return CatmullRom(row(j - 1), row(j), row(j + 1), row(j + 2), v - static_cast<float>(j));
}

void Heightfield::Blur(int passes) {
  std::vector<float> line(columns + 2);
  std::vector<float> blurred(values.size());
  for (int pass = 0; pass < passes; ++pass) {
    for (int row = 0; row < rows; ++row) {
      const int above = std::max(row - 1, 0), below = std::min(row + 1, rows - 1);
      for (int i = 0; i < columns; ++i) line[i + 1] = At(i, above) + 2 * At(i, row) + At(i, below);
      line[0] = line[1];
      line[columns + 1] = line[columns];
      float* out = &blurred[static_cast<size_t>(row) * columns];
      for (int i = 0; i < columns; ++i) out[i] = (line[i] + 2 * line[i + 1] + line[i + 2]) / 16;
    }
    values.swap(blurred);
  }
}

}  // namespace lithogen
