#include "core/geometry/triangle_budget.h"

#include "core/geometry/connected_components.h"
#include "core/geometry/decimate.h"
#include "core/geometry/dual_contouring.h"
#include "core/geometry/mesh_validation.h"
#include "core/geometry/point_grid.h"
#include "core/geometry/self_intersection_repair.h"

namespace lithogen {
namespace {

constexpr size_t kMaxToSimplify = 24;  // In budgets, where triangles are kept apart.

// The fraction of rock among at most 3 x 3 x 3 samples of the cube of `factor` voxels around `p`.
float RockShare(const SparseSdf& field, Vec3 p, int factor) {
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
Mesh CoarseSurface(const SparseSdf& field, int factor, const Context& job) {
  Context context = Context::Within(job);
  // Below one half, so that joints close and thin ground stays.
  constexpr float kMinRockShare = 0.3F;
  const float voxel = field.voxel_size() * static_cast<float>(factor);
  SparseSdf coarse(field.bounds(), voxel);
  coarse.Fill(context, [&](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels&) {
    for (int i = 0; i < SparseSdf::kBlockVoxels; ++i) {
      const Vec3 p = coarse.Position(corner + SparseSdf::VoxelInBlock(i));
      values[i] = kMinRockShare - RockShare(field, p, factor);
    }
    return SparseSdf::Content::kMixed;
  });
  RemoveSmallComponents(coarse, context);
  return DualContour(coarse, context).mesh;
}

// The factor at which the coarse surface has about `triangles`.
int FactorFor(size_t triangles, const Mesh& mesh, const SparseSdf& field) {
  return Floor(static_cast<float>(std::sqrt(2 * Area(mesh) / static_cast<double>(triangles))) /
               field.voxel_size());
}

// Gives `result` the colours and material bindings of `mesh` nearby. Bright ones count more, as the
// crevices have closed.
void CopyColors(const Mesh& mesh, const SparseSdf& field, int factor, Mesh& result,
                const Context& context) {
  // The mesh may be a light one already.
  const auto spacing =
      static_cast<float>(std::sqrt(Area(mesh) / static_cast<double>(mesh.positions.size())));
  const float voxel = std::max(field.voxel_size() * static_cast<float>(factor), spacing);
  const size_t stride = std::max(Floor(Square(voxel / spacing / 2)), 1);
  PointGrid nearby(Bounds(mesh), voxel);
  for (size_t v = 0; v < mesh.positions.size(); v += stride) nearby.Insert(mesh.positions[v], v);
  result.colors.resize(result.positions.size());
  if (!mesh.bindings.empty()) result.bindings.resize(result.positions.size());
  context.ParallelFor(result.positions.size(), 1024, [&](size_t v) {
    Vec3 sum;
    float weight = 0, nearest = kInfinity;
    for (float radius = voxel; weight == 0; radius *= 2) {
      nearby.ForEachNear(result.positions[v], radius, [&](uint32_t source, Vec3 p) {
        const float away = LengthSquared(p - result.positions[v]);
        if (!mesh.bindings.empty() && away < nearest) result.bindings[v] = mesh.bindings[source];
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

Mesh PreviewMesh(const SparseSdf& field, Vec3 color, const Context& context) {
  constexpr size_t kMaxTriangles = 48000;  // About 1.3 MiB as a GLB.
  constexpr float kCells = 64;
  for (int factor = Floor(MaxComponent(ToVec3(field.size())) / kCells) + 1;;
       factor += (factor + 2) / 3) {
    Mesh mesh = CoarseSurface(field, factor, context);
    mesh.colors.assign(mesh.positions.size(), color);
    if (mesh.triangles.size() <= kMaxTriangles) return mesh;
  }
}

Mesh ReduceToBudget(const Mesh& mesh, const LazySdf& sdf, Vec3 shift, size_t budget,
                    const Context& context, SimplifyOptions options) {
  Mesh result = mesh;
  result.uvs.clear();
  int factor = 1;
  while ((options.avoid_intersections && !RepairAllSelfIntersections(result, context)) ||
         !Simplify(result, budget, context, options)) {
    factor += (factor + 1) / 2;
    if (options.avoid_intersections)
      factor = std::max(factor, FactorFor(kMaxToSimplify * budget, mesh, sdf(context)));
    result = CoarseSurface(sdf(context), factor, context);
    for (Vec3& p : result.positions) p += shift;
    if (options.preserve_colors) CopyColors(mesh, sdf(context), factor, result, context);
  }
  if (!options.preserve_colors && factor > 1)
    CopyColors(mesh, sdf(context), factor, result, context);
  FixDegeneracies(result, context);
  return result;
}

Mesh ReduceToBudgetWithoutSdf(const Mesh& mesh, size_t budget, const Context& context,
                              SimplifyOptions options) {
  Mesh result = mesh;
  result.uvs.clear();
  if (FindDefects(mesh).unpaired_edges == 0) Simplify(result, budget, context, options);
  for (const Decimation how : {Decimation::kCareful, Decimation::kSloppy}) {
    if (result.triangles.size() <= budget) break;
    Decimate(result, budget, how);
    Compact(result);
  }
  FixDegeneracies(result, context);
  return result;
}

std::vector<Mesh> ReduceDetails(const std::vector<Mesh>& details, const Mesh& rock, size_t budget,
                                const Context& context) {
  // A detail is long and thin, so its triangles go by the root of its area.
  constexpr double kMinTriangles = 12, kTrianglesPerWidth = 14;
  const size_t for_rock =
      std::min(rock.triangles.size(), std::max(3 * budget / 5, kMinTriangleBudget));
  const size_t room = budget - std::min(budget, for_rock);
  size_t total = 0;
  for (const Mesh& detail : details) total += detail.triangles.size();
  if (total <= room) return details;
  const double rock_triangle = Area(rock) / static_cast<double>(for_rock);
  std::vector<size_t> shares;
  for (total = 0; shares.size() < details.size() && total < room; total += shares.back()) {
    const Mesh& detail = details[shares.size()];
    shares.push_back(
        std::min(detail.triangles.size(),
                 static_cast<size_t>(kMinTriangles + kTrianglesPerWidth *
                                                         std::sqrt(Area(detail) / rock_triangle))));
  }
  std::vector<Mesh> reduced(details.begin(), details.begin() + std::ssize(shares));
  context.ParallelFor(reduced.size(), 16, [&](size_t i) {
    Simplify(reduced[i], shares[i], context);
    FixDegeneracies(reduced[i], context);
  });
  total = 0;
  std::erase_if(reduced, [&](const Mesh& detail) {
    const bool kept = Volume(detail) > 0 && total + detail.triangles.size() <= room;
    total += kept ? detail.triangles.size() : 0;
    return !kept;
  });
  return reduced;
}

}  // namespace lithogen
