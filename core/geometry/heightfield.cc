#include "core/geometry/heightfield.h"

namespace lithogen {

namespace {

// The value `place` samples along a line of `count`, which are `stride` apart. The new samples are
// `step` apart.
float Interpolate(const float* line, ptrdiff_t stride, int count, float place, float step) {
  const auto at = [&](int i) { return line[stride * std::clamp(i, 0, count - 1)]; };
  const int i = Floor(place);
  if (step > 1.2F) {
    float sum = 0, weights = 0;
    for (int j = Floor(place - step) + 1; j <= Floor(place + step); ++j) {
      const float weight = step - std::abs(static_cast<float>(j) - place);
      sum += weight * at(j);
      weights += weight;
    }
    return sum / weights;
  }
  const float t = place - static_cast<float>(i), a = at(i - 1), b = at(i), c = at(i + 1),
              d = at(i + 2);
  const float cubic =
      b + 0.5F * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
  return std::clamp(cubic, std::min(b, c), std::max(b, c));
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
  context.ParallelFor(rows, 16, [&](int row) {
    for (int i = 0; i < half.columns; ++i) {
      half.At(i, row) = Interpolate(&values[static_cast<size_t>(row) * columns], 1, columns,
                                    across * static_cast<float>(i), across);
    }
  });
  context.ParallelFor(result.rows, 16, [&](int row) {
    for (int i = 0; i < half.columns; ++i)
      result.At(i, row) =
          Interpolate(&half.values[i], half.columns, rows, down * static_cast<float>(row), down);
  });
  return result;
}

float Heightfield::SampleCubic(Vec3 p) const {
  const float u = std::clamp((p.x - west) / spacing, 0.0F, static_cast<float>(columns - 1));
  const float v = std::clamp((p.z - north) / spacing, 0.0F, static_cast<float>(rows - 1));
  const int i = std::min(static_cast<int>(u), columns - 2),
            j = std::min(static_cast<int>(v), rows - 2);
  const auto spline = [](float a, float b, float c, float d, float t) {
    return b + 0.5F * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
  };
  const auto row = [&](int k) {
    const float* at = &values[static_cast<size_t>(std::clamp(k, 0, rows - 1)) * columns];
    return spline(at[std::max(i - 1, 0)], at[i], at[i + 1], at[std::min(i + 2, columns - 1)],
                  u - static_cast<float>(i));
  };
  return spline(row(j - 1), row(j), row(j + 1), row(j + 2), v - static_cast<float>(j));
}

void Heightfield::Blur(int passes) {
  std::vector<float> line(columns);
  std::vector<float> blurred(values.size());
  for (int pass = 0; pass < passes; ++pass) {
    for (int row = 0; row < rows; ++row) {
      const int above = std::max(row - 1, 0), below = std::min(row + 1, rows - 1);
      for (int i = 0; i < columns; ++i) line[i] = At(i, above) + 2 * At(i, row) + At(i, below);
      for (int i = 0; i < columns; ++i) {
        blurred[static_cast<size_t>(row) * columns + i] =
            (line[std::max(i - 1, 0)] + 2 * line[i] + line[std::min(i + 1, columns - 1)]) / 16;
      }
    }
    values.swap(blurred);
  }
}

}  // namespace lithogen
