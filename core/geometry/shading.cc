#include "core/geometry/shading.h"

#include <absl/container/inlined_vector.h>

#include <numeric>

#include "core/base/lists.h"

namespace lithogen {
namespace {

constexpr size_t kGrain = 16384;
// A triangle with less than this share of its largest neighbour's area has an unreliable normal,
// and takes that of the nearest face.
constexpr float kSliverShare = 0.03F;
// A triangle this nearly opposite to a larger one is folded over it, and shades like it.
constexpr float kFoldedCosine = -0.95F;

struct Face {
  Vec3 direction;  // Of its largest triangle.
  Vec3 sum;
};

// Groups the triangles around a vertex into faces, and notes in `corners` which each belongs to.
void SplitVertex(const Mesh& mesh, uint32_t vertex, std::span<const uint32_t> fan, float cosine,
                 std::vector<Triangle>& corners, std::vector<Vec3>& normals) {
  struct Member {
    Vec3 normal;
    float area;
    uint32_t triangle;
  };
  absl::InlinedVector<Member, 16> members;
  for (const uint32_t t : fan) {
    const Vec3 normal = mesh.AreaNormal(mesh.triangles[t]);
    members.push_back({normal, Length(normal), t});
  }
  const auto larger = [](const Member& a, const Member& b) {
    return a.area != b.area ? a.area > b.area : a.triangle < b.triangle;
  };
  if (members.empty()) return;
  // Most vertices lie on one face, whose other triangles may come in any order.
  std::iter_swap(members.begin(), std::ranges::min_element(members, larger));
  const Vec3 first = Normalize(members[0].normal);
  if (!std::ranges::all_of(
          members, [&](const Member& m) { return Dot(first, m.normal) >= cosine * m.area; }))
    std::ranges::sort(members, larger);
  absl::InlinedVector<Face, 8> faces;
  for (const Member& member : members) {
    size_t best = 0;
    float best_dot = -kInfinity;
    for (size_t f = 0; f < faces.size(); ++f) {
      float dot = Dot(faces[f].direction, member.normal);
      if (dot < kFoldedCosine * member.area) dot = -dot;
      if (dot > best_dot) {
        best_dot = dot;
        best = f;
      }
    }
    const bool fits = best_dot >= cosine * member.area;
    if (faces.empty() || (!fits && member.area >= kSliverShare * members[0].area)) {
      best = faces.size();
      faces.push_back({Normalize(member.normal), member.normal});
    } else if (fits && Dot(faces[best].direction, member.normal) > 0) {
      faces[best].sum += member.normal;
    }
    const Triangle& t = mesh.triangles[member.triangle];
    corners[member.triangle][std::ranges::find(t, vertex) - t.begin()] = normals.size() + best;
  }
  for (const Face& face : faces) normals.push_back(Normalize(face.sum));
}

Shading SplitNormals(const Mesh& mesh, const Context& context) {
  Shading shading;
  if (mesh.crease_degrees >= 180) {
    shading.sources.resize(mesh.positions.size());
    std::iota(shading.sources.begin(), shading.sources.end(), 0);
    shading.normals = VertexNormals(mesh, context);
    return shading;
  }
  // Each run of vertices numbers its splits from zero; the runs are then laid end to end.
  const VertexFans fans(mesh);
  const float cosine = std::cos(mesh.crease_degrees * kPi / 180);
  std::vector<Shading> runs((mesh.positions.size() + kGrain - 1) / kGrain);
  Resize(shading.split, mesh.triangles.size(), context);
  context.ParallelFor(mesh.positions.size(), kGrain, [&](uint32_t v) {
    Shading& run = runs[v / kGrain];
    SplitVertex(mesh, v, fans[v], cosine, shading.split, run.normals);
    run.sources.resize(run.normals.size(), v);
  });
  std::vector<uint32_t> starts = {0};
  for (const Shading& run : runs) starts.push_back(starts.back() + run.sources.size());
  Reserve(shading.sources, starts.back(), context);
  Reserve(shading.normals, starts.back(), context);
  for (const Shading& run : runs) {
    shading.sources.insert(shading.sources.end(), run.sources.begin(), run.sources.end());
    shading.normals.insert(shading.normals.end(), run.normals.begin(), run.normals.end());
  }
  context.ParallelFor(mesh.triangles.size(), kGrain, [&](size_t t) {
    for (int i = 0; i < 3; ++i) shading.split[t][i] += starts[mesh.triangles[t][i] / kGrain];
  });
  return shading;
}

void SplitSeams(const Mesh& mesh, Shading& shading) {
  constexpr uint32_t kNone = UINT32_MAX;
  if (shading.split.empty()) shading.split = mesh.triangles;
  shading.uvs.resize(shading.sources.size());
  std::vector<bool> used(shading.sources.size());
  std::vector<uint32_t> next_copy(shading.sources.size(), kNone);
  for (size_t corner = 0; corner < mesh.uvs.size(); ++corner) {
    uint32_t& v = shading.split[corner / 3][corner % 3];
    if (!used[v]) shading.uvs[v] = mesh.uvs[corner];
    used[v] = true;
    for (; shading.uvs[v] != mesh.uvs[corner]; v = next_copy[v]) {
      if (next_copy[v] != kNone) continue;
      next_copy[v] = shading.sources.size();
      next_copy.push_back(kNone);
      shading.sources.push_back(shading.sources[v]);
      shading.normals.push_back(shading.normals[v]);
      shading.uvs.push_back(mesh.uvs[corner]);
    }
  }
}

}  // namespace

Shading SplitCreases(const Mesh& mesh, const Context& context) {
  Shading shading = SplitNormals(mesh, context);
  if (!mesh.uvs.empty()) SplitSeams(mesh, shading);
  return shading;
}

}  // namespace lithogen
