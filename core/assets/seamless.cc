#include "core/assets/seamless.h"

#include <numeric>
#include <optional>

#include "core/base/color.h"
#include "core/geometry/heightfield.h"
#include "core/material/relief_maps.h"

namespace lithogen {
namespace {

// The wavelengths over about four of `kCells` across a square image, as a function of its texels' x
// and y. `value` takes a texel's index.
template <int kCells, typename Value>
Heightfield LowPass(const SampleImage& image, bool wraps, const Value& value) {
  constexpr int kPadding = 4, kBlurPasses = 2;
  const float cell = static_cast<float>(image.width) / kCells;
  std::array<std::array<double, 2>, size_t{kCells}* kCells> sums = {};
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      auto& [sum, count] = sums[y * kCells / image.height * kCells + x * kCells / image.width];
      sum += value(static_cast<size_t>(y) * image.width + x);
      ++count;
    }
  }
  Heightfield low = Heightfield::Centered(kCells + 2 * kPadding, kCells + 2 * kPadding, cell);
  low.west = low.north = (0.5F - kPadding) * cell;
  const auto fold = [&](int i) {
    return wraps ? (i - kPadding + kCells) % kCells : std::clamp(i - kPadding, 0, kCells - 1);
  };
  for (int i = 0; i < low.columns * low.rows; ++i) {
    const auto [sum, count] = sums[fold(i / low.columns) * kCells + fold(i % low.columns)];
    low.values[i] = static_cast<float>(sum / count);
  }
  low.Blur(kBlurPasses);
  return low;
}

Vec3 PlaceOf(int x, int y) { return ToVec3({x, 0, y}) + Vec3{0.5F, 0, 0.5F}; }

void FlattenSwells(SampleImage& image, const Context& context) {
  const Heightfield low =
      LowPass<16>(image, false, [&](size_t i) { return image.samples[i].height; });
  context.ParallelFor(image.height, 16, [&](int y) {
    for (int x = 0; x < image.width; ++x) {
      MaterialSample& sample = image.At(x, y);
      const Vec3 slope = low.Slope(PlaceOf(x, y), low.spacing / 2) / image.texel;
      sample.height -= low.SampleCubic(PlaceOf(x, y));
      sample.normal = Normalize(sample.normal + Vec3{slope.x, -slope.z, 0} * sample.normal.z);
    }
  });
}

void EvenOutBlotches(SampleImage& image, bool keeps_beds, const Context& context) {
  for (int c = 0; c < 3; ++c) {
    Heightfield gain =
        LowPass<32>(image, true, [&](size_t i) { return image.samples[i].color[c]; });
    const int band = keeps_beds ? gain.columns : static_cast<int>(gain.values.size());
    for (auto first = gain.values.begin(); first != gain.values.end(); first += band) {
      const float mean = std::accumulate(first, first + band, 0.0F) / static_cast<float>(band);
      for (float& value : std::span(first, band)) value = mean / Larger(value, 1e-5F);
    }
    context.ParallelFor(image.height, 16, [&](int y) {
      for (int x = 0; x < image.width; ++x) image.At(x, y).color[c] *= gain.Sample(PlaceOf(x, y));
    });
  }
}

// A broad lean of the normals is a blotch too, under any light from the side.
void EvenOutTilt(SampleImage& image, const Context& context) {
  const auto lean = [&](int axis) {
    return LowPass<32>(image, true, [&](size_t i) { return image.samples[i].normal[axis]; });
  };
  const Heightfield across = lean(0), up = lean(1);
  context.ParallelFor(image.height, 16, [&](int y) {
    for (int x = 0; x < image.width; ++x) {
      Vec3& normal = image.At(x, y).normal;
      const Vec3 mean = {across.Sample(PlaceOf(x, y)), up.Sample(PlaceOf(x, y)), 0};
      normal = Normalize(normal - mean * normal.z, normal);
    }
  });
}

// For each row of `costs`, the column of the cheapest path from the top to the bottom. It may run
// sideways. With `closed`, it ends in the column where it starts.
std::vector<int> CheapestPath(const std::vector<float>& costs, int columns, bool closed) {
  const int rows = static_cast<int>(costs.size()) / columns;
  const auto search = [&](std::optional<int> end) {
    std::vector<float> total(columns, end ? kInfinity : 0);
    if (end) total[*end] = 0;
    std::vector<int> entry(costs.size());  // The column by which the path came into the row.
    for (int y = 0; y < rows; ++y) {
      const float* cost = &costs[static_cast<size_t>(y) * columns];
      int* from = &entry[static_cast<size_t>(y) * columns];
      std::iota(from, from + columns, 0);
      for (int x = 0; x < columns; ++x) total[x] += cost[x];
      for (int i = 1; i < 2 * columns - 1; ++i) {
        const int x = i < columns ? i : 2 * columns - 2 - i, before = i < columns ? x - 1 : x + 1;
        if (total[before] + cost[x] >= total[x]) continue;
        total[x] = total[before] + cost[x];
        from[x] = from[before];
      }
    }
    std::vector<int> path(rows);
    int x = end.value_or(std::ranges::min_element(total) - total.begin());
    for (int y = rows - 1; y >= 0; --y) x = entry[static_cast<size_t>(y) * columns + (path[y] = x)];
    return path;
  };
  const std::vector<int> open = search(std::nullopt);
  return closed ? search(open.back()) : open;
}

MaterialSample Mixed(const MaterialSample& a, const MaterialSample& b, float t) {
  return {Lerp(a.color, b.color, t), Normalize(Lerp(a.normal, b.normal, t), a.normal),
          Lerp(a.roughness, b.roughness, t), Lerp(a.height, b.height, t)};
}

// How much a seam would show at each texel of the overlap. A crack or a shadow on either side
// hides it.
std::vector<float> SeamCosts(const SampleImage& source, int side, const Context& context) {
  constexpr int kBorder = 3;  // In texels. The path leaves room for its feathering.
  constexpr float kHeightWeight = 25, kNormalWeight = 0.5F, kLengthWeight = 0.05F;
  constexpr float kForbidden = 1e3F;
  const int overlap = source.width - side;
  const float metres = source.texel * static_cast<float>(side);
  // Occlusion needs a square, so rows repeat.
  std::vector<float> heights = source.Heights();
  for (size_t i = 0; heights.size() < static_cast<size_t>(source.width) * source.width; ++i)
    heights.push_back(float{heights[i]});
  const std::vector<float> open = HorizonOcclusion(heights, source.width, source.texel, context);
  std::vector<float> costs(static_cast<size_t>(overlap) * source.height, kForbidden);
  context.ParallelFor(source.height, 16, [&](int y) {
    const float* row = &open[static_cast<size_t>(y) * source.width];
    for (int x = kBorder; x < overlap - kBorder; ++x) {
      const MaterialSample &a = source.At(x, y), &b = source.At(x + side, y);
      const float difference = Length(a.color - b.color) / (Luminance(a.color + b.color) + 1e-5F) +
                               kNormalWeight * Length(a.normal - b.normal) +
                               kHeightWeight * std::abs(a.height - b.height) / metres;
      costs[static_cast<size_t>(y) * overlap + x] =
          (kLengthWeight + difference) * Square(Square(Smaller(row[x], row[x + side])));
    }
  });
  return costs;
}

// Makes the image wrap from left to right, and transposes it. `wraps_down` if its rows wrap.
SampleImage WrapAndTranspose(const SampleImage& source, int side, bool wraps_down,
                             const Context& context) {
  constexpr float kFeather = 1.5F;  // In texels.
  const int overlap = source.width - side, rows = source.height;
  const std::vector<int> path = CheapestPath(SeamCosts(source, side, context), overlap, wraps_down);
  SampleImage result = {rows, side, source.texel};
  context.ParallelFor(rows, 16, [&](int y) {
    // The two sides meet at one height, on average along the seam.
    const int reach = overlap / 2;
    float step = 0;
    for (int i = -reach; i <= reach; ++i) {
      const int row = wraps_down ? (y + i + rows) % rows : std::clamp(y + i, 0, rows - 1);
      step += (source.At(path[row], row).height - source.At(path[row] + side, row).height) *
              static_cast<float>(reach + 1 - std::abs(i)) / Square(static_cast<float>(reach + 1));
    }
    for (int x = 0; x < side; ++x) {
      const auto past = static_cast<float>(x - path[y]);
      const float own = SmoothStep(-kFeather, kFeather, past);
      MaterialSample& sample = result.At(y, x) =
          own < 1 ? Mixed(source.At(x + side, y), source.At(x, y), own) : source.At(x, y);
      const float around = 2 * x < side + overlap ? past : past - static_cast<float>(side);
      sample.height += (around == past ? 0.5F - own : 0.5F) * step *
                       SmoothStep(static_cast<float>(overlap), 0, std::abs(around));
    }
  });
  return result;
}

}  // namespace

std::vector<float> SampleImage::Heights() const {
  std::vector<float> heights(samples.size());
  std::ranges::transform(samples, heights.begin(), &MaterialSample::height);
  return heights;
}

std::vector<float> EvenOcclusion(const SampleImage& image, const Context& context) {
  std::vector<float> open = HorizonOcclusion(image.Heights(), image.width, image.texel, context);
  const Heightfield low = LowPass<32>(image, true, [&](size_t i) { return open[i]; });
  const auto mean = static_cast<float>(std::accumulate(open.begin(), open.end(), 0.0) /
                                       static_cast<double>(open.size()));
  context.ParallelFor(image.height, 16, [&](int y) {
    float* row = &open[static_cast<size_t>(y) * image.width];
    for (int x = 0; x < image.width; ++x)
      row[x] = Saturate(row[x] * mean / Larger(low.Sample(PlaceOf(x, y)), 1e-5F));
  });
  return open;
}

SampleImage MakeSeamless(SampleImage source, int side, bool keeps_beds, const Context& context) {
  FlattenSwells(source, context);
  for (const bool wraps_down : {false, true})
    source = WrapAndTranspose(source, side, wraps_down, context);
  for (int pass = 0; pass < 2; ++pass) {
    EvenOutBlotches(source, keeps_beds, context);
    EvenOutTilt(source, context);
  }
  return source;
}

}  // namespace lithogen
