#include "core/ground/distance.h"

namespace lithogen {
namespace {

// A squared distance, in nodes, that exceeds the size of any grid.
constexpr float kInfiniteDistance = 1e8F;

// Indexes the lines of a grid that run along one axis.
struct GridLines {
  GridLines(Int3 size, int axis) {
    const std::array<size_t, 3> counts = {static_cast<size_t>(size.x), static_cast<size_t>(size.y),
                                          static_cast<size_t>(size.z)};
    length = counts[axis];
    for (int lower = 0; lower < axis; ++lower) stride *= counts[lower];
    count = counts[0] * counts[1] * counts[2] / length;
  }
  size_t Start(size_t line) const { return line / stride * stride * length + line % stride; }

  size_t length, count, stride = 1;
};

// One pass of the exact Euclidean distance transform: replaces the squared distances along each
// line with the lower envelope of their parabolas (Felzenszwalb and Huttenlocher, "Distance
// Transforms of Sampled Functions", 2012).
void DistanceTransform1d(std::vector<float>& squares, const GridLines& lines,
                         const Context& context) {
  context.ParallelRanges(lines.count, 64, [&](size_t begin, size_t end) {
    struct Parabola {
      double apex, height, from;
    };
    std::vector<Parabola> envelope;
    for (size_t line = begin; line < end; ++line) {
      float* values = &squares[lines.Start(line)];
      envelope.clear();
      for (size_t i = 0; i < lines.length; ++i) {
        Parabola next = {static_cast<double>(i), values[i * lines.stride], -kInfiniteDistance};
        for (; next.height < kInfiniteDistance && !envelope.empty();
             envelope.pop_back(), next.from = -kInfiniteDistance) {
          const Parabola& last = envelope.back();
          next.from = (next.height - last.height) / (2 * (next.apex - last.apex)) +
                      (next.apex + last.apex) / 2;
          if (next.from > last.from) break;
        }
        if (next.height < kInfiniteDistance) envelope.push_back(next);
      }
      for (size_t i = 0, k = 0; i < lines.length && !envelope.empty(); ++i) {
        while (k + 1 < envelope.size() && envelope[k + 1].from < static_cast<double>(i)) ++k;
        const double offset = static_cast<double>(i) - envelope[k].apex;
        values[i * lines.stride] = static_cast<float>(offset * offset + envelope[k].height);
      }
    }
  });
}

void ToSignedDistances(std::vector<float>& values, Int3 size, float spacing,
                       const Context& context) {
  // Squared distances to the outside and to the inside.
  std::array<std::vector<float>, 2> squared_to;
  for (const size_t side : {0, 1}) {
    for (const float value : values)
      squared_to[side].push_back((value > 0) == (side == 1) ? 0 : kInfiniteDistance);
    for (int axis = 0; axis < 3; ++axis) {
      if (GridLines(size, axis).length > 1)
        DistanceTransform1d(squared_to[side], GridLines(size, axis), context);
    }
  }
  for (size_t i = 0; i < values.size(); ++i)
    values[i] = spacing * (values[i] > 0 ? std::sqrt(squared_to[0][i]) - 0.5F
                                         : 0.5F - std::sqrt(squared_to[1][i]));
}

// Casts rays along `axis`, and adds 1 at each node whose winding number is not zero: the ray has
// crossed more faces in one direction than in the other.
void AddWindingVotes(const Mesh& mesh, int axis, DenseGrid<float>& votes, const Context& context) {
  const int u = (axis + 1) % 3, v = (axis + 2) % 3;
  const Vec3 last = ToVec3(votes.size) - Splat(1);
  std::vector<int8_t> crossings(votes.values.size());
  for (const Triangle& t : mesh.triangles) {
    context.StopIfCancelled();
    std::array<Vec3, 3> p;
    Box box;
    // The small offset keeps the rays off the edges of a mesh that is aligned with the grid.
    constexpr Vec3 kRayOffset = {0.0137F, 0.0291F, 0.0419F};  // In grid spacings.
    for (int i = 0; i < 3; ++i)
      box.Add(p[i] = (mesh.positions[t[i]] - votes.origin) / votes.spacing + kRayOffset);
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
  const GridLines lines(votes.size, axis);
  context.ParallelFor(lines.count, 256, [&](size_t line) {
    int winding = 0;
    for (size_t i = 0, node = lines.Start(line); i < lines.length; ++i, node += lines.stride) {
      winding += crossings[node];
      votes.values[node] += winding != 0 ? 1 : 0;
    }
  });
}

}  // namespace

Heightfield DistanceWithin(Heightfield field, const Context& context) {
  ToSignedDistances(field.values, {field.columns, 1, field.rows}, field.spacing, context);
  field.Blur(1);
  return field;
}

DenseGrid<float> DistanceWithin(const Mesh& mesh, const Box& box, float spacing,
                                const Context& context) {
  DenseGrid<float> grid(box.low, spacing, Floor(box.Size() / spacing) + Int3{2, 2, 2});
  // A majority of the three rays decides, because a hole misleads only the ray that passes through
  // it.
  constexpr float kMajority = 1.5F;  // In votes.
  std::ranges::fill(grid.values, -kMajority);
  for (int axis = 0; axis < 3; ++axis) AddWindingVotes(mesh, axis, grid, context);
  ToSignedDistances(grid.values, grid.size, spacing, context);
  return grid;
}

}  // namespace lithogen
