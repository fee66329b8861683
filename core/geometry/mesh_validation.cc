#include "core/geometry/mesh_validation.h"

#include <bit>

#include "core/base/containers.h"
#include "core/base/random.h"
#include "core/geometry/vertex_ranges.h"

namespace lithogen {
namespace {

// In double precision, where the products of differences of floats lose next to nothing.
bool IsFlat(const Mesh& mesh, const Triangle& t) {
  std::array<double, 3> u, v;
  for (int axis = 0; axis < 3; ++axis) {
    u[axis] = double{mesh.positions[t[1]][axis]} - mesh.positions[t[0]][axis];
    v[axis] = double{mesh.positions[t[2]][axis]} - mesh.positions[t[0]][axis];
  }
  return u[1] * v[2] == u[2] * v[1] && u[2] * v[0] == u[0] * v[2] && u[0] * v[1] == u[1] * v[0];
}

// The vertices that lie on an earlier one. Each task takes some of the values that z has.
std::vector<uint32_t> CoincidentVertices(const Mesh& mesh, const Context& context) {
  constexpr uint32_t kEmpty = UINT32_MAX;
  const Box box = Bounds(mesh);
  const size_t slabs = mesh.positions.size() / 32768 + 1;
  const float scale = static_cast<float>(slabs) / std::max(box.Size().z, 1e-20F);
  std::vector<std::vector<uint32_t>> members(slabs + 1), found(slabs + 1);
  for (uint32_t v = 0; v < mesh.positions.size(); ++v) {
    const float place =
        Smaller(Larger((mesh.positions[v].z - box.low.z) * scale, 0), static_cast<float>(slabs));
    members[static_cast<size_t>(place)].push_back(v);
  }
  context.ParallelFor(members.size(), 1, [&](size_t slab) {
    std::vector<uint32_t> table(std::bit_ceil(3 * members[slab].size() + 1), kEmpty);
    for (const uint32_t v : members[slab]) {
      const Vec3 p = mesh.positions[v] + Vec3{};  // Adding zero turns -0 into 0.
      const uint64_t hash = std::bit_cast<uint32_t>(p.x) * 0x9e3779b97f4a7c15 +
                            std::bit_cast<uint32_t>(p.y) * 0xc2b2ae3d27d4eb4f +
                            std::bit_cast<uint32_t>(p.z) * 0xd6e8feb86659fd93;
      size_t slot = (hash >> 32) & (table.size() - 1);
      while (table[slot] != kEmpty && mesh.positions[table[slot]] != p)
        slot = (slot + 1) & (table.size() - 1);
      if (table[slot] != kEmpty) found[slab].push_back(v);
      table[slot] = v;
    }
  });
  return Concatenate(found);
}

// The corner `corner` of each triangle that has no area.
std::vector<uint32_t> FlatCorners(const Mesh& mesh, int corner, const Context& context) {
  constexpr size_t kGrain = 32768;
  std::vector<std::vector<uint32_t>> found(mesh.triangles.size() / kGrain + 1);
  context.ParallelFor(mesh.triangles.size(), kGrain, [&](size_t t) {
    if (IsFlat(mesh, mesh.triangles[t])) found[t / kGrain].push_back(mesh.triangles[t][corner]);
  });
  return Concatenate(found);
}

}  // namespace

void FixDegeneracies(Mesh& mesh, const Context& context) {
  constexpr int kRounds = 16;  // One round nearly always does it.
  Random random(0);
  for (int round = 0; round < kRounds; ++round) {
    std::vector<std::vector<uint32_t>> kinds(2);
    context.ParallelFor(2, 1, [&](size_t kind) {
      kinds[kind] =
          kind == 0 ? CoincidentVertices(mesh, context) : FlatCorners(mesh, round % 3, context);
    });
    const std::vector<uint32_t> faulty = Concatenate(kinds);
    if (faulty.empty()) return;
    const Box box = Bounds(mesh);
    const float nudge = 0x1p-20F * MaxComponent(Max(Abs(box.low), Abs(box.high)));
    for (const uint32_t v : faulty) mesh.positions[v] += random.InBall() * nudge;
  }
}

MeshDefects FindDefects(const Mesh& mesh) {
  MeshDefects faults;
  for (const Vec3 p : mesh.positions) faults.not_finite += std::isfinite(p.x + p.y + p.z) ? 0 : 1;
  faults.coincident_vertices = CoincidentVertices(mesh, Context()).size();
  const VertexAdjacency fans(mesh);
  const auto uses = [&](uint32_t from, uint32_t to) {
    return std::ranges::count_if(fans[from], [&](uint32_t i) {
      const Triangle& t = mesh.triangles[i];
      return t[(std::ranges::find(t, from) - t.begin() + 1) % 3] == to;
    });
  };
  for (const Triangle& t : mesh.triangles) {
    faults.flat_triangles += IsFlat(mesh, t) ? 1 : 0;
    for (int i = 0; i < 3; ++i) {
      const uint32_t a = t[i], b = t[(i + 1) % 3];
      faults.unpaired_edges += uses(a, b) == 1 && uses(b, a) == 1 ? 0 : 1;
    }
  }
  faults.inside_out = Volume(mesh) <= 0;
  return faults;
}

DisjointSets ConnectedComponents(const Mesh& mesh, const Context& context) {
  DisjointSets parts(mesh.positions.size());
  const auto join = [&](const Triangle& t) {
    parts.Join(t[0], t[1]);
    parts.Join(t[0], t[2]);
  };
  std::vector<std::vector<Triangle>> straddling(kMaxVertexRanges);
  VisitByVertexRange(mesh, context, [&](VertexRange range, const Triangle& t) {
    if (!range.Holds(t[0])) return;
    if (range.Holds(t[1]) && range.Holds(t[2])) return join(t);
    straddling[range.index].push_back(t);
  });
  std::ranges::for_each(Concatenate(straddling), join);
  return parts;
}

size_t CountComponents(const Mesh& mesh) {
  DisjointSets parts = ConnectedComponents(mesh);
  size_t count = 0;
  for (uint32_t v = 0; v < mesh.positions.size(); ++v) count += parts.Find(v) == v ? 1 : 0;
  return count;
}

}  // namespace lithogen
