#include "core/geometry/shading.h"

#include <absl/container/inlined_vector.h>

#include <numeric>
#include <optional>

#include "core/base/containers.h"

namespace lithogen {
namespace {

constexpr size_t kGrain = 16384;
// A triangle with less than this fraction of its largest neighbour's area has an unreliable normal,
// and takes that of the nearest face.
constexpr float kSliverShare = 0.03F;
// A triangle this nearly opposite to a larger one is folded over it, and shades like it.
constexpr float kFoldedCosine = -0.95F;

struct Face {
  Vec3 direction;  // Of its largest triangle.
  Vec3 sum;
};

// Which corner of a triangle a vertex is, without a branch.
int CornerOf(const Triangle& t, uint32_t vertex) {
  return static_cast<int>(t[1] == vertex) + 2 * static_cast<int>(t[2] == vertex);
}

// The normal of a vertex that lies on one face, as most do: each of its triangles is within half
// the crease of their mean, whose squared cosine is `half`.
std::optional<Vec3> SmoothNormal(const Mesh& mesh, std::span<const uint32_t> fan, float half) {
  std::array<Vec3, 12> normals;
  if (fan.empty() || fan.size() > normals.size()) return std::nullopt;
  Vec3 sum;
  for (size_t i = 0; i < fan.size(); ++i)
    sum += normals[i] = mesh.AreaNormal(mesh.triangles[fan[i]]);
  const Vec3 mean = Normalize(sum);
  float least = 0;
  for (size_t i = 0; i < fan.size(); ++i) {
    const float along = Dot(mean, normals[i]);
    least = Smaller(least, along * std::abs(along) - half * LengthSquared(normals[i]));
  }
  return least >= 0 ? std::optional(mean) : std::nullopt;
}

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
  // On one face, the other triangles may come in any order.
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
    corners[member.triangle][CornerOf(mesh.triangles[member.triangle], vertex)] =
        normals.size() + best;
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
  const VertexAdjacency fans(mesh);
  const float cosine = std::cos(mesh.crease_degrees * kPi / 180);
  std::vector<Shading> runs((mesh.positions.size() + kGrain - 1) / kGrain);
  Resize(shading.split, mesh.triangles.size(), context);
  context.ParallelFor(mesh.positions.size(), kGrain, [&](uint32_t v) {
    Shading& run = runs[v / kGrain];
    if (const std::optional<Vec3> normal = SmoothNormal(mesh, fans[v], (1 + cosine) / 2)) {
      for (const uint32_t t : fans[v])
        shading.split[t][CornerOf(mesh.triangles[t], v)] = run.normals.size();
      run.normals.push_back(*normal);
    } else {
      SplitVertex(mesh, v, fans[v], cosine, shading.split, run.normals);
    }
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
