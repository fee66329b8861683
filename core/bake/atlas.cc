#include "core/bake/atlas.h"

#include <numeric>

#include "core/bake/charts.h"

namespace lithogen {
namespace {

constexpr float kDefaultFill = 0.5F;  // The fraction of an atlas that charts take.
constexpr float kMinTexels = 1.5F;    // In a chart that gets a place of its own.
constexpr int kPatches = 16;

// For each column of texels, the rows that a chart and its gutter take.
struct ChartOutline {
  std::vector<int> top, bottom;  // `bottom` is one past the last.
  int height = 0;

  int width() const { return static_cast<int>(top.size()); }
  ChartOutline Rotated() const {
    ChartOutline rotated = {{bottom.rbegin(), bottom.rend()}, {top.rbegin(), top.rend()}, height};
    for (int& row : rotated.top) row = height - row;
    for (int& row : rotated.bottom) row = height - row;
    return rotated;
  }
};

// In texels from the corner of the chart's profile.
Vec3 ToOutlineTexels(const Chart& chart, Vec3 p, float texel) {
  return (chart.Flatten(p) - chart.box.low) / texel + Vec3{kGutter, kGutter, 0};
}

ChartOutline OutlineOf(const Chart& chart, const Mesh& mesh, float texel) {
  const Int3 size = Floor(chart.box.Size() / texel + Splat(2 * kGutter + 1));
  ChartOutline outline = {std::vector<int>(size.x, size.y), std::vector<int>(size.x, 0), size.y};
  for (const uint32_t t : chart.triangles) {
    for (int edge = 0; edge < 3; ++edge) {
      Vec3 a = ToOutlineTexels(chart, mesh.positions[mesh.triangles[t][edge]], texel),
           b = ToOutlineTexels(chart, mesh.positions[mesh.triangles[t][(edge + 1) % 3]], texel);
      if (a.x > b.x) std::swap(a, b);
      const float run = std::max(b.x - a.x, 1e-6F);
      for (int x = std::max(Floor(a.x - kGutter + 0.5F), 0);
           x <= std::min(Floor(b.x + kGutter - 0.5F), size.x - 1); ++x) {
        const float middle = static_cast<float>(x) + 0.5F;
        const float from = Lerp(a.y, b.y, Saturate((middle - kGutter - a.x) / run)),
                    to = Lerp(a.y, b.y, Saturate((middle + kGutter - a.x) / run));
        outline.top[x] = std::min(outline.top[x], Floor(std::min(from, to) - kGutter + 0.5F));
        outline.bottom[x] = std::max(outline.bottom[x], Floor(std::max(from, to) + kGutter + 0.5F));
      }
    }
  }
  return outline;
}

struct Placement {
  int x = -1, y = 0;  // Without a place of its own, x is negative.
  bool rotated = false;
  int width = 0, height = 0;
};

struct Packing {
  float texel = 0;
  std::vector<Placement> placements;
  int rows = 0;
};

// Skyline packing, the tallest chart first: the "Tetris" packer of Lévy and others, "Least Squares
// Conformal Maps" (2002).
Packing Pack(const std::vector<Chart>& charts, const Mesh& mesh, float texel, int side,
             const Context& context) {
  constexpr size_t kTrials = 4'000'000;  // Of places, for all charts.
  std::vector<ChartOutline> outlines(charts.size());
  context.ParallelFor(charts.size(), 64, [&](size_t i) {
    if (!charts[i].buried && charts[i].area >= kMinTexels * Square(texel))
      outlines[i] = OutlineOf(charts[i], mesh, texel);
  });
  std::vector<uint32_t> order(charts.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](uint32_t i) { return outlines[i].top.empty(); });
  std::ranges::stable_sort(order, std::greater(), [&](uint32_t i) { return outlines[i].height; });
  const int stride =
      std::clamp(static_cast<int>(order.size() * side / kTrials), 1, std::max(side / 64, 1));

  Packing packing = {texel, std::vector<Placement>(charts.size()), 0};
  std::vector<int> skyline(side, kPatchSide);
  for (const uint32_t i : order) {
    context.StopIfCancelled();
    const int width = outlines[i].width();
    if (width > side) return {texel, {}, width * width / side + 1};
    Placement placement = {0, INT32_MAX / 2, false, width, outlines[i].height};
    const std::array<ChartOutline, 2> ways = {outlines[i], outlines[i].Rotated()};
    for (int x = static_cast<int>(i) % std::min(stride, side - width + 1); x + width <= side;
         x += stride) {
      for (const bool rotated : {false, true}) {
        const std::vector<int>& top = ways[rotated ? 1 : 0].top;
        int y = std::max(skyline[x + width / 2] - top[width / 2], 0);
        for (int k = 0; k < width && y < placement.y; ++k) y = std::max(y, skyline[x + k] - top[k]);
        if (y < placement.y) placement = {x, y, rotated, width, placement.height};
      }
    }
    for (int k = 0; k < width; ++k)
      skyline[placement.x + k] = std::max(skyline[placement.x + k],
                                          placement.y + ways[placement.rotated ? 1 : 0].bottom[k]);
    packing.placements[i] = placement;
  }
  packing.rows = std::ranges::max(skyline);
  return packing;
}

// The finest packing that fits. As texels widen, more charts go to the patches, so one always does.
Packing Fit(const std::vector<Chart>& charts, const Mesh& mesh, float texel, int side,
            const Context& context) {
  constexpr int kCarefulTrials = 5;
  constexpr float kFullEnough = 0.96F;
  Packing best;
  for (int trial = 1;; ++trial) {
    Packing packing = Pack(charts, mesh, texel, side, context);
    const float share = static_cast<float>(packing.rows) / static_cast<float>(side);
    if (share <= 1 && (best.texel == 0 || texel < best.texel)) best = std::move(packing);
    if (best.texel > 0 && (trial >= kCarefulTrials || (share <= 1 && share > kFullEnough)))
      return best;
    // Gutters do not shrink with the charts, so the rows fall more slowly than their area.
    texel *=
        std::pow(std::max(share * 1.015F, 0.25F), 0.6F) * (trial >= kCarefulTrials ? 1.05F : 1);
  }
}

// Shrinks each unplaced chart into the patch that matches its brightness.
void PlaceOnPatches(const std::vector<Chart>& charts, const Packing& packing, int side, Mesh& mesh,
                    Atlas& atlas) {
  atlas.patch_colors.resize(kPatches);
  std::vector<float> weights(kPatches, 1e-30F);
  for (size_t i = 0; i < charts.size(); ++i) {
    if (packing.placements[i].x >= 0) continue;
    const Chart& chart = charts[i];
    Vec3 color;
    for (const uint32_t t : chart.triangles)
      color += mesh.colors[mesh.triangles[t][0]] / static_cast<float>(chart.triangles.size());
    const int patch = std::min(Floor(std::sqrt(Saturate(color.y)) * kPatches), kPatches - 1);
    atlas.patch_colors[patch] += color * chart.area;
    weights[patch] += chart.area;
    const Vec3 middle = Vec3{static_cast<float>(patch) + 0.5F, 0.5F, 0} * kPatchSide;
    for (const uint32_t t : chart.triangles) {
      atlas.on_patch[t] = 1;
      for (int c = 0; c < 3; ++c) {
        const Vec3 within =
            (chart.Flatten(mesh.positions[mesh.triangles[t][c]]) - chart.box.Center()) /
            std::max(chart.box.Size().x, 1e-20F);
        const Vec3 uv = (middle + within) / static_cast<float>(side);
        mesh.uvs[3 * t + c] = {uv.x, uv.y};
      }
    }
  }
  for (int patch = 0; patch < kPatches; ++patch)
    atlas.patch_colors[patch] = atlas.patch_colors[patch] / weights[patch];
}

}  // namespace

Atlas Unwrap(Mesh& mesh, std::span<const uint8_t> buried, int side, const Context& context) {
  double area = 0;
  for (size_t t = 0; t < mesh.triangles.size(); ++t)
    area += buried[t] != 0 ? 0 : Length(mesh.AreaNormal(mesh.triangles[t])) / 2;
  const float guess = std::max(static_cast<float>(std::sqrt(area / kDefaultFill) / side), 1e-12F);
  const std::vector<Chart> charts = CutCharts(mesh, buried, guess, side, context);
  const Packing packing = Fit(charts, mesh, guess, side, context);

  const size_t count = mesh.triangles.size();
  Atlas atlas = {packing.texel, std::vector<uint32_t>(count), {}, std::vector<uint8_t>(count)};
  mesh.uvs.resize(3 * count);
  context.ParallelFor(charts.size(), 64, [&](uint32_t i) {
    const Placement& placement = packing.placements[i];
    for (const uint32_t t : charts[i].triangles) {
      atlas.chart_of[t] = i;
      for (int c = 0; c < 3; ++c) {
        Vec3 p = ToOutlineTexels(charts[i], mesh.positions[mesh.triangles[t][c]], packing.texel);
        if (placement.rotated) p = ToVec3({placement.width, placement.height, 0}) - p;
        p = (p + ToVec3({placement.x, placement.y, 0})) / static_cast<float>(side);
        mesh.uvs[3 * t + c] = {p.x, p.y};
      }
    }
  });
  PlaceOnPatches(charts, packing, side, mesh, atlas);
  return atlas;
}

}  // namespace lithogen
