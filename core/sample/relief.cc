#include "core/sample/relief.h"

#include "core/base/containers.h"

namespace lithogen {
namespace {

constexpr size_t kGrain = 4096;

// The rim moves within its wall. The wall's inner vertices follow the nearest vertex of the rim,
// less with distance, so that their triangles do not fold.
void DragWalls(const Surface& surface, std::vector<Vec3>& offsets, const Context& context) {
  constexpr float kReach = 3;  // In the rim's largest offsets.
  constexpr int kMaxPasses = 12;
  constexpr uint32_t kNone = UINT32_MAX;
  const Mesh& mesh = surface.mesh;
  std::vector<std::vector<Triangle>> found(mesh.triangles.size() / kGrain + 1);
  context.ParallelFor(mesh.triangles.size(), kGrain, [&](size_t t) {
    if (surface.IsWall(mesh.triangles[t])) found[t / kGrain].push_back(mesh.triangles[t]);
  });
  const std::vector<Triangle> walls = Concatenate(found);
  std::vector<uint32_t> nearest(mesh.positions.size(), kNone);
  float reach = 0;
  for (const Triangle& t : walls) {
    for (const uint32_t v : t) {
      if (surface.states[v].point.on_cut) continue;
      nearest[v] = v;
      reach = std::max(reach, kReach * Length(offsets[v]));
    }
  }
  const auto distance = [&](uint32_t v, uint32_t rim) {
    return rim == kNone ? reach : Length(mesh.positions[v] - mesh.positions[rim]);
  };
  for (int pass = 0, changes = 1; pass < kMaxPasses && changes > 0; ++pass) {
    context.StopIfCancelled();
    changes = 0;
    for (const Triangle& t : walls) {
      for (int i = 0; i < 3; ++i) {
        const uint32_t v = t[i], rim = nearest[t[(i + 1) % 3]];
        if (rim == kNone || distance(v, rim) >= distance(v, nearest[v])) continue;
        nearest[v] = rim;
        offsets[v] = surface.Constrained(v, mesh.positions[v],
                                         offsets[rim] * (1 - distance(v, rim) / reach));
        ++changes;
      }
    }
  }
}

}  // namespace

std::vector<Vec3> ReliefOffsets(const Surface& surface, const std::vector<uint8_t>& active,
                                const MaterialSet& materials, Vec3 origin, const Context& context) {
  const Mesh& mesh = surface.mesh;
  std::vector<uint8_t> moves(mesh.positions.size(), active.empty() ? 1 : 0);
  for (size_t t = 0; t < active.size(); ++t) {
    for (const uint32_t v : mesh.triangles[t]) moves[v] |= active[t];
  }
  float finest = kInfinity;
  for (const VertexState& state : surface.states) finest = Smaller(finest, state.point.spacing);
  // Painting is point-sampled, so a texture needs a few texels in each footprint.
  constexpr float kOversampling = 3;
  const MaterialSampler sampler(materials, [&](const Material& material) {
    return TextureSizeFor(material, finest / kOversampling);
  });

  const std::vector<Vec3> normals = SurfaceNormals(surface, context);
  std::vector<Vec3> offsets;
  Resize(offsets, mesh.positions.size(), context);
  context.ParallelFor(offsets.size(), kGrain, [&](uint32_t v) {
    const VertexState& state = surface.states[v];
    if (moves[v] == 0 || state.relief == 0) return;
    const Vec3 p = mesh.positions[v];
    const float height = sampler.Height(state.blend, p - origin, normals[v],
                                        kReliefFootprint * state.point.spacing, context);
    const float scale = state.relief * (height > 0 ? static_cast<float>(state.rise) / 255 : 1);
    offsets[v] = surface.Constrained(v, p, normals[v] * (scale * height));
  });
  DragWalls(surface, offsets, context);
  return offsets;
}

}  // namespace lithogen
