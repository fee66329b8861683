#pragma once

#include "core/base/lazy.h"
#include "core/sample/surface.h"

namespace lithogen {

// A part of a model, in the model's frame.
struct Region {
  Box box;
  float voxel = 0;
  bool is_window = false;  // The rock goes on beyond the box.
  Fidelity fidelity = Fidelity::kFull;
  std::function<bool(Vec3)> is_buried = nullptr;  // See Sampling.
};

struct SampledSdf {
  std::shared_ptr<SparseSdf> sdf;
  MeshingHints hints;
};

// The model's SDF in a region, without floating rock and enclosed air.
SampledSdf SampleSdf(const RockModel& model, const Region& region, Context& context);

// The isosurface of that SDF, with the model's materials and fine shape.
Surface ContourSurface(const RockModel& model, const Region& region, const SampledSdf& sampled,
                       Context& context);

// The same for a terrain, as a block under a grid. Nothing if the terrain dips under the region.
std::optional<Surface> GridSurface(const TerrainModel& model, const Region& region,
                                   const Context& context);

// The same for a model's parametric mesh.
Surface ParametricSurface(const RockModel& model, Mesh mesh, float spacing, const Context& context);

}  // namespace lithogen
