#include "core/ground/distance.h"

namespace lithogen {
namespace {

constexpr float kFar = 1e8F;  // A squared distance in nodes, beyond any lattice.

// The lines of a lattice along one axis.
struct Lines {
  Lines(Int3 size, int axis) {
    const std::array<size_t, 3> counts = {static_cast<size_t>(size.x), static_cast<size_t>(size.y),
                                          static_cast<size_t>(size.z)};
    length = counts[axis];
    for (int lower = 0; lower < axis; ++lower) stride *= counts[lower];
    count = counts[0] * counts[1] * counts[2] / length;
  }
  size_t Start(size_t line) const { return line / stride * stride * length + line % stride; }

  size_t length, count, stride = 1;
};

// The lower envelope of parabolas (Felzenszwalb and Huttenlocher, "Distance Transforms of Sampled
// Functions", 2012).
void SpreadSquares(std::vector<float>& squares, const Lines& lines, const Context& context) {
  context.ParallelRuns(lines.count, 64, [&](size_t begin, size_t end) {
    struct Parabola {
      double apex, height, from;
    };
    std::vector<Parabola> hull;
    for (size_t line = begin; line < end; ++line) {
      float* values = &squares[lines.Start(line)];
      hull.clear();
      for (size_t i = 0; i < lines.length; ++i) {
        Parabola next = {static_cast<double>(i), values[i * lines.stride], -kFar};
        for (; next.height < kFar && !hull.empty(); hull.pop_back(), next.from = -kFar) {
          const Parabola& last = hull.back();
          next.from = (next.height - last.height) / (2 * (next.apex - last.apex)) +
                      (next.apex + last.apex) / 2;
          if (next.from > last.from) break;
        }
        if (next.height < kFar) hull.push_back(next);
      }
      for (size_t i = 0, k = 0; i < lines.length && !hull.empty(); ++i) {
        while (k + 1 < hull.size() && hull[k + 1].from < static_cast<double>(i)) ++k;
        const double away = static_cast<double>(i) - hull[k].apex;
        values[i * lines.stride] = static_cast<float>(away * away + hull[k].height);
      }
    }
  });
}

void ToDistances(std::vector<float>& levels, Int3 size, float spacing, const Context& context) {
  std::array<std::vector<float>, 2> to;  // The outside, and the inside.
  for (const size_t side : {0, 1}) {
    for (const float level : levels) to[side].push_back((level > 0) == (side == 1) ? 0 : kFar);
    for (int axis = 0; axis < 3; ++axis) {
      if (Lines(size, axis).length > 1) SpreadSquares(to[side], Lines(size, axis), context);
    }
  }
  for (size_t i = 0; i < levels.size(); ++i)
    levels[i] = spacing * (levels[i] > 0 ? std::sqrt(to[0][i]) - 0.5F : 0.5F - std::sqrt(to[1][i]));
}

// Adds 1 at each node that a ray along `axis` reaches through more faces one way than the other.
void Vote(const Mesh& mesh, int axis, DenseGrid<float>& votes, const Context& context) {
  const int u = (axis + 1) % 3, v = (axis + 2) % 3;
  const Vec3 last = ToVec3(votes.size) - Splat(1);
  std::vector<int8_t> crossings(votes.values.size());
  for (const Triangle& t : mesh.triangles) {
    context.StopIfCancelled();
    std::array<Vec3, 3> p;
    Box box;
    // No ray runs along the edges of a mesh that is drawn on a grid.
    for (int i = 0; i < 3; ++i)
      box.Add(p[i] = (mesh.positions[t[i]] - votes.origin) / votes.spacing +
                     Vec3{0.0137F, 0.0291F, 0.0419F});
    for (int j = std::max(Floor(box.low[v]) + 1, 0); j <= Floor(std::min(box.high[v], last[v]));
         ++j) {
      for (int i = std::max(Floor(box.low[u]) + 1, 0); i <= Floor(std::min(box.high[u], last[u]));
           ++i) {
        Vec3 at, weights;
        at[u] = static_cast<float>(i);
        at[v] = static_cast<float>(j);
        for (int k = 0; k < 3; ++k)
          weights[k] = Cross(p[(k + 1) % 3] - at, p[(k + 2) % 3] - at)[axis];
        const float sum = weights.x + weights.y + weights.z;
        if (sum == 0 || MinComponent(weights / sum) < 0) continue;
        at[axis] = std::clamp(Dot(weights, {p[0][axis], p[1][axis], p[2][axis]}) / sum + 1, 0.0F,
                              last[axis]);
        crossings[votes.Index(Floor(at))] += sum > 0 ? 1 : -1;
      }
    }
  }
  const Lines lines(votes.size, axis);
  context.ParallelFor(lines.count, 256, [&](size_t line) {
    int winding = 0;
    for (size_t i = 0, node = lines.Start(line); i < lines.length; ++i, node += lines.stride) {
      winding += crossings[node];
      votes.values[node] += winding != 0 ? 1 : 0;
    }
  });
}

}  // namespace

Heightfield DistanceWithin(Heightfield level, const Context& context) {
  ToDistances(level.values, {level.columns, 1, level.rows}, level.spacing, context);
  level.Blur(1);
  return level;
}

DenseGrid<float> DistanceWithin(const Mesh& mesh, const Box& box, float spacing,
                                const Context& context) {
  DenseGrid<float> grid(box.low, spacing, Floor(box.Size() / spacing) + Int3{2, 2, 2});
  // Two rays of three decide, as a hole misleads only the one that passes through it.
  std::ranges::fill(grid.values, -1.5F);
  for (int axis = 0; axis < 3; ++axis) Vote(mesh, axis, grid, context);
  ToDistances(grid.values, grid.size, spacing, context);
  return grid;
}

}  // namespace lithogen
