#include "core/geometry/simplifier.h"

#include <absl/container/inlined_vector.h>

#include <numeric>

#include "core/base/containers.h"
#include "core/geometry/intersection_candidates.h"
#include "core/geometry/self_intersections.h"
#include "core/geometry/vertex_ranges.h"

namespace lithogen {
namespace {

constexpr size_t kGrain = 4096;
constexpr size_t kPartitionSize = 32768;  // Vertices that one thread collapses among.
constexpr size_t kMaxNeighbours = 24;     // More would make fans of slivers.
constexpr float kMinCosine = 0.3F;        // A collapse turns no triangle by more than 72 degrees.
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

struct CollapseCandidate {
  float cost = kInfinity;
  uint32_t from = 0, to = 0;

  auto operator<=>(const CollapseCandidate&) const = default;  // NOLINT(modernize-use-nullptr)
};

using Ring = absl::InlinedVector<uint32_t, 32>;

// What lasts from round to round, for each vertex.
struct VertexState {
  Quadric quadric;
  float max_edge = kInfinity;  // The longest that its collapse may make.
  bool was_rejected = false;   // Its cheapest collapse was invalid, so the next is validated first.
  uint8_t undone = 0;          // How many of its collapses have caused a self-intersection.
};

// One pass of independent collapses: none touches the triangles of another.
class CollapsePass {
 public:
  CollapsePass(Mesh& mesh, std::vector<VertexState>& states, std::span<const uint32_t> state_of,
               double color_weight, bool may_be_open)
      : mesh_(mesh),
        states_(states),
        state_of_(state_of),
        color_weight_(color_weight),
        may_be_open_(may_be_open),
        adjacency_(mesh),
        touched_(mesh.positions.size()) {}

  // Returns the number of collapses made, which is at most `wanted`. Runs of vertices go in
  // parallel, and `shift` moves their borders, where nothing can collapse.
  size_t Run(size_t wanted, size_t shift, const Context& context) {
    const size_t count = mesh_.positions.size();
    std::vector<CollapseCandidate> collapses(count);
    context.ParallelFor(count, kGrain, [&](uint32_t v) {
      if (StateOf(v).max_edge == 0) return;
      collapses[v] = StateOf(v).was_rejected ? CheapestAllowed(v) : Cheapest(v);
    });
    std::vector<float> costs;
    for (size_t v = 0; v < count; v += count / 8192 + 1) {
      if (collapses[v].cost < kInfinity) costs.push_back(collapses[v].cost);
    }
    if (costs.empty()) return 0;
    // The costlier half waits, since cheaper collapses will be unblocked in the next pass.
    std::ranges::nth_element(costs, costs.begin() + std::ssize(costs) / 2);
    const float limit = costs[costs.size() / 2];
    const bool partitioned =
        wanted > count / 2 || (wanted > kPartitionSize && count > 4 * kPartitionSize);
    const size_t partition = partitioned ? kPartitionSize : count + shift;
    std::vector<size_t> made((count + shift + partition - 1) / partition);
    context.ParallelFor(made.size(), 1, [&](size_t i) {
      const size_t begin = std::max(i * partition, shift) - shift,
                   end = std::min((i + 1) * partition - shift, count);
      made[i] = Apply({collapses.data() + begin, collapses.data() + end}, begin, limit,
                      wanted * (end - begin) / count);
    });
    return std::accumulate(made.begin(), made.end(), size_t{0});
  }

  // Reverts the collapses that have caused self-intersections, and returns their number. `before`
  // are the triangles as Run found them.
  size_t UndoIntersections(const std::vector<Triangle>& before, const Context& context) {
    size_t undone = 0;
    const std::vector<uint32_t> all = AllTriangles(mesh_);
    for (auto crossing = FindSelfIntersectionsAmong(mesh_, all, Pairs::kAll, context);
         !crossing.empty();) {
      std::vector<uint32_t> restored;
      for (const uint32_t t : crossing) {
        if (mesh_.triangles[t] == before[t]) continue;
        const auto [to, from] = std::ranges::mismatch(mesh_.triangles[t], before[t]);
        StateOf(*to).quadric.Add(StateOf(*from).quadric, -1);
        StateOf(*from).was_rejected = true;
        ++StateOf(*from).undone;
        for (const uint32_t own : adjacency_[*from]) mesh_.triangles[own] = before[own];
        restored.insert(restored.end(), adjacency_[*from].begin(), adjacency_[*from].end());
        ++undone;
      }
      crossing = FindSelfIntersectionsAmong(
          mesh_, FindNearbyTriangles(mesh_, restored, 0, all, context), Pairs::kAll, context);
    }
    return undone;
  }

 private:
  VertexState& StateOf(uint32_t v) const { return states_[state_of_[v]]; }

  // `collapses` are those of the vertices from `first` on, and only these are touched.
  size_t Apply(std::span<CollapseCandidate> collapses, size_t first, float limit, size_t wanted) {
    const auto is_outside = [&](uint32_t v) { return v - first >= collapses.size(); };
    const auto end = std::remove_if(collapses.begin(), collapses.end(),
                                    [&](const CollapseCandidate& c) { return c.cost > limit; });
    std::sort(collapses.begin(), end);
    size_t made = 0;
    for (const CollapseCandidate& c : std::span(collapses.begin(), end)) {
      if (made == wanted) break;
      if (touched_[c.from] != 0 || is_outside(c.to) || touched_[c.to] != 0) continue;
      const Ring ring = Neighbours(c.from);
      if (std::ranges::any_of(ring, is_outside)) continue;
      if (!IsAllowed(c.from, c.to, ring)) {
        StateOf(c.from).was_rejected = true;
        continue;
      }
      for (const uint32_t v : ring) touched_[v] = 1;
      touched_[c.from] = 1;
      for (const uint32_t t : adjacency_[c.from])
        std::ranges::replace(mesh_.triangles[t], c.from, c.to);
      StateOf(c.to).quadric.Add(StateOf(c.from).quadric);
      ++made;
    }
    return made;
  }

  // The next corner of a triangle. It is branchless, since a branch here would often be
  // mispredicted.
  uint32_t After(uint32_t v, uint32_t triangle) const {
    const Triangle& t = mesh_.triangles[triangle];
    return t[static_cast<int>(t[0] == v) + 2 * static_cast<int>(t[1] == v)];
  }

  Ring Neighbours(uint32_t v) const {
    Ring ring;
    for (const uint32_t t : adjacency_[v]) ring.push_back(After(v, t));
    // At a border, one neighbour follows `v` in no triangle.
    for (size_t i = 0; may_be_open_ && i < adjacency_[v].size(); ++i) {
      const uint32_t before = After(ring[i], adjacency_[v][i]);
      if (std::ranges::count(ring, before) == 0) ring.push_back(before);
    }
    return ring;
  }

  bool IsAllowed(uint32_t from, uint32_t to, const Ring& ring) const {
    const size_t after = ring.size() + adjacency_[to].size() - 4;
    if (after < 3 || after > std::max(kMaxNeighbours, adjacency_[to].size())) return false;
    const auto is_too_far = [&, most = Square(StateOf(from).max_edge)](uint32_t v) {
      return LengthSquared(mesh_.positions[v] - mesh_.positions[to]) > most;
    };
    if (StateOf(from).max_edge < kInfinity && std::ranges::any_of(ring, is_too_far)) return false;
    const size_t borders = ring.size() - adjacency_[from].size();
    const auto has_edge = [&](uint32_t t) {
      return std::ranges::count(mesh_.triangles[t], to) != 0;
    };
    if (borders > 1 || (borders == 1 && std::ranges::count_if(adjacency_[from], has_edge) != 1))
      return false;
    // The link condition: the ends share no neighbour but those across the edge.
    int shared = 0;
    for (const uint32_t v : Neighbours(to)) shared += static_cast<int>(std::ranges::count(ring, v));
    if (shared != (borders == 0 ? 2 : 1)) return false;
    Vec3 around;
    for (const uint32_t i : adjacency_[from]) around += mesh_.AreaNormal(mesh_.triangles[i]);
    return std::ranges::all_of(adjacency_[from], [&](uint32_t i) {
      Triangle t = mesh_.triangles[i];
      if (std::ranges::count(t, to) != 0) return true;
      const Vec3 before = mesh_.AreaNormal(t);
      std::ranges::replace(t, from, to);
      const Vec3 now = Normalize(mesh_.AreaNormal(t), {});
      // A sliver's own normal says little, so it is held to its neighbours'.
      const bool sliver = LengthSquared(before) < 1e-4F * LengthSquared(around);
      return Dot(now, Normalize(sliver ? around : before)) > kMinCosine;
    });
  }

  CollapseCandidate EvaluateCollapse(uint32_t from, const Quadric& quadric, uint32_t to) const {
    const double tint =
        color_weight_ == 0 ? 0 : LengthSquared(mesh_.colors[to] - mesh_.colors[from]);
    const double stretch =
        quadric.area * LengthSquared(mesh_.positions[to] - mesh_.positions[from]);
    const double cost =
        quadric.At(mesh_.positions[to]) + stretch * (kLengthWeight + color_weight_ * tint);
    return {static_cast<float>(cost), from, to};
  }

  CollapseCandidate Cheapest(uint32_t from) const {
    const Quadric& quadric = StateOf(from).quadric;
    CollapseCandidate best;
    for (const uint32_t t : adjacency_[from]) {
      const CollapseCandidate option = EvaluateCollapse(from, quadric, After(from, t));
      const bool is_better = option.cost < best.cost;
      best = {is_better ? option.cost : best.cost, from, is_better ? option.to : best.to};
    }
    return best;
  }

  CollapseCandidate CheapestAllowed(uint32_t from) const {
    const Ring ring = Neighbours(from);
    absl::InlinedVector<CollapseCandidate, 32> options;
    for (const uint32_t to : ring)
      options.push_back(EvaluateCollapse(from, StateOf(from).quadric, to));
    std::sort(options.begin(), options.end());
    int passed_over = StateOf(from).undone;
    for (const CollapseCandidate& option : options) {
      if (IsAllowed(from, option.to, ring) && passed_over-- == 0) return option;
    }
    return {};
  }

  Mesh& mesh_;
  std::vector<VertexState>& states_;
  const std::span<const uint32_t> state_of_;
  const double color_weight_;
  const bool may_be_open_;
  const VertexAdjacency adjacency_;
  std::vector<uint8_t> touched_;
};

std::vector<VertexState> InitialStates(const Mesh& mesh, const Context& context) {
  std::vector<VertexState> states;
  Resize(states, mesh.positions.size(), context);
  VisitByVertexRange(mesh, context, [&](VertexRange range, const Triangle& t) {
    const Vec3 normal = mesh.AreaNormal(t);
    for (const uint32_t v : t) {
      if (range.Holds(v))
        states[v].quadric.Add(Plane::Through(mesh.positions[v], Normalize(normal)), Length(normal));
    }
  });
  return states;
}

}  // namespace

bool Simplify(Mesh& mesh, size_t budget, const Context& context, SimplifyOptions options) {
  std::vector<VertexState> states = InitialStates(mesh, context);
  for (size_t v = 0; options.is_locked && v < states.size(); ++v) {
    if (options.is_locked(mesh.positions[v])) states[v].max_edge = 0;
  }
  std::vector<uint32_t> state_of(states.size());
  std::iota(state_of.begin(), state_of.end(), 0);
  const double color_weight = options.preserve_colors && !mesh.colors.empty() ? kColorWeight : 0;
  for (int round = 0, stalls = 0; mesh.triangles.size() > budget; ++round) {
    const size_t wanted = (mesh.triangles.size() - budget + 1) / 2;
    const std::vector<Triangle> before =
        options.avoid_intersections ? mesh.triangles : std::vector<Triangle>();
    CollapsePass collapses(mesh, states, state_of, color_weight, options.is_locked != nullptr);
    size_t made = collapses.Run(wanted, round % 3 * kPartitionSize / 3, context);
    if (options.avoid_intersections) made -= collapses.UndoIntersections(before, context);
    const std::vector<uint32_t> former = Compact(mesh);
    for (size_t v = 0; v < former.size(); ++v) state_of[v] = state_of[former[v]];
    // Once few collapses are left, they are the ones that wreck the shape.
    constexpr size_t kStalled = 50;
    // A rejected vertex gets a valid candidate only in the next pass, and the last few collapses
    // may each be undone.
    const int max_stalls = options.avoid_intersections && wanted < kStalled ? 30 : 3;
    stalls = 2 * made < wanted && made <= mesh.positions.size() / kStalled ? stalls + 1 : 0;
    if (stalls >= max_stalls) return false;
  }
  return true;
}

std::vector<uint32_t> SimplifyToSize(Mesh& mesh, const std::function<float(Vec3)>& max_edge,
                                     const Context& context) {
  constexpr float kMinGain = 2;    // A vertex stays unless its edges may grow by this factor.
  constexpr size_t kStalled = 40;  // It ends when under one vertex in so many goes in a pass.
  std::vector<VertexState> states = InitialStates(mesh, context);
  context.ParallelFor(states.size(), kGrain, [&](size_t v) {
    // The quadric's area is twice that of the vertex's triangles, or six of its own cells.
    const float wanted = max_edge(mesh.positions[v]);
    states[v].max_edge = Square(wanted / kMinGain) > states[v].quadric.area / 6 ? wanted : 0;
  });
  std::vector<uint32_t> state_of(states.size());
  std::iota(state_of.begin(), state_of.end(), 0);
  for (int round = 0, stalls = 0; stalls < 2; ++round) {
    const size_t made = CollapsePass(mesh, states, state_of, 0, /*may_be_open=*/false)
                            .Run(state_of.size(), round % 3 * kPartitionSize / 3, context);
    const std::vector<uint32_t> former = Compact(mesh);
    for (size_t v = 0; v < former.size(); ++v) state_of[v] = state_of[former[v]];
    state_of.resize(former.size());
    stalls = made <= former.size() / kStalled ? stalls + 1 : 0;
  }
  return state_of;
}

}  // namespace lithogen
