#include "core/geometry/adaptive_mesh.h"

#include <optional>
#include <utility>

#include "core/geometry/mesh.h"

namespace lithogen {
namespace {

constexpr uint32_t kNoVertex = UINT32_MAX;
constexpr int kMaxValence = 12;
constexpr float kMinCosine = 0.8F;  // Between a new triangle and the one that it replaces.
// A new triangle is at least this high, as a fraction of its longest side.
constexpr float kMinAspect = 0.12F;

bool IsCollapsed(const Triangle& t) { return t[0] == t[1] || t[1] == t[2] || t[2] == t[0]; }

// The triangles around a vertex. Each has the corners `ahead` and `behind` after it.
struct Fan {
  int size = 0;
  std::array<uint32_t, kMaxValence> ahead, behind;
  std::array<Vec3, kMaxValence> spokes, normals;  // To `ahead`; times twice the area.
};

class Sweep {
 public:
  Sweep(Mesh& mesh, const VertexAdjacency& adjacency, std::span<const VertexTolerance> tolerances,
        float max_edge)
      : mesh_(mesh),
        adjacency_(adjacency),
        tolerances_(tolerances),
        max_edge_(max_edge),
        merged_(mesh.positions.size(), kNoVertex) {}

  void TryToRemove(uint32_t v) {
    constexpr int kTrials = 2;
    Fan fan;
    // A vertex that others have merged into stays, which bounds the error.
    if (merged_[v] != kNoVertex || !GatherFan(v, fan) || !HasPlainColor(v, fan)) return;
    std::array<float, kMaxValence> costs = Costs(v, fan);
    for (int trial = 0; trial < kTrials; ++trial) {
      float& cost = *std::min_element(costs.begin(), costs.begin() + fan.size);
      if (std::exchange(cost, kInfinity) == kInfinity) return;
      const uint32_t to = fan.ahead[&cost - costs.data()];
      if (!KeepsShape(fan, to) || !KeepsTopology(fan, to)) continue;
      for (const uint32_t t : adjacency_[v]) std::ranges::replace(mesh_.triangles[t], v, to);
      merged_[v] = std::exchange(merged_[to], v);
      return;
    }
  }

 private:
  bool GatherFan(uint32_t v, Fan& fan) const {
    const Vec3 p = mesh_.positions[v];
    for (const uint32_t index : adjacency_[v]) {
      const Triangle& t = mesh_.triangles[index];
      const int corner = static_cast<int>(t[1] == v) + 2 * static_cast<int>(t[2] == v);
      const uint32_t a = t[(corner + 1) % 3], b = t[(corner + 2) % 3];
      if (a == b || a == v || b == v) continue;
      if (fan.size == kMaxValence || tolerances_[a].on_cut != tolerances_[v].on_cut ||
          LengthSquared(mesh_.positions[a] - p) > Square(max_edge_))
        return false;
      fan.ahead[fan.size] = a;
      fan.behind[fan.size] = b;
      fan.spokes[fan.size] = mesh_.positions[a] - p;
      fan.normals[fan.size] = Cross(fan.spokes[fan.size], mesh_.positions[b] - p);
      ++fan.size;
    }
    return fan.size > 3;
  }

  // Whether its neighbours' colours would stand in for its own.
  bool HasPlainColor(uint32_t v, const Fan& fan) const {
    Vec3 mean;
    float weights = 0;
    for (int i = 0; i < fan.size; ++i) {
      const float weight = 1 / (LengthSquared(fan.spokes[i]) + 1e-20F);
      mean += mesh_.colors[fan.ahead[i]] * weight;
      weights += weight;
    }
    return LengthSquared(mesh_.colors[v] * weights - mean) <=
           Square(tolerances_[v].color) * LengthSquared(mean);
  }

  // For each neighbour, its mean squared distance from the planes of the fan, or infinity if that
  // is too much. One that is staying anyway counts less.
  std::array<float, kMaxValence> Costs(uint32_t v, const Fan& fan) const {
    constexpr float kLengthWeight = 1e-3F, kStayingWeight = 0.3F;
    Vec3 squares, products;
    for (int i = 0; i < fan.size; ++i) {
      const Vec3 n = fan.normals[i];
      squares += n * n;
      products += n * Vec3{n.y, n.z, n.x};
    }
    const VertexTolerance own = tolerances_[v];
    const float total = squares.x + squares.y + squares.z;
    std::array<float, kMaxValence> costs;
    for (int i = 0; i < fan.size; ++i) {
      const Vec3 d = fan.spokes[i];
      const uint32_t to = fan.ahead[i];
      const float error = Dot(squares, d * d) + 2 * Dot(products, d * Vec3{d.y, d.z, d.x});
      const bool fits = error <= total * Square(own.distance);
      costs[i] = fits ? (error + kLengthWeight * total * LengthSquared(d)) *
                            (merged_[to] != kNoVertex ? kStayingWeight : 1)
                      : kInfinity;
    }
    return costs;
  }

  bool KeepsShape(const Fan& fan, uint32_t to) const {
    const Vec3 p = mesh_.positions[to];
    for (int i = 0; i < fan.size; ++i) {
      if (fan.ahead[i] == to || fan.behind[i] == to) continue;
      const Vec3 a = mesh_.positions[fan.ahead[i]] - p, b = mesh_.positions[fan.behind[i]] - p,
                 normal = Cross(a, b);
      const float longest =
                      Larger(Larger(LengthSquared(a), LengthSquared(b)), LengthSquared(a - b)),
                  area = LengthSquared(normal), along = Dot(normal, fan.normals[i]);
      if (longest > Square(max_edge_) || area < Square(kMinAspect * longest) ||
          along <= kMinCosine * std::sqrt(area) * Length(fan.normals[i]))
        return false;
    }
    return true;
  }

  // The link condition: the ends share no neighbour but the two across the edge.
  bool KeepsTopology(const Fan& fan, uint32_t to) const {
    int shared = 0, valence = 0;
    for (uint32_t member = to; member != kNoVertex; member = merged_[member]) {
      for (const uint32_t index : adjacency_[member]) {
        const Triangle& t = mesh_.triangles[index];
        if (IsCollapsed(t)) continue;
        const uint32_t next = t[static_cast<int>(t[0] == to) + 2 * static_cast<int>(t[1] == to)];
        ++valence;
        for (int i = 0; i < fan.size; ++i) shared += static_cast<int>(fan.ahead[i] == next);
      }
    }
    return shared == 2 && valence + fan.size - 4 <= kMaxValence;
  }

  Mesh& mesh_;
  const VertexAdjacency& adjacency_;
  const std::span<const VertexTolerance> tolerances_;
  const float max_edge_;

  // For a vertex that stays, the first that has merged into it; for one of those, the next.
  std::vector<uint32_t> merged_;
};

}  // namespace

std::vector<uint32_t> RemoveFlatVertices(Mesh& mesh, std::span<const VertexTolerance> tolerances,
                                         float max_edge, const Context& context) {
  // The order follows from the positions, so a change to the mesh has only local effects. Every
  // other
  // slab along z is swept at once, as a collapse reaches less than half way across one. Within a
  // slab, a checkerboard of columns takes four turns. These widths are in longest edges.
  constexpr float kSlabWidth = 6, kColumnWidth = 2;
  const Vec3 per_cell = Splat(1 / max_edge) / Vec3{kColumnWidth, kColumnWidth, kSlabWidth};
  const Box box = Bounds(mesh);
  const int first_slab = Floor(box.low.z * per_cell.z) & ~1;
  std::vector<std::array<std::vector<uint32_t>, 4>> slabs(Floor(box.high.z * per_cell.z) -
                                                          first_slab + 1);
  std::optional<VertexAdjacency> adjacency;
  Context::Overlap([&] { adjacency.emplace(mesh); },
                   [&] {
                     for (uint32_t v = 0; v < mesh.positions.size(); ++v) {
                       const Int3 cell = Floor(mesh.positions[v] * per_cell);
                       slabs[cell.z - first_slab][(cell.x & 1) + 2 * (cell.y & 1)].push_back(v);
                     }
                   });
  Sweep sweep(mesh, adjacency.value(), tolerances, max_edge);
  for (size_t parity = 0; parity < 2; ++parity) {
    context.ParallelFor((slabs.size() + 1 - parity) / 2, 1, [&](size_t i) {
      for (const std::vector<uint32_t>& turn : slabs[2 * i + parity]) {
        for (const uint32_t v : turn) sweep.TryToRemove(v);
      }
    });
  }
  return Compact(mesh);
}

}  // namespace lithogen
