#include "core/geometry/self_intersections.h"

#include <atomic>
#include <bit>
#include <numeric>
#include <optional>

#include "core/base/containers.h"
#include "core/geometry/intersection_candidates.h"

namespace lithogen {
namespace {

constexpr size_t kGrain = 32768;

// The orient3d predicate: six times the signed volume of the tetrahedron. In double precision its
// sign is almost always exact.
double Orientation(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
  const auto from_a = [&](Vec3 p) {
    return std::array{double{p.x} - a.x, double{p.y} - a.y, double{p.z} - a.z};
  };
  const auto u = from_a(b), v = from_a(c), w = from_a(d);
  return w[0] * (u[1] * v[2] - u[2] * v[1]) + w[1] * (u[2] * v[0] - u[0] * v[2]) +
         w[2] * (u[0] * v[1] - u[1] * v[0]);
}

using Sides = std::array<double, 3>;

// The side of the plane of `t` on which each corner of `s` lies. Nothing if `s` does not straddle
// it.
std::optional<Sides> SidesOf(const Mesh& mesh, const Triangle& s, const Triangle& t) {
  const auto& p = mesh.positions;
  Sides sides;
  for (int i = 0; i < 3; ++i) {
    const bool shared = s[i] == t[0] || s[i] == t[1] || s[i] == t[2];
    sides[i] = shared ? 0 : Orientation(p[t[0]], p[t[1]], p[t[2]], p[s[i]]);
  }
  const auto [low, high] = std::ranges::minmax(sides);
  return low < 0 && high > 0 ? std::optional(sides) : std::nullopt;
}

// Whether an edge of `s` goes through the inside of `t`.
bool EdgePiercesTriangle(const Mesh& mesh, const Triangle& s, const Sides& sides,
                         const Triangle& t) {
  const auto& p = mesh.positions;
  const Vec3 a = p[t[0]], b = p[t[1]], c = p[t[2]];
  for (int i = 0; i < 3; ++i) {
    if (sides[i] * sides[(i + 1) % 3] >= 0) continue;
    const Vec3 from = p[s[i]], to = p[s[(i + 1) % 3]];
    const double first = Orientation(from, to, a, b);
    if (first * Orientation(from, to, b, c) > 0 && first * Orientation(from, to, c, a) > 0)
      return true;
  }
  return false;
}

bool TrianglesIntersect(const Mesh& mesh, const Triangle& s, const Triangle& t) {
  const std::optional<Sides> first = SidesOf(mesh, s, t);
  const std::optional<Sides> second = first ? SidesOf(mesh, t, s) : std::nullopt;
  return first && second &&
         (EdgePiercesTriangle(mesh, s, *first, t) || EdgePiercesTriangle(mesh, t, *second, s));
}

// Cubes over a box, `count` along its longest side.
class ColumnGrid {
 public:
  ColumnGrid(const Box& box, float count)
      : low_(box.low),
        scale_(count / std::max(MaxComponent(box.Size()), 1e-20F)),
        size_(Of(box.high) + Int3{1, 1, 1}) {}

  Int3 size() const { return size_; }
  // `p` lies in the box.
  Int3 Of(Vec3 p) const {
    const Vec3 q = (p - low_) * scale_;
    return {static_cast<int>(q.x), static_cast<int>(q.y), static_cast<int>(q.z)};
  }

 private:
  Vec3 low_;
  float scale_;
  Int3 size_;
};

struct Entry {
  Box box;
  Triangle corners;
  uint32_t triangle;
  // A bit for each of x and z along which the triangle starts in an earlier column. If both of a
  // pair do, they have been tested there.
  uint32_t seen;
};

// Sweep and prune over the triangles of one column, sorted by their lowest y. The data is a
// structure of arrays, so that the overlap test vectorises.
class SweepColumn {
 public:
  void Add(const Entry& entry, uint32_t seen) {
    if (count_ + kRun >= triangles_.size()) Grow();
    const Box& box = entry.box;
    const std::array bounds = {box.low.x, box.high.x, box.low.y, box.high.y, box.low.z, box.high.z};
    for (size_t i = 0; i < bounds.size(); ++i) bounds_[i][count_] = bounds[i];
    for (int i = 0; i < 3; ++i) corners_[i][count_] = entry.corners[i];
    seen_[count_] = entry.seen | seen;
    triangles_[count_++] = entry.triangle;
  }

  // Appends the intersecting pairs to `found`, and empties the column.
  void Sweep(const Mesh& mesh, Pairs pairs, std::vector<uint32_t>& found) {
    for (size_t i = 0; i < count_; ++i) {
      for (size_t first = i + 1; first < count_ && bounds_[2][first] <= bounds_[3][i];
           first += kRun) {
        for (uint32_t bits = OverlapMask(i, first, pairs == Pairs::kAll ? 1 : 0); bits != 0;
             bits &= bits - 1) {
          const size_t j = first + std::countr_zero(bits);
          if (j < count_ && TrianglesIntersect(mesh, CornersOf(i), CornersOf(j)))
            found.insert(found.end(), {triangles_[i], triangles_[j]});
        }
      }
    }
    count_ = 0;
  }

 private:
  static constexpr size_t kRun = 8;

  Triangle CornersOf(size_t i) const { return {corners_[0][i], corners_[1][i], corners_[2][i]}; }

  // A bit for each of the kRun triangles from `first` whose box overlaps that of triangle `i`.
  uint32_t OverlapMask(size_t i, size_t first, int max_shared) const {
    static constexpr std::array<uint32_t, kRun> kBits = {1, 2, 4, 8, 16, 32, 64, 128};
    const auto& [west, east, low, high, north, south] = bounds_;
    const Triangle own = CornersOf(i);
    const auto is_own = [&](uint32_t v) {
      return static_cast<int>(v == own[0]) | static_cast<int>(v == own[1]) |
             static_cast<int>(v == own[2]);
    };
    uint32_t bits = 0;
#pragma GCC unroll 1
    for (size_t k = 0; k < kRun; ++k) {
      const size_t j = first + k;
      const float gap = Larger(Larger(Larger(west[i] - east[j], west[j] - east[i]),
                                      Larger(north[i] - south[j], north[j] - south[i])),
                               low[j] - high[i]);
      const int shared = is_own(corners_[0][j]) + is_own(corners_[1][j]) + is_own(corners_[2][j]);
      const int overlaps = static_cast<int>(gap <= 0) &
                           static_cast<int>((seen_[i] & seen_[j]) == 0) &
                           static_cast<int>(shared <= max_shared);
      bits |= kBits[k] & -overlaps;
    }
    return bits;
  }

  void Grow() {
    const size_t size = 2 * triangles_.size() + 16 * kRun;
    for (std::vector<float>& list : bounds_) list.resize(size);
    for (std::vector<uint32_t>& list : corners_) list.resize(size);
    seen_.resize(size);
    triangles_.resize(size);
  }

  size_t count_ = 0;
  std::array<std::vector<float>, 6> bounds_;
  std::array<std::vector<uint32_t>, 3> corners_;
  std::vector<uint32_t> seen_, triangles_;
};

// `triangles` are those that reach into one row of the plan.
std::vector<uint32_t> SearchRow(const Mesh& mesh, const ColumnGrid& cells, int row,
                                std::span<const uint32_t> triangles, Pairs pairs) {
  std::vector<Entry> entries;
  entries.reserve(triangles.size());
  std::vector<uint32_t> starts(cells.size().x + 2), found;
  for (const uint32_t t : triangles) {
    const Box box = BoxOf(mesh, t);
    entries.push_back({box, mesh.triangles[t], t, cells.Of(box.low).z < row ? 1U : 0U});
    for (int x = cells.Of(box.low).x; x <= cells.Of(box.high).x; ++x) ++starts[x + 2];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<std::pair<float, uint32_t>> order(starts.back());
  for (uint32_t i = 0; i < entries.size(); ++i) {
    const Box& box = entries[i].box;
    for (int x = cells.Of(box.low).x; x <= cells.Of(box.high).x; ++x)
      order[starts[x + 1]++] = {box.low.y, i};
  }
  SweepColumn column;
  for (int x = 0; x < cells.size().x; ++x) {
    const std::span own(order.begin() + starts[x], order.begin() + starts[x + 1]);
    std::ranges::sort(own, {}, &std::pair<float, uint32_t>::first);
    for (const auto& [low, i] : own)
      column.Add(entries[i], cells.Of(entries[i].box.low).x < x ? 2 : 0);
    column.Sweep(mesh, pairs, found);
  }
  return found;
}

std::vector<uint32_t> SortedUnique(std::vector<uint32_t> all) {
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

Box BoxOf(const Mesh& mesh, std::span<const uint32_t> triangles, const Context& context) {
  std::vector<Box> parts(triangles.size() / kGrain + 1);
  context.ParallelRanges(triangles.size(), kGrain, [&](size_t begin, size_t end) {
    Box part;
    for (size_t i = begin; i < end; ++i) {
      for (const uint32_t v : mesh.triangles[triangles[i]]) part.Add(mesh.positions[v]);
    }
    parts[begin / kGrain] = part;
  });
  Box box;
  for (const Box& part : parts) box = {Min(box.low, part.low), Max(box.high, part.high)};
  return box;
}

std::vector<uint32_t> SearchInGrid(const Mesh& mesh, std::span<const uint32_t> among,
                                   const ColumnGrid& cells, Pairs pairs, const Context& context) {
  using Rows = std::vector<std::vector<uint32_t>>;
  std::vector<Rows> runs(among.size() / kGrain + 1, Rows(cells.size().z));
  context.ParallelFor(among.size(), kGrain, [&](size_t i) {
    const Triangle& t = mesh.triangles[among[i]];
    const Box own = BoxOf(mesh, among[i]);
    if (t[0] == t[1] || t[1] == t[2] || t[2] == t[0]) return;
    for (int row = cells.Of(own.low).z; row <= cells.Of(own.high).z; ++row)
      runs[i / kGrain][row].push_back(among[i]);
  });
  Rows found(cells.size().z);
  context.ParallelFor(found.size(), 1, [&](int row) {
    for (const Rows& run : runs)
      found[row].insert(found[row].end(), run[row].begin(), run[row].end());
    found[row] = SearchRow(mesh, cells, row, found[row], pairs);
  });
  return Concatenate(found);
}

// Tests the triangles `among` against each other, and lists the intersecting pairs. `count` is how
// many triangles of the mesh lie around them. A mesh that is refined toward a camera crowds a few
// columns, so those are searched by themselves, in a finer grid.
std::vector<uint32_t> Search(const Mesh& mesh, std::span<const uint32_t> among, size_t count,
                             Pairs pairs, const Context& context) {
  constexpr float kTrianglesPerColumn = 40;
  constexpr float kCrowded = 12;  // Triangles across a column.
  constexpr size_t kMinToSplit = 20000, kSamples = 512;
  if (among.empty()) return {};
  const Box box = BoxOf(mesh, among, context);
  const float columns = std::sqrt(static_cast<float>(count) / kTrianglesPerColumn);
  const ColumnGrid cells(box, columns);
  const float small = MaxComponent(box.Size()) / columns / kCrowded;
  const auto is_small = [&](uint32_t t) { return MaxComponent(BoxOf(mesh, t).Size()) < small; };
  size_t small_samples = 0;
  for (size_t i = 0; i < kSamples; ++i)
    small_samples += is_small(among[i * among.size() / kSamples]);
  if (among.size() < kMinToSplit || small_samples < kSamples / 4)
    return SearchInGrid(mesh, among, cells, pairs, context);
  std::vector<uint32_t> large, inner;
  for (const uint32_t t : among) (is_small(t) ? inner : large).push_back(t);
  const Box crowd = BoxOf(mesh, inner, context);
  if (MaxComponent(crowd.Size()) > MaxComponent(box.Size()) / 2)
    return SearchInGrid(mesh, among, cells, pairs, context);
  // Large triangles meet small ones only where they are of about one size.
  std::ranges::copy_if(large, std::back_inserter(inner), [&](uint32_t t) {
    const Box own = BoxOf(mesh, t);
    return own.Touches(crowd) && MaxComponent(own.Size()) < kCrowded * small;
  });
  return Concatenate<std::vector<uint32_t>>({SearchInGrid(mesh, large, cells, pairs, context),
                                             Search(mesh, inner, inner.size(), pairs, context)});
}

}  // namespace

std::vector<uint32_t> AllTriangles(const Mesh& mesh) {
  std::vector<uint32_t> all(mesh.triangles.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

std::vector<uint32_t> FindIntersectingPairs(const Mesh& mesh, Pairs pairs, const Context& context) {
  return Search(mesh, AllTriangles(mesh), mesh.triangles.size(), pairs, context);
}

std::vector<uint32_t> FindSelfIntersections(const Mesh& mesh, Pairs pairs, const Context& context) {
  return SortedUnique(FindIntersectingPairs(mesh, pairs, context));
}

std::vector<uint32_t> FindSelfIntersectionsAmong(const Mesh& mesh, std::span<const uint32_t> among,
                                                 Pairs pairs, const Context& context) {
  return SortedUnique(Search(mesh, among, mesh.triangles.size(), pairs, context));
}

}  // namespace lithogen
