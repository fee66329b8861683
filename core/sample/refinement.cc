#include "core/sample/refinement.h"

#include <numeric>

#include "core/base/containers.h"
#include "core/geometry/bisection.h"
#include "core/geometry/displacement.h"
#include "core/geometry/simplifier.h"

namespace lithogen {
namespace {

constexpr size_t kGrain = 4096;
// The longest edge, in sizes. A quad of one size has a diagonal of 1.41.
constexpr float kLongestEdge = 1.6F;

VertexState Midpoint(const VertexState& a, const VertexState& b) {
  const SurfacePoint &p = a.point, &q = b.point;
  return {.point = {.position = (p.position + q.position) / 2,
                    .normal = Normalize(p.normal + q.normal, p.normal),
                    .label = p.label,
                    .spacing = std::max(p.spacing, q.spacing),
                    .visibility = (p.visibility + q.visibility) / 2,
                    .concavity = (p.concavity + q.concavity) / 2,
                    .on_cut = p.on_cut || q.on_cut,
                    .fidelity = p.fidelity},
          .blend = Mix(a.blend, b.blend, 0.5F),
          .fallback = (a.fallback + b.fallback) / 2,
          .relief = p.on_cut || q.on_cut ? 0 : (a.relief + b.relief) / 2,
          .rise = static_cast<uint8_t>((a.rise + b.rise) / 2),
          .walls = static_cast<uint8_t>(a.walls & b.walls),
          .is_stale = false};
}

// How far the middle of a cubic edge lies from the straight one: that of a curved PN triangle
// (Vlachos and others, 2001).
Vec3 Bulge(Vec3 a, Vec3 normal_a, Vec3 b, Vec3 normal_b) {
  return (normal_a * Dot(a - b, normal_a) + normal_b * Dot(b - a, normal_b)) / 8;
}

// Bisects down to `size`, or `min_size` if that is larger, and gives the vertices of the active
// triangles their new spacing. `finish(v, edge)` completes a new vertex.
template <typename Finish>
void BisectTo(const SizeField& size, float min_size, std::vector<uint8_t>& active, Surface& surface,
              const Context& context, const Finish& finish) {
  std::vector<Vec3>& positions = surface.mesh.positions;
  std::vector<VertexState>& states = surface.states;
  const size_t before = positions.size();
  const auto should_split = [&](Edge edge) {
    const Vec3 a = positions[edge[0]], b = positions[edge[1]];
    const float squared = LengthSquared(b - a) / Square(kLongestEdge);
    return squared > Square(min_size) && squared > Square(size.At((a + b) / 2)) &&
           !(states[edge[0]].point.on_cut && states[edge[1]].point.on_cut);
  };
  const auto add_vertices = [&](std::span<const Edge> edges) {
    const size_t first = positions.size();
    Resize(positions, first + edges.size(), context);
    Resize(states, first + edges.size(), context);
    context.ParallelFor(edges.size(), kGrain, [&](size_t i) {
      const auto [a, b] = edges[i];
      positions[first + i] = (positions[a] + positions[b]) / 2;
      states[first + i] = Midpoint(states[a], states[b]);
      finish(static_cast<uint32_t>(first + i), edges[i]);
    });
  };
  Bisect(surface.mesh, active, {should_split, add_vertices}, context);
  if (positions.size() == before) return;

  std::vector<uint8_t> is_active(positions.size());
  for (size_t t = 0; t < active.size(); ++t) {
    for (const uint32_t v : surface.mesh.triangles[t]) is_active[v] |= active[t];
  }
  context.ParallelFor(states.size(), kGrain, [&](size_t v) {
    constexpr float kFinerToResample = 0.7F;
    float& spacing = states[v].point.spacing;
    const float wanted = is_active[v] != 0 ? std::max(size.At(positions[v]), min_size) : spacing;
    states[v].is_stale = v >= before || wanted < kFinerToResample * spacing;
    spacing = std::min(spacing, wanted);
  });
  Reorder(RenumberByFirstUse(surface.mesh), surface, context);
}

// Follows the normal to the nearest zero crossing, if there is one within `reach` metres.
void ProjectOnto(const SparseSdf& sdf, float reach, SurfacePoint& point) {
  const float voxel = sdf.voxel_size();
  float from = 0, value = sdf.Interpolate(point.position);
  const float sense = value < 0 ? 1 : -1;
  while (std::abs(from) < reach) {
    const float to = from + sense * voxel * std::clamp(1.2F * std::abs(value), 0.3F, 1.5F);
    const float next = sdf.Interpolate(point.position + point.normal * to);
    if ((next < 0) != (value < 0)) {
      point.position += point.normal * Lerp(from, to, value / (value - next));
      point.label = sdf.DeepestLabel(point.position);
      return;
    }
    from = to;
    value = next;
  }
}

// Each vertex goes to the SDF whose voxel is nearest to its spacing. Those SDFs are filled only
// around their vertices.
void ProjectOntoSdfs(const RockModel& model, const Region& region, Surface& surface,
                     Context& context) {
  constexpr float kReachVoxels = 0.8F;  // Of the base mesh.
  std::vector<std::vector<uint32_t>> by_level;
  for (uint32_t v = 0; v < surface.states.size(); ++v) {
    const VertexState& state = surface.states[v];
    if (!state.is_stale || state.point.on_cut) continue;
    const auto level =
        static_cast<size_t>(std::log2(std::max(region.voxel / state.point.spacing, 1.0F)) + 0.6F);
    by_level.resize(std::max(by_level.size(), level + 1));
    by_level[level].push_back(v);
  }
  // At level 0 the base mesh's own interpolation is as good.
  for (size_t level = 1; level < by_level.size(); ++level) {
    const std::vector<uint32_t>& vertices = by_level[level];
    if (vertices.empty()) continue;
    const float voxel = region.voxel / static_cast<float>(1 << level);
    const float reach = kReachVoxels * region.voxel, margin = reach + 3 * voxel;
    Box box;
    for (const uint32_t v : vertices) box.Add(surface.states[v].point.position);
    SparseSdf sdf(box.Grown(margin + SparseSdf::kBand * voxel), voxel);
    std::vector<uint8_t> wanted(sdf.block_count());
    for (const uint32_t v : vertices) {
      const SurfacePoint& point = surface.states[v].point;
      const Vec3 extent = Abs(point.normal) * (reach + voxel) + Splat(voxel);
      sdf.ForEachBlockIn({point.position - extent, point.position + extent},
                         [&](size_t block) { wanted[block] = 1; });
    }
    sdf.RestrictTo(std::move(wanted));
    model.FillSdf(sdf, region.fidelity, context);
    context.ParallelFor(vertices.size(), kGrain, [&](size_t i) {
      SurfacePoint& point = surface.states[vertices[i]].point;
      const Vec3 from = point.position;
      ProjectOnto(sdf, reach, point);
      point.position = from + surface.Constrained(vertices[i], from, point.position - from);
    });
  }
}

void ProjectOntoTerrain(const TerrainModel& model, Surface& surface, const Context& context) {
  context.ParallelFor(surface.states.size(), kGrain, [&](uint32_t v) {
    SurfacePoint& point = surface.states[v].point;
    if (!surface.states[v].is_stale || point.on_cut) return;
    const float rise = model.Height(point.position, point.spacing) - point.position.y;
    point.position += surface.Constrained(v, point.position, kUp * rise);
  });
}

// Moves the mesh's vertices to their points, as far as no triangle folds, and renews the normals.
void AdoptPoints(bool may_fold, Surface& surface, const Context& context) {
  std::vector<VertexState>& states = surface.states;
  std::vector<Vec3> targets = surface.mesh.positions;
  context.ParallelFor(states.size(), 8 * kGrain, [&](size_t v) {
    if (states[v].is_stale) targets[v] = states[v].point.position;
  });
  if (may_fold) {
    Displace(surface.mesh, std::move(targets), context);
  } else {
    surface.mesh.positions = std::move(targets);
  }
  const std::vector<Vec3> normals = SurfaceNormals(surface, context);
  context.ParallelFor(states.size(), 8 * kGrain, [&](size_t v) {
    if (!states[v].is_stale) return;
    states[v].point.position = surface.mesh.positions[v];
    states[v].point.normal = normals[v];
  });
}

}  // namespace

double PredictTriangles(const Surface& surface, const SizeField& size,
                        const std::vector<uint8_t>& active, const Context& context) {
  constexpr float kTrianglesPerSquareSize = 2.6F;  // Measured on bisected isosurfaces.
  const Mesh& mesh = surface.mesh;
  std::vector<double> sums(mesh.triangles.size() / kGrain + 1);
  context.ParallelRanges(mesh.triangles.size(), kGrain, [&](size_t begin, size_t end) {
    double sum = 0;
    for (size_t i = begin; i < end; ++i) {
      const Triangle& t = mesh.triangles[i];
      const bool refined = (active.empty() || active[i] != 0) && !surface.IsWall(t);
      const Vec3 middle = (mesh.positions[t[0]] + mesh.positions[t[1]] + mesh.positions[t[2]]) / 3;
      sum += refined ? std::max(kTrianglesPerSquareSize * Length(mesh.AreaNormal(t)) / 2 /
                                    Square(size.At(middle)),
                                1.0F)
                     : 1;
    }
    sums[begin / kGrain] = sum;
  });
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

void Coarsen(Surface& surface, const SizeField& size, const Context& context) {
  const std::vector<uint32_t> former = SimplifyToSize(
      surface.mesh, [&](Vec3 p) { return kLongestEdge * size.At(p); }, context);
  for (size_t v = 0; v < former.size(); ++v) {
    VertexState& state = surface.states[v] = surface.states[former[v]];
    state.point.spacing = std::max(state.point.spacing, size.At(surface.mesh.positions[v]));
  }
  surface.states.resize(former.size());
}

void RefineOnModel(const RockModel& model, const Region& region, const SizeField& size,
                   float finest, std::vector<uint8_t>& active, Surface& surface, Context& context) {
  const bool faceted = model.traits().faceted;
  std::vector<VertexState>& states = surface.states;
  const size_t before = states.size();
  BisectTo(size, finest, active, surface, context, [&](uint32_t v, Edge edge) {
    const SurfacePoint &a = states[edge[0]].point, &b = states[edge[1]].point;
    SurfacePoint& point = states[v].point;
    if (faceted && a.label != b.label)
      point.label = model.ChooseLabel(point.position, a.label, b.label);
    if (faceted || point.on_cut) return;
    const Vec3 bulge = Bulge(a.position, a.normal, b.position, b.normal);
    point.position += surface.Constrained(v, point.position, bulge);
  });
  if (states.size() == before) return;
  if (const auto* terrain = dynamic_cast<const TerrainModel*>(&model)) {
    ProjectOntoTerrain(*terrain, surface, context);
    AdoptPoints(/*may_fold=*/false, surface, context);
  } else if (!faceted) {
    ProjectOntoSdfs(model, region, surface, context);
    AdoptPoints(/*may_fold=*/true, surface, context);
  }
  SampleModel(model, surface, context);
}

void Subdivide(const SizeField& size, bool faceted, std::vector<uint8_t>& active, Surface& surface,
               const Context& context) {
  std::vector<Vec3>& positions = surface.mesh.positions;
  BisectTo(size, 0, active, surface, context, [&](uint32_t v, Edge edge) {
    const auto [a, b] = edge;
    if (faceted || surface.states[v].point.on_cut) return;
    const Vec3 bulge = Bulge(positions[a], surface.states[a].point.normal, positions[b],
                             surface.states[b].point.normal);
    positions[v] += surface.Constrained(v, positions[v], bulge);
  });
}

}  // namespace lithogen
