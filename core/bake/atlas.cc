#include "core/bake/atlas.h"

#include <numeric>

#include "core/bake/charts.h"

namespace lithogen {
namespace {

constexpr float kUsualFill = 0.5F;    // The share of an atlas that charts take.
constexpr float kLeastTexels = 1.5F;  // In a chart that gets a place of its own.
constexpr int kPatches = 16;

// For each column of texels, the rows that a chart and its gutter take.
struct Profile {
  std::vector<int> top, bottom;  // `bottom` is one past the last.
  int height = 0;

  int width() const { return static_cast<int>(top.size()); }
  Profile Turned() const {
    Profile turned = {{bottom.rbegin(), bottom.rend()}, {top.rbegin(), top.rend()}, height};
    for (int& row : turned.top) row = height - row;
    for (int& row : turned.bottom) row = height - row;
    return turned;
  }
};

// In texels from the corner of the chart's profile.
Vec3 InProfile(const Chart& chart, Vec3 p, float texel) {
  return (chart.Flatten(p) - chart.box.low) / texel + Vec3{kGutter, kGutter, 0};
}

Profile ProfileOf(const Chart& chart, const Mesh& mesh, float texel) {
  const Int3 size = Floor(chart.box.Size() / texel + Splat(2 * kGutter + 1));
  Profile profile = {std::vector<int>(size.x, size.y), std::vector<int>(size.x, 0), size.y};
  for (const uint32_t t : chart.triangles) {
    for (int edge = 0; edge < 3; ++edge) {
      Vec3 a = InProfile(chart, mesh.positions[mesh.triangles[t][edge]], texel),
           b = InProfile(chart, mesh.positions[mesh.triangles[t][(edge + 1) % 3]], texel);
      if (a.x > b.x) std::swap(a, b);
      const float run = std::max(b.x - a.x, 1e-6F);
      for (int x = std::max(Floor(a.x - kGutter + 0.5F), 0);
           x <= std::min(Floor(b.x + kGutter - 0.5F), size.x - 1); ++x) {
        const float middle = static_cast<float>(x) + 0.5F;
        const float from = Lerp(a.y, b.y, Saturate((middle - kGutter - a.x) / run)),
                    to = Lerp(a.y, b.y, Saturate((middle + kGutter - a.x) / run));
        profile.top[x] = std::min(profile.top[x], Floor(std::min(from, to) - kGutter + 0.5F));
        profile.bottom[x] = std::max(profile.bottom[x], Floor(std::max(from, to) + kGutter + 0.5F));
      }
    }
  }
  return profile;
}

struct Seat {
  int x = -1, y = 0;  // Without a place of its own, x is negative.
  bool turned = false;
  int width = 0, height = 0;
};

struct Packing {
  float texel = 0;
  std::vector<Seat> seats;
  int rows = 0;
};

// Lets each chart, the tallest first, rise until it meets those before it, where it rises furthest
// (Lévy and others, "Least Squares Conformal Maps", 2002).
Packing Pack(const std::vector<Chart>& charts, const Mesh& mesh, float texel, int side,
             const Context& context) {
  constexpr size_t kTrials = 4'000'000;  // Of places, for all charts.
  std::vector<Profile> profiles(charts.size());
  context.ParallelFor(charts.size(), 64, [&](size_t i) {
    if (!charts[i].buried && charts[i].area >= kLeastTexels * Square(texel))
      profiles[i] = ProfileOf(charts[i], mesh, texel);
  });
  std::vector<uint32_t> order(charts.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](uint32_t i) { return profiles[i].top.empty(); });
  std::ranges::stable_sort(order, std::greater(), [&](uint32_t i) { return profiles[i].height; });
  const int stride =
      std::clamp(static_cast<int>(order.size() * side / kTrials), 1, std::max(side / 64, 1));

  Packing packing = {texel, std::vector<Seat>(charts.size()), 0};
  std::vector<int> horizon(side, kPatchSide);
  for (const uint32_t i : order) {
    context.StopIfCancelled();
    const int width = profiles[i].width();
    if (width > side) return {texel, {}, width * width / side + 1};
    Seat seat = {0, INT32_MAX / 2, false, width, profiles[i].height};
    const std::array<Profile, 2> ways = {profiles[i], profiles[i].Turned()};
    for (int x = static_cast<int>(i) % std::min(stride, side - width + 1); x + width <= side;
         x += stride) {
      for (const bool turned : {false, true}) {
        const std::vector<int>& top = ways[turned ? 1 : 0].top;
        int y = std::max(horizon[x + width / 2] - top[width / 2], 0);
        for (int k = 0; k < width && y < seat.y; ++k) y = std::max(y, horizon[x + k] - top[k]);
        if (y < seat.y) seat = {x, y, turned, width, seat.height};
      }
    }
    for (int k = 0; k < width; ++k)
      horizon[seat.x + k] =
          std::max(horizon[seat.x + k], seat.y + ways[seat.turned ? 1 : 0].bottom[k]);
    packing.seats[i] = seat;
  }
  packing.rows = std::ranges::max(horizon);
  return packing;
}

// The finest packing that fits. As texels widen, more charts go to the patches, so one always does.
Packing Fit(const std::vector<Chart>& charts, const Mesh& mesh, float texel, int side,
            const Context& context) {
  constexpr int kPatientTrials = 5;
  constexpr float kFullEnough = 0.96F;
  Packing best;
  for (int trial = 1;; ++trial) {
    Packing packing = Pack(charts, mesh, texel, side, context);
    const float share = static_cast<float>(packing.rows) / static_cast<float>(side);
    if (share <= 1 && (best.texel == 0 || texel < best.texel)) best = std::move(packing);
    if (best.texel > 0 && (trial >= kPatientTrials || (share <= 1 && share > kFullEnough)))
      return best;
    // Gutters do not shrink with the charts, so the rows fall more slowly than their area.
    texel *=
        std::pow(std::max(share * 1.015F, 0.25F), 0.6F) * (trial >= kPatientTrials ? 1.05F : 1);
  }
}

// Puts each chart that has no seat, shrunk, in the middle of the patch of its brightness.
void SeatOnPatches(const std::vector<Chart>& charts, const Packing& packing, int side, Mesh& mesh,
                   Atlas& atlas) {
  atlas.patch_colors.resize(kPatches);
  std::vector<float> weights(kPatches, 1e-30F);
  for (size_t i = 0; i < charts.size(); ++i) {
    if (packing.seats[i].x >= 0) continue;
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
  const float guess = std::max(static_cast<float>(std::sqrt(area / kUsualFill) / side), 1e-12F);
  const std::vector<Chart> charts = CutCharts(mesh, buried, guess, side, context);
  const Packing packing = Fit(charts, mesh, guess, side, context);

  const size_t count = mesh.triangles.size();
  Atlas atlas = {packing.texel, std::vector<uint32_t>(count), {}, std::vector<uint8_t>(count)};
  mesh.uvs.resize(3 * count);
  context.ParallelFor(charts.size(), 64, [&](uint32_t i) {
    const Seat& seat = packing.seats[i];
    for (const uint32_t t : charts[i].triangles) {
      atlas.chart_of[t] = i;
      for (int c = 0; c < 3; ++c) {
        Vec3 p = InProfile(charts[i], mesh.positions[mesh.triangles[t][c]], packing.texel);
        if (seat.turned) p = ToVec3({seat.width, seat.height, 0}) - p;
        p = (p + ToVec3({seat.x, seat.y, 0})) / static_cast<float>(side);
        mesh.uvs[3 * t + c] = {p.x, p.y};
      }
    }
  });
  SeatOnPatches(charts, packing, side, mesh, atlas);
  return atlas;
}

}  // namespace lithogen
