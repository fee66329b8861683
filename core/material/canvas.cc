#include "core/material/canvas.h"

#include <bit>

#include "core/base/containers.h"
#include "core/material/periodic_grid.h"

namespace lithogen {
namespace {

constexpr float kMinRadius = 0.45F;  // In texels. A smaller shape would only tint its texel.
constexpr float kMargin = 1.35F;     // In radii: a brush may reach this far, to fray an outline.
constexpr int kCorners = 6;
constexpr int kRun = 8;  // Texels whose place in a shape is found at once, in SIMD lanes.

// The unit vector `turns` from u, as x and y.
Vec3 Heading(float turns) {
  constexpr int kSteps = 256;
  static const auto table = [] {
    std::array<Vec3, kSteps> headings;
    for (int i = 0; i < kSteps; ++i) {
      const float angle = 2 * kPi * static_cast<float>(i) / kSteps;
      headings[i] = {std::cos(angle), std::sin(angle), 0};
    }
    return headings;
  }();
  return table[Floor(turns * kSteps) & (kSteps - 1)];
}

}  // namespace

Canvas::Canvas(float size, int side, const Random& random, const Context& context)
    : size_(size), side_(side), random_(random), context_(context) {
  Resize(texels_, static_cast<size_t>(side) * side, context);
}

Layer Canvas::Fbm(const FbmParams& noise) {
  // A blotch is about two nodes wide.
  constexpr float kNodesPerBlotch = 2.8F;  // Before rounding down to a power of two.
  const auto nodes = [&](float width) {
    return static_cast<int>(
        std::bit_floor(static_cast<unsigned>(std::max(kNodesPerBlotch * size_ / width, 2.0F))));
  };
  const int octaves =
      std::max(Floor(std::log2(noise.max_wavelength_m / noise.min_wavelength_m) + 1.5F), 1);
  float power = 0;
  for (int octave = 0; octave < octaves; ++octave)
    power += std::pow(noise.persistence, static_cast<float>(2 * octave));
  constexpr float kGain = 2;  // Gives a deviation of a half, once the noise is smoothed.
  float amplitude = kGain / std::sqrt(power);
  int columns = nodes(noise.max_wavelength_m), rows = nodes(noise.max_wavelength_m * noise.stretch);
  PeriodicGrid grid = {std::min(columns, side_), std::min(rows, side_), {}};
  grid.values.resize(static_cast<size_t>(grid.columns) * grid.rows);
  Random random = NextRandom();
  for (int octave = 0;; ++octave, columns *= 2, rows *= 2, amplitude *= noise.persistence) {
    // The last level is not smoothed, and blotches finer than a texel average out within it.
    constexpr float kUnsmoothedGain = 0.62F;  // For each axis.
    const auto fading = [&](int count) {
      return count < side_ ? 1
                           : kUnsmoothedGain *
                                 std::sqrt(static_cast<float>(side_) / static_cast<float>(count));
    };
    if (octave < octaves)
      AddWhiteNoise(grid, amplitude * fading(columns) * fading(rows), random.Seed(), context_);
    if (grid.columns == side_ && grid.rows == side_) return std::move(grid.values);
    grid = Upsample(grid, grid.columns < side_, grid.rows < side_, context_);
  }
}

void Canvas::Scatter(const ScatterParams& scatter, const Brush& brush) {
  constexpr float kPolygonReach = 1.3F;   // In radii, to the furthest corner.
  constexpr float kMinStripWidth = 2.5F;  // In reaches of a shape.
  const Random random = NextRandom();
  const int octaves =
      std::max(Floor(std::log2(scatter.max_width_m / scatter.min_width_m) + 0.5F), 1);
  const float ratio =
      std::pow(scatter.max_width_m / scatter.min_width_m, 1 / static_cast<float>(octaves));
  float radius = scatter.min_width_m / 2;
  for (int octave = 0; octave < octaves; ++octave, radius *= ratio) {
    if (radius * ratio < kMinRadius * texel()) continue;
    // Every other strip is painted at once, and no shape reaches across one.
    const float reach = radius * ratio * scatter.elongation * kMargin * kPolygonReach;
    const int strips = std::clamp<int>(
        std::bit_floor(static_cast<unsigned>(size_ / (kMinStripWidth * reach)) | 1), 1, 8);
    const float strip = size_ / static_cast<float>(strips);
    const float count = scatter.cover * size_ * strip / (kPi * radius * radius * ratio);
    for (const int parity : {0, 1}) {
      context_.ParallelFor((strips + 1 - parity) / 2, 1, [&](int half) {
        const int number = 2 * half + parity;
        Random chance = random.Fork(octave).Fork(number);
        for (int left = Floor(count + chance.Uniform()); left > 0; --left) {
          const float u = size_ * chance.Uniform();
          const float v = strip * (static_cast<float>(number) + chance.Uniform());
          const float own = radius * Lerp(1.0F, ratio, Square(chance.Uniform()));
          Stamp(scatter, u, v, own, chance.Fork(0), brush);
        }
      });
    }
  }
}

void Canvas::Stamp(const ScatterParams& scatter, float u, float v, float radius, Random random,
                   const Brush& brush) {
  const float step = texel();
  constexpr float kMaskFade = 0.6F;  // Shapes thin out within this of the mask's threshold.
  const float variation = Square(random.Uniform());
  if (scatter.mask != nullptr &&
      (*scatter.mask)[Index(Floor(u / step), Floor(v / step))] <
          scatter.threshold + kMaskFade - kMaskFade * std::sqrt(variation))
    return;
  const Vec3 along = Heading(random.Uniform());
  const float length = random.Uniform(1, scatter.elongation);
  BrushSample mark = {0, radius, 0, 0, 0, random.Signed(), random.Signed(), random.Signed()};
  constexpr float kLeanSlope = 0.9F;    // Rise over run.
  constexpr float kSideJitter = 0.36F;  // A share of the angle between two sides.
  // In radii: the least distance of a side from the middle, and how far a corner may stand out.
  constexpr float kMinSideDistance = 0.62F, kCornerOvershoot = 0.3F;
  constexpr float kFadeGain = 1.5F;  // Shapes fade under a radius of 1 / this, in texels.
  const Vec3 slope = Heading(random.Uniform()) * kLeanSlope;
  std::array<Vec3, kCorners> sides;  // A normal, and as z its distance.
  for (int i = 0; i < kCorners && scatter.angularity > 0; ++i) {
    sides[i] = Heading((static_cast<float>(i) + kSideJitter * random.Signed()) / kCorners);
    sides[i].z = radius * random.Uniform(kMinSideDistance, 1);
  }
  // The brush covers an ellipse, whose long axis is `along`. Each row's span solves a quadratic.
  const float bound = kMargin * radius + step / 2,
              faint = Saturate(Square(kFadeGain * radius / step));
  const Vec3 lengthwise = along / length;
  const float a = Square(lengthwise.x) + Square(along.y),
              b = lengthwise.x * lengthwise.y - along.x * along.y;
  const float reach = bound * length * std::sqrt(a);
  for (int row = Floor((v - reach) / step + 0.5F);
       static_cast<float>(row) + 0.5F < (v + reach) / step; ++row) {
    const float dv = (static_cast<float>(row) + 0.5F) * step - v;
    const float middle = u - b * dv / a,
                half = std::sqrt(Larger(a * Square(bound) - Square(dv / length), 0)) / a;
    const int end = Floor((middle + half) / step + 0.5F);
    for (int first = Floor((middle - half) / step + 0.5F); first < end; first += kRun) {
      const float start = (static_cast<float>(first) + 0.5F) * step - u;
      std::array<float, kRun> inside, cover;
      for (int i = 0; i < kRun; ++i) {
        const float du = start + static_cast<float>(i) * step;
        const float x = du * lengthwise.x + dv * lengthwise.y, y = dv * along.x - du * along.y;
        const float round = radius - std::sqrt(x * x + y * y);
        float edge = kCornerOvershoot * radius + round;
        for (const Vec3 side : sides) edge = Smaller(edge, side.z - side.x * x - side.y * y);
        inside[i] = Lerp(round, edge, scatter.angularity);
        cover[i] = faint * Smaller(Larger(0.5F + inside[i] / step, 0), 1);
      }
      for (int i = 0; i < std::min(kRun, end - first); ++i) {
        mark.index = Index(first + i, row);
        mark.inside = inside[i];
        mark.cover = cover[i];
        mark.lean = slope.x * (start + static_cast<float>(i) * step) + slope.y * dv;
        brush(texels_[mark.index], mark);
      }
    }
  }
}

void Canvas::Draw(const StrokeParams& strokes, const Brush& brush) {
  constexpr float kMinScale = 0.4F, kScaleRange = 1.2F;  // Of a stroke's length and width.
  constexpr float kDriftKept = 0.6F;  // The share that carries over to the next joint.
  const Random random = NextRandom();
  const float step = texel();
  for (int number = Floor(strokes.per_square_metre * size_ * size_); number >= 0; --number) {
    if (number % 256 == 0) context_.StopIfCancelled();
    Random chance = random.Fork(number);
    Vec3 at = Vec3{chance.Uniform(), chance.Uniform(), 0} * static_cast<float>(side_);
    const float course = strokes.heading_rad + strokes.spread_rad * chance.Signed();
    const float scale = kMinScale + kScaleRange * Square(chance.Uniform());
    BrushSample mark = {0, 0, 0, 0, 0, chance.Signed(), chance.Signed(), chance.Signed()};
    const auto joints = static_cast<float>(strokes.joints);
    float drift = 0;
    for (int joint = 0; joint < strokes.joints; ++joint) {
      drift = kDriftKept * drift + strokes.wander_rad * chance.Signed();
      const Vec3 way = Heading((course + drift) / (2 * kPi));
      const float run = scale * strokes.length_m / joints / step,
                  most = scale * strokes.width_m / step / 2;
      const Vec3 end = at + way * run;
      const Int3 low = Floor(Min(at, end) - Splat(most + 0.5F)),
                 high = Floor(Max(at, end) + Splat(most + 0.5F));
      for (int row = low.y; row <= high.y; ++row) {
        for (int column = low.x; column <= high.x; ++column) {
          const Vec3 offset = ToVec3({column, row, 0}) + Vec3{0.5F, 0.5F, 0} - at;
          const float along = Dot(offset, way) / run, aside = std::abs(Cross(offset, way).z);
          if (along < 0 || along >= 1 || aside > most + 0.5F) continue;
          mark.lean = (static_cast<float>(joint) + along) / joints;
          const float half = most * Saturate(5 * mark.lean * (1 - mark.lean));
          mark.index = Index(column, row);
          mark.radius = half * step;
          mark.inside = (half - aside) * step;
          mark.cover = Saturate(0.5F + half - aside) - Saturate(0.5F - half - aside);
          brush(texels_[mark.index], mark);
        }
      }
      at = end;
    }
  }
}

void Canvas::DarkenCavities(const CavityParams& params) {
  constexpr float kBlocksInRadius = 1.4F;   // Before their width is rounded down to a power of two.
  constexpr float kMaxBrightening = 0.25F;  // Of a crest, as a share of the strength.
  const float reach = params.radius_m, strength = params.strength;
  // The surroundings are a coarse grid of means, refined again.
  const int block = static_cast<int>(
      std::bit_floor(static_cast<unsigned>(std::max(reach / texel() / kBlocksInRadius, 1.0F))));
  PeriodicGrid around = {std::max(side_ / block, 1), std::max(side_ / block, 1), {}};
  around.values.resize(static_cast<size_t>(around.columns) * around.rows);
  const int shift = std::countr_zero(static_cast<unsigned>(side_ / around.columns));
  const float weight = 1 / static_cast<float>(1 << 2 * shift);
  context_.ParallelFor(around.rows, 8, [&](int coarse) {
    for (int row = coarse << shift; row < (coarse + 1) << shift; ++row) {
      for (int column = 0; column < side_; ++column)
        around.values[coarse * around.columns + (column >> shift)] +=
            weight * texels_[Index(column, row)].height;
    }
  });
  while (around.columns < side_) around = Upsample(around, true, true, context_);
  Paint([&](Texel& texel, const Place& at) {
    const float depth =
        std::clamp((around.values[at.index] - texel.height) * (4 / reach), -kMaxBrightening, 1.0F);
    texel.color = texel.color * (1 - strength * depth);
  });
}

}  // namespace lithogen
