#include "core/geometry/budget.h"

#include "core/geometry/loose_parts.h"
#include "core/geometry/mesher.h"
#include "core/geometry/point_grid.h"
#include "core/geometry/simplifier.h"
#include "core/geometry/soundness.h"

namespace lithogen {
namespace {

// The share of rock among at most 3 x 3 x 3 samples of the cube of `factor` voxels around `p`.
float RockShare(const SparseField& field, Vec3 p, int factor) {
  const int samples = std::min(factor, 3);
  const float width = field.voxel_size() * static_cast<float>(factor);
  const float step = width / static_cast<float>(samples);
  const Vec3 first = p + Splat((step - width) / 2);
  int rock = 0;
  for (int i = 0; i < samples * samples * samples; ++i) {
    const Int3 at = {i % samples, i / samples % samples, i / samples / samples};
    rock += static_cast<int>(field.IsRock(first + ToVec3(at) * step));
  }
  return static_cast<float>(rock) / static_cast<float>(samples * samples * samples);
}

// The surface of `field` with voxels `factor` times as wide.
Mesh CoarseSurface(const SparseField& field, int factor, const Context& job) {
  Context context = Context::Within(job);
  // Below one half, so that joints close and thin ground stays.
  constexpr float kLeastRockShare = 0.3F;
  const float voxel = field.voxel_size() * static_cast<float>(factor);
  SparseField coarse(field.bounds(), voxel);
  coarse.Fill(context, [&](Int3 corner, SparseField::Values& values, SparseField::Owners&) {
    for (int i = 0; i < SparseField::kBlockVoxels; ++i) {
      const Vec3 p = coarse.Position(corner + SparseField::VoxelInBlock(i));
      values[i] = kLeastRockShare - RockShare(field, p, factor);
    }
    return SparseField::Content::kMixed;
  });
  DropCrumbs(coarse, context);
  return MeshField(coarse, context).mesh;
}

// Gives `result` the colours of `mesh` nearby. Bright ones count more, as the crevices have closed.
void CopyColors(const Mesh& mesh, const SparseField& field, int factor, Mesh& result,
                const Context& context) {
  const float voxel = field.voxel_size() * static_cast<float>(factor);
  PointGrid nearby(field.bounds(), voxel);
  for (size_t v = 0; v < mesh.positions.size(); v += factor * factor / 4) {
    nearby.Insert(mesh.positions[v], v);
  }
  result.colors.resize(result.positions.size());
  context.ParallelFor(result.positions.size(), 1024, [&](size_t v) {
    Vec3 sum;
    float weight = 0;
    for (float radius = voxel; weight == 0; radius *= 2) {
      nearby.ForEachNear(result.positions[v], radius, [&](uint32_t source, Vec3) {
        const float brightness = mesh.colors[source].y + 1e-3F;
        sum += mesh.colors[source] * brightness;
        weight += brightness;
      });
    }
    result.colors[v] = sum / weight;
  });
}

}  // namespace

Mesh SketchField(const SparseField& field, Vec3 color, const Context& context) {
  constexpr size_t kMostTriangles = 48000;  // About 1.3 MiB as a GLB.
  constexpr float kCells = 64;
  for (int factor = Floor(MaxComponent(ToVec3(field.size())) / kCells) + 1;;
       factor += (factor + 2) / 3) {
    Mesh mesh = CoarseSurface(field, factor, context);
    mesh.colors.assign(mesh.positions.size(), color);
    if (mesh.triangles.size() <= kMostTriangles) return mesh;
  }
}

Mesh MeetBudget(const Mesh& mesh, const Lazy<SparseField>& field, size_t budget,
                const Context& context) {
  Mesh result = mesh;
  result.uvs.clear();
  for (int factor = 2; !Simplify(result, budget, context); factor += (factor + 1) / 2) {
    result = CoarseSurface(field.Get(context), factor, context);
    CopyColors(mesh, field.Get(context), factor, result, context);
  }
  MendMesh(result, context);
  return result;
}

}  // namespace lithogen
