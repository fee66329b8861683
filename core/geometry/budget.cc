#include "core/geometry/budget.h"

#include "core/geometry/decimate.h"
#include "core/geometry/loose_parts.h"
#include "core/geometry/mesher.h"
#include "core/geometry/point_grid.h"
#include "core/geometry/soundness.h"
#include "core/geometry/untangle.h"

namespace lithogen {
namespace {

constexpr size_t kMostToSimplify = 24;  // In budgets, where triangles are kept apart.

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

// The factor at which the coarse surface has about `triangles`.
int FactorFor(size_t triangles, const Mesh& mesh, const SparseField& field) {
  return Floor(static_cast<float>(std::sqrt(2 * Area(mesh) / static_cast<double>(triangles))) /
               field.voxel_size());
}

// Gives `result` the colours and coats of `mesh` nearby. Bright ones count more, as the crevices
// have closed.
void CopyColors(const Mesh& mesh, const SparseField& field, int factor, Mesh& result,
                const Context& context) {
  // The mesh may be a light one already.
  const auto spacing =
      static_cast<float>(std::sqrt(Area(mesh) / static_cast<double>(mesh.positions.size())));
  const float voxel = std::max(field.voxel_size() * static_cast<float>(factor), spacing);
  const size_t stride = std::max(Floor(Square(voxel / spacing / 2)), 1);
  PointGrid nearby(field.bounds(), voxel);
  for (size_t v = 0; v < mesh.positions.size(); v += stride) nearby.Insert(mesh.positions[v], v);
  result.colors.resize(result.positions.size());
  if (!mesh.coats.empty()) result.coats.resize(result.positions.size());
  context.ParallelFor(result.positions.size(), 1024, [&](size_t v) {
    Vec3 sum;
    float weight = 0, nearest = kInfinity;
    for (float radius = voxel; weight == 0; radius *= 2) {
      nearby.ForEachNear(result.positions[v], radius, [&](uint32_t source, Vec3 p) {
        const float away = LengthSquared(p - result.positions[v]);
        if (!mesh.coats.empty() && away < nearest) result.coats[v] = mesh.coats[source];
        nearest = std::min(nearest, away);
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
                const Context& context, Care care) {
  Mesh result = mesh;
  result.uvs.clear();
  int factor = 1;
  while ((care.apart && !UntangleWholly(result, context)) ||
         !Simplify(result, budget, context, care)) {
    factor += (factor + 1) / 2;
    if (care.apart)
      factor = std::max(factor, FactorFor(kMostToSimplify * budget, mesh, field.Get(context)));
    result = CoarseSurface(field.Get(context), factor, context);
    if (care.colors) CopyColors(mesh, field.Get(context), factor, result, context);
  }
  if (!care.colors && factor > 1) CopyColors(mesh, field.Get(context), factor, result, context);
  MendMesh(result, context);
  return result;
}

Mesh MeetBudgetWithoutField(const Mesh& mesh, size_t budget, const Context& context, Care care) {
  Mesh result = mesh;
  result.uvs.clear();
  if (FindFaults(mesh).unpaired_edges == 0) Simplify(result, budget, context, care);
  for (const Decimation how : {Decimation::kCareful, Decimation::kSloppy}) {
    if (result.triangles.size() <= budget) break;
    Decimate(result, budget, how);
    Compact(result);
  }
  MendMesh(result, context);
  return result;
}

std::vector<Mesh> LightenDetails(const std::vector<Mesh>& details, const Mesh& rock, size_t budget,
                                 const Context& context) {
  // A detail is long and thin, so its triangles go by the root of its area.
  constexpr double kLeastTriangles = 12, kTrianglesPerWidth = 14;
  const size_t for_rock =
      std::min(rock.triangles.size(), std::max(3 * budget / 5, kLeastTriangleBudget));
  const size_t room = budget - std::min(budget, for_rock);
  size_t total = 0;
  for (const Mesh& detail : details) total += detail.triangles.size();
  if (total <= room) return details;
  const double rock_triangle = Area(rock) / static_cast<double>(for_rock);
  std::vector<size_t> shares;
  for (total = 0; shares.size() < details.size() && total < room; total += shares.back()) {
    const Mesh& detail = details[shares.size()];
    shares.push_back(std::min(
        detail.triangles.size(),
        static_cast<size_t>(kLeastTriangles +
                            kTrianglesPerWidth * std::sqrt(Area(detail) / rock_triangle))));
  }
  std::vector<Mesh> light(details.begin(), details.begin() + std::ssize(shares));
  context.ParallelFor(light.size(), 16, [&](size_t i) {
    Simplify(light[i], shares[i], context);
    MendMesh(light[i], context);
  });
  total = 0;
  std::erase_if(light, [&](const Mesh& detail) {
    const bool kept = Volume(detail) > 0 && total + detail.triangles.size() <= room;
    total += kept ? detail.triangles.size() : 0;
    return !kept;
  });
  return light;
}

}  // namespace lithogen
