#include "core/sample/base_surface.h"

#include "core/base/containers.h"
#include "core/geometry/ambient_visibility.h"
#include "core/geometry/bisection.h"
#include "core/geometry/concavity.h"
#include "core/geometry/connected_components.h"
#include "core/geometry/displacement.h"
#include "core/geometry/mesh.h"
#include "core/geometry/terrain_block.h"

namespace lithogen {
namespace {

constexpr size_t kGrain = 8192;

// Finds the walls, and sets each vertex's point but for its label and visibility.
Surface Describe(Mesh mesh, const Box& box, float spacing, const RockModel& model,
                 const Context& context) {
  Surface surface = {std::move(mesh), {}, box};
  surface.mesh.crease_degrees = model.traits().crease_degrees;
  Resize(surface.states, surface.mesh.positions.size(), context);
  context.ParallelFor(surface.states.size(), kGrain, [&](size_t v) {
    Vec3& p = surface.mesh.positions[v] = Min(Max(surface.mesh.positions[v], box.low), box.high);
    VertexState& state = surface.states[v];
    for (int axis = 0; axis < 3; ++axis)
      state.walls |= (p[axis] == box.low[axis] ? 1 : p[axis] == box.high[axis] ? 2 : 0) << 2 * axis;
    state.point = {.position = p, .normal = {}, .spacing = spacing, .on_cut = state.walls != 0};
    state.fallback = p;
  });
  const Mesh& described = surface.mesh;
  std::vector<std::vector<uint32_t>> rim(described.triangles.size() / kGrain + 1);
  context.ParallelFor(described.triangles.size(), kGrain, [&](size_t t) {
    for (const uint32_t v : described.triangles[t]) {
      if (surface.states[v].walls != 0 && !surface.IsWall(described.triangles[t]))
        rim[t / kGrain].push_back(v);
    }
  });
  for (const uint32_t v : Concatenate(rim)) surface.states[v].point.on_cut = false;
  const std::vector<Vec3> normals = SurfaceNormals(surface, context);
  const float radius = model.traits().concavity_radius;
  const std::vector<float> concavity =
      radius > 0 ? Concavity(described, radius, context) : std::vector<float>();
  context.ParallelFor(normals.size(), kGrain, [&](size_t v) {
    surface.states[v].point.normal = normals[v];
    if (radius > 0) surface.states[v].point.concavity = concavity[v];
  });
  return surface;
}

// The region's own SDF serves if it is coarse, and whole. Otherwise a coarser one is filled that
// reaches past the region, so that all windows agree.
void MeasureVisibility(const RockModel& model, const Region& region, const SparseSdf& own,
                       Surface& surface, Context& context) {
  constexpr float kMinVoxels = 2.5F, kMaxVoxels = 6, kCoarseVoxels = 4;  // In the radius.
  if (model.traits().visibility_radius == 0) return;
  // An open window is one of many, so its second SDF must be cheap.
  constexpr float kOpenVoxels = 7;
  const float radius = std::max(model.traits().visibility_radius,
                                (region.is_buried ? kOpenVoxels : kMinVoxels) * region.voxel);
  const bool smooth = radius > kMaxVoxels * region.voxel;
  SparseSdf wider;
  if (smooth || region.is_window) {
    const float voxel = smooth ? radius / kCoarseVoxels : region.voxel;
    wider = SparseSdf(region.is_buried
                          ? Bounds(surface.mesh).Grown(radius + 2 * voxel)
                          : region.box.Grown(radius + 2 * voxel).Within(model.traits().bounds),
                      voxel);
    model.FillSdf(wider, region.fidelity, context);
  }
  const SparseSdf& sdf = smooth || region.is_window ? wider : own;
  context.ParallelFor(surface.states.size(), kGrain, [&](size_t v) {
    SurfacePoint& point = surface.states[v].point;
    if (point.on_cut) return;
    point.visibility = smooth ? SmoothAmbientVisibility(sdf, point.position, point.normal, radius)
                              : AmbientVisibility(sdf, point.position, point.normal, radius);
  });
}

// Removes the triangles that are buried, and those of the walls that do not touch the surface.
void RemoveHidden(const std::function<bool(Vec3)>& is_buried, Surface& surface,
                  const Context& context) {
  std::vector<uint8_t> shows(surface.states.size());
  context.ParallelFor(shows.size(), kGrain, [&](size_t v) {
    const SurfacePoint& point = surface.states[v].point;
    shows[v] = !point.on_cut && !is_buried(point.position) ? 1 : 0;
  });
  std::erase_if(surface.mesh.triangles,
                [&](const Triangle& t) { return (shows[t[0]] | shows[t[1]] | shows[t[2]]) == 0; });
  Reorder(RenumberByFirstUse(surface.mesh), surface, context);
  // A skirt looks like the surface that it hangs from.
  for (const Triangle& t : surface.mesh.triangles) {
    const auto* const rim =
        std::ranges::find_if(t, [&](uint32_t v) { return !surface.states[v].point.on_cut; });
    for (const uint32_t v : t) {
      if (surface.states[v].point.on_cut)
        surface.states[v].point.normal = surface.states[*rim].point.normal;
    }
  }
  for (VertexState& state : surface.states) state.point.on_cut = false;
}

// The nodes of the model's grid that lie between two walls, and the walls themselves.
std::vector<float> GridLines(float origin, float low, float high, float spacing) {
  constexpr float kMinGap = 0.25F;  // In cells.
  std::vector<float> lines = {low};
  for (int i = Floor((low - origin) / spacing + kMinGap) + 1;
       origin + (static_cast<float>(i) + kMinGap) * spacing < high; ++i)
    lines.push_back(origin + static_cast<float>(i) * spacing);
  lines.push_back(high);
  return lines;
}

}  // namespace

SampledSdf SampleSdf(const RockModel& model, const Region& region, Context& context) {
  constexpr size_t kCrumbVoxels = 20;
  SampledSdf sampled = {std::make_shared<SparseSdf>(region.box, region.voxel), {}};
  SparseSdf& sdf = *sampled.sdf;
  sampled.hints = model.FillSdf(sdf, region.fidelity, context);
  if (model.traits().keep == RockModel::Keep::kAllButCrumbs) {
    RemoveSmallComponents(sdf, context, kCrumbVoxels);
  } else if (region.is_window) {
    RemoveEnclosedComponents(sdf, context);
  } else if (model.traits().keep == RockModel::Keep::kOnFloor) {
    RemoveFloatingComponents(sdf, context);
  } else {
    RemoveSmallComponents(sdf, context);
  }
  return sampled;
}

Surface ContourSurface(const RockModel& model, const Region& region, const SampledSdf& sampled,
                       Context& context) {
  // A window's walls are dense, so that they can follow a displaced rim.
  Isosurface contour = DualContour(*sampled.sdf, context, sampled.hints.facets,
                                   region.is_window ? BoxWalls::kDense : model.traits().walls);
  if (sampled.hints.snap) {
    std::vector<Vec3> snapped(contour.mesh.positions.size());
    context.ParallelFor(snapped.size(), kGrain, [&](size_t v) {
      const Vec3 p = contour.mesh.positions[v];
      sampled.hints.snap(snapped[v] = p, contour.labels[v]);
      for (int axis = 0; axis < 3; ++axis) {
        if (p[axis] == region.box.low[axis] || p[axis] == region.box.high[axis])
          snapped[v][axis] = p[axis];
      }
    });
    Displace(contour.mesh, std::move(snapped), context);
  }
  Surface surface = Describe(std::move(contour.mesh), region.box, region.voxel, model, context);
  context.ParallelFor(surface.states.size(), kGrain, [&](size_t v) {
    surface.states[v].point.label = contour.labels[v];
    surface.states[v].point.fidelity = region.fidelity;
    surface.states[v].fallback = contour.mass_points[v];
  });
  if (region.is_buried) RemoveHidden(region.is_buried, surface, context);
  if (surface.states.empty()) return surface;
  MeasureVisibility(model, region, *sampled.sdf, surface, context);
  SampleModel(model, surface, context);
  return surface;
}

std::optional<Surface> GridSurface(const TerrainModel& model, const Region& region,
                                   const Context& context) {
  const Box& box = region.box;
  const Vec3 origin = model.traits().bounds.low;
  const std::vector<float> xs = GridLines(origin.x, box.low.x, box.high.x, region.voxel),
                           zs = GridLines(origin.z, box.low.z, box.high.z, region.voxel);
  std::vector<float> heights(xs.size() * zs.size());
  context.ParallelFor(heights.size(), kGrain, [&](size_t i) {
    heights[i] =
        std::min(model.Height({xs[i % xs.size()], 0, zs[i / xs.size()]}, region.voxel), box.high.y);
  });
  if (std::ranges::min(heights) <= box.low.y) return std::nullopt;
  Surface surface =
      Describe(GridBlock(xs, zs, heights, box.low.y), box, region.voxel, model, context);
  SampleModel(model, surface, context);
  return surface;
}

Surface ParametricSurface(const RockModel& model, Mesh mesh, float spacing,
                          const Context& context) {
  const Box open = Bounds(mesh).Grown(MaxComponent(Bounds(mesh).Size()));
  Surface surface = Describe(std::move(mesh), open, spacing, model, context);
  SampleModel(model, surface, context);
  return surface;
}

}  // namespace lithogen
