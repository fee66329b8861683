#pragma once

#include "core/sample/rock_model.h"
#include "core/sample/sampling.h"

namespace lithogen {

// A few of a model's solids without its ground, or a solid of its own.
struct Standalone {
  RockModel::Traits traits;
  std::function<MeshingHints(SparseSdf&, Context&)> fill;
  std::function<SurfaceSample(const SurfacePoint&)> shade;
  VoxelRange range;
};

// Its closed mesh, with about so many triangles, as far as its range of voxels allows.
Mesh SampleStandalone(const Standalone& solid, const MaterialSet& materials, size_t triangles,
                      Context& context);

}  // namespace lithogen
