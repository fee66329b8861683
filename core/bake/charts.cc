#include "core/bake/charts.h"

#include <numeric>

#include "core/base/containers.h"

namespace lithogen {
namespace {

constexpr uint32_t kFree = UINT32_MAX;
constexpr float kMinFacing = 0.66F;  // A texel is stretched by at most the inverse of this ...
constexpr float kMinAdopted = 0.4F;  // ... or of this, where that saves a chart of a few texels.
constexpr float kFewTexels = 60;
constexpr float kWidestShare = 0.07F;  // Of the atlas, from a chart's first triangle.
constexpr int kTrials = 3;             // Triangles that overlap so often stay alone.

class ChartBuilder {
 public:
  ChartBuilder(const Mesh& mesh, std::span<const uint8_t> buried, float texel, int side,
               const Context& context)
      : mesh_(mesh),
        buried_(buried),
        texel_(texel),
        reach_(kWidestShare * texel * static_cast<float>(side)),
        across_(mesh.triangles.size()),
        normals_(across_.size()),
        areas_(across_.size()),
        chart_of_(across_.size(), kFree) {
    const VertexAdjacency fans(mesh);
    context.ParallelFor(across_.size(), 4096, [&](uint32_t i) {
      const Triangle& t = mesh.triangles[i];
      areas_[i] = Length(mesh.AreaNormal(t)) / 2;
      normals_[i] = Normalize(mesh.AreaNormal(t));
      for (int edge = 0; edge < 3; ++edge) {
        across_[i][edge] = i;
        for (const uint32_t other : fans[t[edge]]) {
          if (other != i && buried[other] == buried[i] &&
              std::ranges::count(mesh.triangles[other], t[(edge + 1) % 3]) > 0)
            across_[i][edge] = other;
        }
      }
    });
  }

  std::vector<Chart> Cut(const Context& context) {
    std::vector<uint32_t> free(across_.size());
    std::iota(free.begin(), free.end(), 0);
    for (int trial = 0; !free.empty(); ++trial) {
      const size_t first = charts_.size();
      std::ranges::stable_sort(free, std::greater(), [&](uint32_t t) { return areas_[t]; });
      for (const uint32_t seed : free) {
        if (chart_of_[seed] != kFree) continue;
        context.StopIfCancelled();
        Grow(seed, trial < kTrials);
      }
      if (trial == 0) MergeTinyCharts();
      std::vector<std::vector<uint32_t>> expelled(charts_.size() - first);
      context.ParallelFor(expelled.size(), 16,
                          [&](size_t i) { expelled[i] = OrientChart(first + i); });
      free = Concatenate(expelled, context);
      for (const uint32_t t : free) chart_of_[t] = kFree;
    }
    std::erase_if(charts_, [](const Chart& chart) { return chart.triangles.empty(); });
    return std::move(charts_);
  }

 private:
  void Grow(uint32_t seed, bool spreads) {
    const auto index = static_cast<uint32_t>(charts_.size());
    Chart& chart = charts_.emplace_back();
    // The neighbours steady the axis on rough rock.
    Vec3 axis = normals_[seed] * areas_[seed];
    for (const uint32_t t : across_[seed]) {
      if (spreads && Dot(normals_[t], normals_[seed]) > kMinFacing) axis += normals_[t] * areas_[t];
    }
    axes_.push_back(axis = Normalize(axis, normals_[seed]));
    chart.triangles = {seed};
    chart.buried = buried_[seed] != 0;
    chart_of_[seed] = index;
    const Vec3 start = mesh_.positions[mesh_.triangles[seed][0]];
    for (size_t i = 0; i < chart.triangles.size(); ++i) {
      chart.area += areas_[chart.triangles[i]];
      for (const uint32_t t : across_[chart.triangles[i]]) {
        if (!spreads || chart_of_[t] != kFree || Dot(normals_[t], axis) < kMinFacing ||
            LengthSquared(mesh_.positions[mesh_.triangles[t][0]] - start) > Square(reach_))
          continue;
        chart_of_[t] = index;
        chart.triangles.push_back(t);
      }
    }
  }

  // A gutter would take more room than such a chart does.
  void MergeTinyCharts() {
    const auto is_tiny = [&](uint32_t chart) {
      return charts_[chart].area < kFewTexels * Square(texel_);
    };
    for (int pass = 0; pass < 2; ++pass) {
      for (uint32_t index = 0; index < charts_.size(); ++index) {
        if (!is_tiny(index)) continue;
        std::erase_if(charts_[index].triangles, [&](uint32_t t) {
          float best = kMinAdopted;
          for (const uint32_t other : across_[t]) {
            const float facing = Dot(normals_[t], axes_[chart_of_[other]]);
            if (is_tiny(chart_of_[other]) || facing <= best) continue;
            best = facing;
            chart_of_[t] = chart_of_[other];
          }
          if (chart_of_[t] != index) charts_[chart_of_[t]].triangles.push_back(t);
          return chart_of_[t] != index;
        });
      }
    }
  }

  Box Extent(const Chart& chart) const {
    Box box;
    for (const uint32_t t : chart.triangles) {
      for (const uint32_t v : mesh_.triangles[t]) box.Add(chart.Flatten(mesh_.positions[v]));
    }
    return box;
  }

  // Turns the chart to fill its box best. Returns the triangles that it has given up.
  std::vector<uint32_t> OrientChart(size_t index) {
    constexpr int kTurns = 8;
    Chart& chart = charts_[index];
    if (chart.triangles.empty()) return {};
    const Vec3 axis = axes_[index];
    float seen = 0;
    chart.area = 0;
    for (const uint32_t t : chart.triangles) {
      chart.area += areas_[t];
      seen += areas_[t] * Dot(normals_[t], axis);
    }
    const float stretch = seen > 0 ? std::sqrt(chart.area / seen) : 1;
    const Vec3 first = Perpendicular(axis) * stretch;
    Vec3 best = first;
    float least = kInfinity;
    const auto turn_to = [&](Vec3 right) {
      chart.right = right;
      chart.down = Cross(right, axis);
      chart.box = Extent(chart);
    };
    for (int i = 0; i < kTurns; ++i) {
      const float angle = kPi / 2 * static_cast<float>(i) / kTurns;
      turn_to(first * std::cos(angle) + Cross(axis, first) * std::sin(angle));
      const Vec3 size = chart.box.Size();
      if (size.x * size.y >= least) continue;
      least = size.x * size.y;
      best = size.x >= size.y ? chart.right : chart.down;
    }
    turn_to(best);
    return chart.buried ? std::vector<uint32_t>() : ExpelOverlaps(chart);
  }

  std::vector<uint32_t> ExpelOverlaps(Chart& chart) const {
    constexpr float kWithin = 0.01F;  // Neighbours may both claim their common edge.
    const float step = std::max(0.7F * texel_, chart.box.Size().x / 1024);
    const Int3 size = Floor(chart.box.Size() / step) + Int3{1, 1, 0};
    std::vector<uint8_t> taken(static_cast<size_t>(size.x) * size.y);
    std::vector<uint32_t> expelled, own;
    std::erase_if(chart.triangles, [&](uint32_t t) {
      std::array<Vec3, 3> p;
      Box box;
      for (int i = 0; i < 3; ++i)
        box.Add(p[i] =
                    (chart.Flatten(mesh_.positions[mesh_.triangles[t][i]]) - chart.box.low) / step);
      const float margin = kWithin * Cross(p[2] - p[0], p[1] - p[0]).z;
      const Int3 low = Floor(box.low), high = Clamp(Floor(box.high), {}, size - Int3{1, 1, 0});
      own.clear();
      for (int y = low.y; y <= high.y; ++y) {
        for (int x = low.x; x <= high.x; ++x) {
          const Vec3 at = ToVec3({x, y, 0}) + Vec3{0.5F, 0.5F, 0};
          const auto within = [&](int i) {
            return Cross(at - p[i], p[(i + 1) % 3] - p[i]).z > margin;
          };
          if (within(0) && within(1) && within(2)) own.push_back(y * size.x + x);
        }
      }
      const bool overlaps = std::ranges::any_of(own, [&](uint32_t i) { return taken[i] != 0; });
      if (overlaps) expelled.push_back(t);
      for (const uint32_t i : own) taken[i] |= overlaps ? 0 : 1;
      return overlaps;
    });
    return expelled;
  }

  const Mesh& mesh_;
  const std::span<const uint8_t> buried_;
  const float texel_, reach_;
  std::vector<Triangle> across_;  // The neighbour at each edge, or the triangle itself.
  std::vector<Vec3> normals_;
  std::vector<float> areas_;
  std::vector<uint32_t> chart_of_;
  std::vector<Chart> charts_;
  std::vector<Vec3> axes_;
};

}  // namespace

std::vector<Chart> CutCharts(const Mesh& mesh, std::span<const uint8_t> buried, float texel,
                             int side, const Context& context) {
  return ChartBuilder(mesh, buried, texel, side, context).Cut(context);
}

}  // namespace lithogen
