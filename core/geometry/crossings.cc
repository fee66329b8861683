#include "core/geometry/crossings.h"

#include <numeric>

#include "core/base/lists.h"

namespace lithogen {
namespace {

constexpr size_t kGrain = 32768;

Box BoxOf(const Mesh& mesh, uint32_t triangle) {
  const Triangle& t = mesh.triangles[triangle];
  const Vec3 a = mesh.positions[t[0]], b = mesh.positions[t[1]], c = mesh.positions[t[2]];
  return {Min(Min(a, b), c), Max(Max(a, b), c)};
}

// Six times the volume of the tetrahedron, in double precision, where its sign is next to exact.
double Orientation(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
  const auto from_a = [&](Vec3 p) {
    return std::array{double{p.x} - a.x, double{p.y} - a.y, double{p.z} - a.z};
  };
  const auto u = from_a(b), v = from_a(c), w = from_a(d);
  return w[0] * (u[1] * v[2] - u[2] * v[1]) + w[1] * (u[2] * v[0] - u[0] * v[2]) +
         w[2] * (u[0] * v[1] - u[1] * v[0]);
}

// Whether an edge of `s` goes through the inside of `t`.
bool Pierces(const Mesh& mesh, const Triangle& s, const Triangle& t) {
  const auto& p = mesh.positions;
  const Vec3 a = p[t[0]], b = p[t[1]], c = p[t[2]];
  std::array<double, 3> sides;
  for (int i = 0; i < 3; ++i) {
    const bool shared = s[i] == t[0] || s[i] == t[1] || s[i] == t[2];
    sides[i] = shared ? 0 : Orientation(a, b, c, p[s[i]]);
  }
  for (int i = 0; i < 3; ++i) {
    if (sides[i] * sides[(i + 1) % 3] >= 0) continue;
    const Vec3 from = p[s[i]], to = p[s[(i + 1) % 3]];
    const double first = Orientation(from, to, a, b);
    if (first * Orientation(from, to, b, c) > 0 && first * Orientation(from, to, c, a) > 0)
      return true;
  }
  return false;
}

// Cubes over a box, `count` along its longest side.
class Cells {
 public:
  Cells(const Box& box, float count)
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
  // A bit for each of x and z along which it began in an earlier shaft. If both of a pair did,
  // they have met there.
  uint32_t seen;
};

// `shaft` holds the triangles over one cell of the plan, from the lowest up.
void Sweep(const Mesh& mesh, std::span<const Entry> shaft, Pairs pairs,
           std::vector<uint32_t>& found) {
  for (size_t i = 0; i < shaft.size(); ++i) {
    const Entry& a = shaft[i];
    for (size_t j = i + 1; j < shaft.size() && shaft[j].box.low.y <= a.box.high.y; ++j) {
      const Entry& b = shaft[j];
      const float gap = Larger(Larger(a.box.low.x - b.box.high.x, b.box.low.x - a.box.high.x),
                               Larger(a.box.low.z - b.box.high.z, b.box.low.z - a.box.high.z));
      int shared = 0;
      for (const uint32_t v : a.corners) {
        for (const uint32_t w : b.corners) shared += static_cast<int>(v == w);
      }
      if ((static_cast<int>(gap > 0) | static_cast<int>((a.seen & b.seen) != 0) |
           static_cast<int>(shared > static_cast<int>(pairs == Pairs::kAll))) != 0)
        continue;
      if (Pierces(mesh, a.corners, b.corners) || Pierces(mesh, b.corners, a.corners))
        found.insert(found.end(), {a.triangle, b.triangle});
    }
  }
}

// `triangles` are those that reach into one row of the plan.
std::vector<uint32_t> SearchRow(const Mesh& mesh, const Cells& cells, int row,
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
  std::vector<Entry> shaft;
  for (int x = 0; x < cells.size().x; ++x) {
    const std::span own(order.begin() + starts[x], order.begin() + starts[x + 1]);
    std::ranges::sort(own, {}, &std::pair<float, uint32_t>::first);
    shaft.clear();
    for (const auto& [low, i] : own) {
      shaft.push_back(entries[i]);
      shaft.back().seen |= cells.Of(entries[i].box.low).x < x ? 2 : 0;
    }
    Sweep(mesh, shaft, pairs, found);
  }
  return found;
}

std::vector<uint32_t> EachOnce(std::vector<uint32_t> all) {
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

// Tries the triangles for which `is_tried` holds against each other, and lists them two by two.
template <typename IsTried>
std::vector<uint32_t> Search(const Mesh& mesh, const Box& box, Pairs pairs, const Context& context,
                             const IsTried& is_tried) {
  constexpr float kTrianglesInShaft = 40;
  const Cells cells(box, std::sqrt(static_cast<float>(mesh.triangles.size()) / kTrianglesInShaft));
  using Rows = std::vector<std::vector<uint32_t>>;
  std::vector<Rows> runs(mesh.triangles.size() / kGrain + 1, Rows(cells.size().z));
  context.ParallelFor(mesh.triangles.size(), kGrain, [&](size_t i) {
    const Triangle& t = mesh.triangles[i];
    const Box own = BoxOf(mesh, i);
    if (t[0] == t[1] || t[1] == t[2] || t[2] == t[0] || !is_tried(own)) return;
    for (int row = cells.Of(own.low).z; row <= cells.Of(own.high).z; ++row)
      runs[i / kGrain][row].push_back(i);
  });
  Rows found(cells.size().z);
  context.ParallelFor(found.size(), 1, [&](int row) {
    for (const Rows& run : runs)
      found[row].insert(found[row].end(), run[row].begin(), run[row].end());
    found[row] = SearchRow(mesh, cells, row, found[row], pairs);
  });
  return Joined(found);
}

}  // namespace

std::vector<uint32_t> FindCrossingPairs(const Mesh& mesh, Pairs pairs, const Context& context) {
  if (mesh.triangles.empty()) return {};
  return Search(mesh, Bounds(mesh), pairs, context, [](const Box&) { return true; });
}

std::vector<uint32_t> FindCrossings(const Mesh& mesh, Pairs pairs, const Context& context) {
  return EachOnce(FindCrossingPairs(mesh, pairs, context));
}

std::vector<uint32_t> FindCrossingsAround(const Mesh& mesh, std::span<const uint32_t> changed,
                                          Pairs pairs, const Context& context) {
  if (changed.empty()) return {};
  const Box box = Bounds(mesh);
  const Cells cells(box,
                    std::min(std::sqrt(static_cast<float>(mesh.triangles.size())) / 4, 320.0F));
  const Int3 size = cells.size();
  std::vector<uint8_t> marks(static_cast<size_t>(size.x) * size.y * size.z);
  const auto any_row = [&](const Box& own, const auto& holds) {
    const Int3 low = cells.Of(own.low), high = cells.Of(own.high);
    for (int z = low.z; z <= high.z; ++z) {
      for (int y = low.y; y <= high.y; ++y) {
        const size_t first = (static_cast<size_t>(z) * size.y + y) * size.x + low.x;
        if (holds(std::span(marks).subspan(first, high.x - low.x + 1))) return true;
      }
    }
    return false;
  };
  for (const uint32_t t : changed) {
    any_row(BoxOf(mesh, t), [](std::span<uint8_t> row) {
      std::ranges::fill(row, 1);
      return false;
    });
  }
  return EachOnce(Search(mesh, box, pairs, context, [&](const Box& own) {
    return any_row(own,
                   [](std::span<uint8_t> row) { return std::ranges::find(row, 1) != row.end(); });
  }));
}

}  // namespace lithogen
