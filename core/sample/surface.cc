#include "core/sample/surface.h"

#include "core/base/containers.h"
#include "core/geometry/vertex_ranges.h"

namespace lithogen {
namespace {

constexpr size_t kGrain = 4096;

template <typename T>
std::vector<T> Gather(const std::vector<T>& values, const std::vector<uint32_t>& indices,
                      const Context& context) {
  std::vector<T> gathered;
  Resize(gathered, indices.size(), context);
  context.ParallelFor(indices.size(), 8 * kGrain,
                      [&](size_t i) { gathered[i] = values[indices[i]]; });
  return gathered;
}

}  // namespace

std::vector<Vec3> SurfaceNormals(const Surface& surface, const Context& context) {
  constexpr float kWallWeight = 1e-6F;  // It counts only where there is nothing else.
  const Mesh& mesh = surface.mesh;
  std::vector<uint8_t> walls(mesh.positions.size());
  context.ParallelFor(walls.size(), 8 * kGrain,
                      [&](size_t v) { walls[v] = surface.states[v].walls; });
  std::vector<Vec3> normals;
  Resize(normals, mesh.positions.size(), context);
  VisitByVertexRange(mesh, context, [&](VertexRange range, const Triangle& t) {
    const bool is_wall = (walls[t[0]] & walls[t[1]] & walls[t[2]]) != 0;
    const Vec3 normal = mesh.AreaNormal(t) * (is_wall ? kWallWeight : 1);
    for (const uint32_t v : t) {
      if (range.Holds(v)) normals[v] += normal;
    }
  });
  context.ParallelFor(normals.size(), 8 * kGrain,
                      [&](size_t v) { normals[v] = Normalize(normals[v]); });
  return normals;
}

void SampleModel(const RockModel& model, Surface& surface, const Context& context) {
  model.PrepareSurface(context);
  context.ParallelFor(surface.states.size(), kGrain, [&](uint32_t v) {
    VertexState& state = surface.states[v];
    if (!std::exchange(state.is_stale, false)) return;
    const SurfaceSample sample = model.SampleSurface(state.point);
    const Vec3 p = state.point.position;
    state.blend = sample.blend;
    state.rise = UnitByte(sample.rise);
    state.relief = state.point.on_cut ? 0 : sample.relief;
    surface.mesh.positions[v] =
        state.point.on_cut ? p : p + surface.Constrained(v, p, sample.offset);
  });
}

void Reorder(const std::vector<uint32_t>& former, Surface& surface, const Context& context) {
  surface.mesh.positions = Gather(surface.mesh.positions, former, context);
  surface.states = Gather(surface.states, former, context);
}

}  // namespace lithogen
