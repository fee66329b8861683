#include "core/geometry/bisection.h"

#include "absl/container/flat_hash_map.h"
#include "core/base/containers.h"

namespace lithogen {
namespace {

constexpr size_t kGrain = 16384;
constexpr uint32_t kNone = UINT32_MAX;
// An active triangle that has no long edge left. It stays active for the caller.
constexpr uint8_t kFinished = 2;

Edge EdgeOf(const Triangle& t, int i) {
  const uint32_t a = t[i], b = t[(i + 1) % 3];
  return {std::min(a, b), std::max(a, b)};
}

// Numbers distinct edges. Each is chained to its higher vertex, which keeps lookups local.
class EdgeTable {
 public:
  // It removes the repeats from `edges`, which must outlive it.
  EdgeTable(std::vector<Edge>& edges, size_t vertices) : edges_(edges), heads_(vertices, kNone) {
    next_.reserve(edges.size());
    for (const Edge edge : edges) {
      if (Find(edge) != kNone) continue;
      edges[next_.size()] = edge;
      next_.push_back(std::exchange(heads_[edge[1]], next_.size()));
    }
    edges.resize(next_.size());
  }

  // The edge's index, or kNone.
  uint32_t Find(Edge edge) const {
    uint32_t i = heads_[edge[1]];
    while (i != kNone && edges_[i][0] != edge[0]) i = next_[i];
    return i;
  }

 private:
  const std::vector<Edge>& edges_;
  std::vector<uint32_t> heads_, next_;
};

// Lists the long edges, each once for every active triangle that has it.
std::vector<Edge> FindLongEdges(const Mesh& mesh, std::vector<uint8_t>& active,
                                const BisectionRules& rules, const Context& context) {
  std::vector<std::vector<Edge>> found(mesh.triangles.size() / kGrain + 1);
  context.ParallelRanges(mesh.triangles.size(), kGrain, [&](size_t begin, size_t end) {
    std::vector<Edge> edges;
    for (size_t t = begin; t < end; ++t) {
      if (active[t] != 1) continue;
      const size_t before = edges.size();
      for (int i = 0; i < 3; ++i) {
        if (const Edge edge = EdgeOf(mesh.triangles[t], i); rules.should_split(edge))
          edges.push_back(edge);
      }
      if (edges.size() == before) active[t] = kFinished;
    }
    found[begin / kGrain] = std::move(edges);
  });
  return Concatenate(found, context);
}

// `middles[i]` is the new vertex on the edge from corner i to the next, or kNone.
void Split(const Mesh& mesh, Triangle t, Triangle middles, std::vector<Triangle>& out) {
  const auto count = 3 - std::ranges::count(middles, kNone);
  if (count == 0) return out.push_back(t);
  if (count == 3) {
    out.insert(out.end(), {{t[0], middles[0], middles[2]},
                           {middles[0], t[1], middles[1]},
                           {middles[2], middles[1], t[2]},
                           middles});
    return;
  }
  while (middles[0] == kNone || middles[2] != kNone) {
    t = {t[1], t[2], t[0]};
    middles = {middles[1], middles[2], middles[0]};
  }
  const uint32_t a = middles[0], b = middles[1];
  const auto& p = mesh.positions;
  if (count == 1) {
    out.insert(out.end(), {{t[0], a, t[2]}, {a, t[1], t[2]}});
  } else if (LengthSquared(p[a] - p[t[2]]) < LengthSquared(p[b] - p[t[0]])) {
    out.insert(out.end(), {{a, t[1], b}, {t[0], a, t[2]}, {a, b, t[2]}});
  } else {
    out.insert(out.end(), {{a, t[1], b}, {t[0], a, b}, {t[0], b, t[2]}});
  }
}

}  // namespace

void Bisect(Mesh& mesh, std::vector<uint8_t>& active, const BisectionRules& rules,
            const Context& context) {
  constexpr int kMaxRounds = 32;  // Each halves the edges, so floats run out first.
  if (active.empty()) active.assign(mesh.triangles.size(), 1);
  for (int round = 0; round < kMaxRounds; ++round) {
    std::vector<Edge> edges = FindLongEdges(mesh, active, rules, context);
    if (edges.empty()) break;
    const auto first = static_cast<uint32_t>(mesh.positions.size());
    const EdgeTable table(edges, first);
    rules.add_vertices(edges);

    std::vector<std::vector<Triangle>> triangles(mesh.triangles.size() / kGrain + 1);
    std::vector<std::vector<uint8_t>> flags(triangles.size());
    context.ParallelRanges(mesh.triangles.size(), kGrain, [&](size_t begin, size_t end) {
      std::vector<Triangle> out;
      std::vector<uint8_t> out_flags;
      out.reserve(2 * (end - begin));
      out_flags.reserve(out.capacity());
      for (size_t t = begin; t < end; ++t) {
        Triangle middles;
        for (int i = 0; i < 3; ++i) {
          const uint32_t found = table.Find(EdgeOf(mesh.triangles[t], i));
          middles[i] = found == kNone ? kNone : first + found;
        }
        Split(mesh, mesh.triangles[t], middles, out);
        while (out_flags.size() < out.size()) out_flags.push_back(active[t]);
      }
      triangles[begin / kGrain] = std::move(out);
      flags[begin / kGrain] = std::move(out_flags);
    });
    mesh.triangles = Concatenate(triangles, context);
    active = Concatenate(flags, context);
  }
  std::ranges::replace(active, kFinished, 1);
}

std::vector<uint32_t> RenumberByFirstUse(Mesh& mesh) {
  std::vector<uint32_t> renamed(mesh.positions.size(), kNone), former;
  former.reserve(renamed.size());
  for (Triangle& t : mesh.triangles) {
    for (uint32_t& v : t) {
      if (renamed[v] == kNone) {
        renamed[v] = former.size();
        former.push_back(v);
      }
      v = renamed[v];
    }
  }
  return former;
}

}  // namespace lithogen
