#pragma once

#include "core/geometry/sparse_sdf.h"

namespace lithogen::speleothems {

// Calcite has features of a few grains. A grain is a length in metres that follows the size of the
// cave or the specimen, and never the voxel size.

// The simulation's own SDF has voxels of this many grains.
inline constexpr float kLatticeGrains = 2.2F;
// The width of the fillet where a formation meets something, in grains.
inline constexpr float kFilletGrains = 2.8F;

// How far from the surface, in voxels, distances must be true while deposits are added to a block.
inline float BlendingBand(float grain, float voxel) {
  constexpr float kBandWidth = 1.07F;  // In widths of the fillet.
  return std::max(SparseSdf::kBand, kBandWidth * kFilletGrains * grain / voxel);
}

// Adds a layer of deposits to the rock that an SDF holds. A layer has `Touches(block)`, and
// `Write(corner, values, labels)`.
template <typename Layer>
void AddLayer(const Layer& layer, SparseSdf& field, const Context& job) {
  Context quiet = Context::Within(job);
  field.Fill(quiet, [&](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels& labels) {
    const size_t block = field.BlockIndex(corner);
    if (!layer.Touches(block) ||
        (field.BlockValues(block) == nullptr && field.inside().Get(corner)))
      return SparseSdf::Content::kUnchanged;
    field.ReadBlock(corner, values, labels);
    layer.Write(corner, values, labels);
    return SparseSdf::Content::kMixed;
  });
}

}  // namespace lithogen::speleothems
