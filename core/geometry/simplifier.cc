#include "core/geometry/simplifier.h"

#include <absl/container/inlined_vector.h>

#include <numeric>

#include "core/base/lists.h"
#include "core/geometry/bands.h"
#include "core/geometry/crossings.h"
#include "core/geometry/suspects.h"

namespace lithogen {
namespace {

constexpr size_t kGrain = 4096;
constexpr size_t kBand = 32768;         // Vertices that one thread collapses among.
constexpr size_t kMostNeighbours = 24;  // More would make fans of slivers.
constexpr float kLeastCosine = 0.3F;    // A collapse turns no triangle by more than 72 degrees.
// A collapse also costs this much of (length x colour change)^2, which keeps bands of colour ...
constexpr double kColorWeight = 0.3;
// ... and this much of length^2, which evens out the triangles on flat faces.
constexpr double kLengthWeight = 1e-4;

// The sum of squared distances to some planes, each weighted by its area.
struct Quadric {
  std::array<double, 10> terms = {};
  double area = 0;

  void Add(const Plane& plane, double weight) {
    const std::array<double, 4> q = {plane.normal.x, plane.normal.y, plane.normal.z, -plane.offset};
    for (int i = 0, k = 0; i < 4; ++i) {
      for (int j = i; j < 4; ++j) terms[k++] += (i == j ? 1 : 2) * weight * q[i] * q[j];
    }
    area += weight;
  }
  void Add(const Quadric& other, double weight = 1) {
    for (size_t k = 0; k < terms.size(); ++k) terms[k] += weight * other.terms[k];
    area += weight * other.area;
  }
  double At(Vec3 p) const {
    const auto& t = terms;
    return p.x * (t[0] * p.x + t[1] * p.y + t[2] * p.z + t[3]) +
           p.y * (t[4] * p.y + t[5] * p.z + t[6]) + p.z * (t[7] * p.z + t[8]) + t[9];
  }
};

struct Collapse {
  float cost = kInfinity;
  uint32_t from = 0, to = 0;

  auto operator<=>(const Collapse&) const = default;  // NOLINT(modernize-use-nullptr)
};

using Ring = absl::InlinedVector<uint32_t, 32>;

// What lasts from round to round, for each vertex.
struct Record {
  Quadric quadric;
  bool wary = false;   // Its cheapest collapse has been refused, so the next is checked beforehand.
  uint8_t undone = 0;  // How many of its collapses have made triangles cross.
};

// One round of collapses, none of which touches the triangles of another.
class Round {
 public:
  Round(Mesh& mesh, std::vector<Record>& records, std::span<const uint32_t> record_of,
        double color_weight)
      : mesh_(mesh),
        records_(records),
        record_of_(record_of),
        color_weight_(color_weight),
        fans_(mesh),
        touched_(mesh.positions.size()) {}

  // Returns the number of collapses made, which is at most `wanted`. Runs of vertices go in
  // parallel, and `shift` moves their borders, where nothing can collapse.
  size_t Run(size_t wanted, size_t shift, const Context& context) {
    const size_t count = mesh_.positions.size();
    std::vector<Collapse> collapses(count);
    context.ParallelFor(count, kGrain, [&](uint32_t v) {
      collapses[v] = RecordOf(v).wary ? CheapestAllowed(v) : Cheapest(v);
    });
    std::vector<float> costs;
    for (size_t v = 0; v < count; v += count / 8192 + 1) {
      if (collapses[v].cost < kInfinity) costs.push_back(collapses[v].cost);
    }
    if (costs.empty()) return 0;
    // The dearer half waits: cheaper collapses will be free again in the next round.
    std::ranges::nth_element(costs, costs.begin() + std::ssize(costs) / 2);
    const float limit = costs[costs.size() / 2];
    const bool banded = wanted > count / 2 || (wanted > kBand && count > 4 * kBand);
    const size_t band = banded ? kBand : count + shift;
    std::vector<size_t> made((count + shift + band - 1) / band);
    context.ParallelFor(made.size(), 1, [&](size_t i) {
      const size_t begin = std::max(i * band, shift) - shift,
                   end = std::min((i + 1) * band - shift, count);
      made[i] = Apply({collapses.data() + begin, collapses.data() + end}, begin, limit,
                      wanted * (end - begin) / count);
    });
    return std::accumulate(made.begin(), made.end(), size_t{0});
  }

  // Takes back the collapses that have made triangles cross, and returns their number. `before`
  // are the triangles as Run found them.
  size_t UndoCrossings(const std::vector<Triangle>& before, const Context& context) {
    size_t undone = 0;
    const std::vector<uint32_t> all = AllTriangles(mesh_);
    for (auto crossing = FindCrossingsAmong(mesh_, all, Pairs::kAll, context); !crossing.empty();) {
      std::vector<uint32_t> restored;
      for (const uint32_t t : crossing) {
        if (mesh_.triangles[t] == before[t]) continue;
        const auto [to, from] = std::ranges::mismatch(mesh_.triangles[t], before[t]);
        RecordOf(*to).quadric.Add(RecordOf(*from).quadric, -1);
        RecordOf(*from).wary = true;
        ++RecordOf(*from).undone;
        for (const uint32_t own : fans_[*from]) mesh_.triangles[own] = before[own];
        restored.insert(restored.end(), fans_[*from].begin(), fans_[*from].end());
        ++undone;
      }
      crossing = FindCrossingsAmong(mesh_, FindAround(mesh_, restored, 0, all, context),
                                    Pairs::kAll, context);
    }
    return undone;
  }

 private:
  Record& RecordOf(uint32_t v) const { return records_[record_of_[v]]; }

  // `collapses` are those of the vertices from `first` on, and only these are touched.
  size_t Apply(std::span<Collapse> collapses, size_t first, float limit, size_t wanted) {
    const auto is_outside = [&](uint32_t v) { return v - first >= collapses.size(); };
    const auto end = std::remove_if(collapses.begin(), collapses.end(),
                                    [&](const Collapse& c) { return c.cost > limit; });
    std::sort(collapses.begin(), end);
    size_t made = 0;
    for (const Collapse& c : std::span(collapses.begin(), end)) {
      if (made == wanted) break;
      if (touched_[c.from] != 0 || is_outside(c.to) || touched_[c.to] != 0) continue;
      const Ring ring = Neighbours(c.from);
      if (std::ranges::any_of(ring, is_outside)) continue;
      if (!IsAllowed(c.from, c.to, ring)) {
        RecordOf(c.from).wary = true;
        continue;
      }
      for (const uint32_t v : ring) touched_[v] = 1;
      touched_[c.from] = 1;
      for (const uint32_t t : fans_[c.from]) std::ranges::replace(mesh_.triangles[t], c.from, c.to);
      RecordOf(c.to).quadric.Add(RecordOf(c.from).quadric);
      ++made;
    }
    return made;
  }

  // The next corner of a triangle. It has no branch, which would be a guess.
  uint32_t After(uint32_t v, uint32_t triangle) const {
    const Triangle& t = mesh_.triangles[triangle];
    return t[static_cast<int>(t[0] == v) + 2 * static_cast<int>(t[1] == v)];
  }

  Ring Neighbours(uint32_t v) const {
    Ring ring;
    for (const uint32_t t : fans_[v]) ring.push_back(After(v, t));
    return ring;
  }

  bool IsAllowed(uint32_t from, uint32_t to, const Ring& ring) const {
    const size_t after = ring.size() + fans_[to].size() - 4;
    if (after < 3 || after > std::max(kMostNeighbours, fans_[to].size())) return false;
    // The link condition: the ends share no neighbour but the two across the edge.
    int shared = 0;
    for (const uint32_t v : Neighbours(to)) shared += static_cast<int>(std::ranges::count(ring, v));
    if (shared != 2) return false;
    Vec3 around;
    for (const uint32_t i : fans_[from]) around += mesh_.AreaNormal(mesh_.triangles[i]);
    return std::ranges::all_of(fans_[from], [&](uint32_t i) {
      Triangle t = mesh_.triangles[i];
      if (std::ranges::count(t, to) != 0) return true;
      const Vec3 before = mesh_.AreaNormal(t);
      std::ranges::replace(t, from, to);
      const Vec3 now = Normalize(mesh_.AreaNormal(t), {});
      // A sliver's own normal says little, so it is held to its neighbours'.
      const bool sliver = LengthSquared(before) < 1e-4F * LengthSquared(around);
      return Dot(now, Normalize(sliver ? around : before)) > kLeastCosine;
    });
  }

  Collapse Priced(uint32_t from, const Quadric& quadric, uint32_t to) const {
    const double tint =
        color_weight_ == 0 ? 0 : LengthSquared(mesh_.colors[to] - mesh_.colors[from]);
    const double stretch =
        quadric.area * LengthSquared(mesh_.positions[to] - mesh_.positions[from]);
    const double cost =
        quadric.At(mesh_.positions[to]) + stretch * (kLengthWeight + color_weight_ * tint);
    return {static_cast<float>(cost), from, to};
  }

  Collapse Cheapest(uint32_t from) const {
    const Quadric& quadric = RecordOf(from).quadric;
    Collapse best;
    for (const uint32_t t : fans_[from]) {
      const Collapse option = Priced(from, quadric, After(from, t));
      const bool is_better = option.cost < best.cost;
      best = {is_better ? option.cost : best.cost, from, is_better ? option.to : best.to};
    }
    return best;
  }

  Collapse CheapestAllowed(uint32_t from) const {
    const Ring ring = Neighbours(from);
    absl::InlinedVector<Collapse, 32> options;
    for (const uint32_t to : ring) options.push_back(Priced(from, RecordOf(from).quadric, to));
    std::sort(options.begin(), options.end());
    int passed_over = RecordOf(from).undone;
    for (const Collapse& option : options) {
      if (IsAllowed(from, option.to, ring) && passed_over-- == 0) return option;
    }
    return {};
  }

  Mesh& mesh_;
  std::vector<Record>& records_;
  const std::span<const uint32_t> record_of_;
  const double color_weight_;
  const VertexFans fans_;
  std::vector<uint8_t> touched_;
};

}  // namespace

bool Simplify(Mesh& mesh, size_t budget, const Context& context, Care care) {
  std::vector<Record> records;
  Resize(records, mesh.positions.size(), context);
  VisitByBand(mesh, context, [&](Band band, const Triangle& t) {
    const Vec3 normal = mesh.AreaNormal(t);
    for (const uint32_t v : t) {
      if (band.Holds(v))
        records[v].quadric.Add(Plane::Through(mesh.positions[v], Normalize(normal)),
                               Length(normal));
    }
  });
  std::vector<uint32_t> record_of(records.size());
  std::iota(record_of.begin(), record_of.end(), 0);
  const double color_weight = care.colors && !mesh.colors.empty() ? kColorWeight : 0;
  for (int round = 0, stalls = 0; mesh.triangles.size() > budget; ++round) {
    const size_t wanted = (mesh.triangles.size() - budget + 1) / 2;
    const std::vector<Triangle> before = care.apart ? mesh.triangles : std::vector<Triangle>();
    Round collapses(mesh, records, record_of, color_weight);
    size_t made = collapses.Run(wanted, round % 3 * kBand / 3, context);
    if (care.apart) made -= collapses.UndoCrossings(before, context);
    const std::vector<uint32_t> former = Compact(mesh);
    for (size_t v = 0; v < former.size(); ++v) record_of[v] = record_of[former[v]];
    // Once few collapses are left, they are the ones that wreck the shape.
    constexpr size_t kStalled = 50;
    // A vertex takes a round to grow wary, and the last few collapses may each be undone.
    const int most_stalls = care.apart && wanted < kStalled ? 30 : 3;
    stalls = 2 * made < wanted && made <= mesh.positions.size() / kStalled ? stalls + 1 : 0;
    if (stalls >= most_stalls) return false;
  }
  return true;
}

}  // namespace lithogen
