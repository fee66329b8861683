#include "core/render/irradiance_filter.h"

#include "core/base/containers.h"

namespace lithogen::render {
namespace {

// From 0 to 1: whether two pixels `step` apart show the same surface.
float Likeness(const SurfaceGuide& own, const SurfaceGuide& other, float step) {
  constexpr float kMinCosine = 0.55F;
  constexpr float kMinWeight = 0.02F;  // Thin parts with no like neighbour must be filtered too.
  constexpr float kTolerancePerStep = 0.6F;  // Of the distance from the tangent plane, in pixels.
  if (other.width == 0) return 0;
  const float facing = Larger(Dot(own.normal, other.normal) - kMinCosine, 0) / (1 - kMinCosine);
  const float apart = std::abs(Dot(own.normal, other.place - own.place)) /
                      (own.width * (2 + kTolerancePerStep * step));
  return Larger(facing * Larger(1 - apart, 0), kMinWeight / (step * step));
}

}  // namespace

void FilterIrradiance(std::vector<PixelResult>& pixels, int width, const Context& context) {
  // Of a 3 x 3 kernel whose middle is 1.
  constexpr float kEdgeWeight = 0.63F, kCornerWeight = 0.4F;
  const int height = static_cast<int>(pixels.size() / width);
  std::vector<IndirectLight> filtered;
  Resize(filtered, pixels.size(), context);
  for (int step = 1; 2 * step - 1 <= kFilterReach; step *= 2) {
    context.ParallelFor(height, 8, [&](int y) {
      for (int x = 0; x < width; ++x) {
        const size_t index = static_cast<size_t>(y) * width + x;
        const PixelResult& own = pixels[index];
        if (own.guide.width == 0) continue;
        IndirectLight sum = {own.indirect.radiance * own.indirect.weight,
                             own.indirect.direction * own.indirect.weight, own.indirect.weight};
        float weights = sum.weight;
        for (int i = 0; i < 9; ++i) {
          const int u = x + (i % 3 - 1) * step, v = y + (i / 3 - 1) * step;
          if (i == 4 || u < 0 || u >= width || v < 0 || v >= height) continue;
          const PixelResult& other = pixels[static_cast<size_t>(v) * width + u];
          const float weight = other.indirect.weight * (i % 2 == 0 ? kCornerWeight : kEdgeWeight) *
                               Likeness(own.guide, other.guide, static_cast<float>(step));
          sum.radiance += other.indirect.radiance * weight;
          sum.direction += other.indirect.direction * weight;
          weights += weight;
        }
        if (weights > 0)
          filtered[index] = {sum.radiance / weights, sum.direction / weights, Smaller(weights, 1)};
      }
    });
    context.ParallelFor(pixels.size(), 16384, [&](size_t i) { pixels[i].indirect = filtered[i]; });
  }
}

}  // namespace lithogen::render
