#pragma once

#include "core/assets/asset_files.h"
#include "lithogen/v1/job.pb.h"

namespace lithogen {

inline constexpr int kDefaultTileableSide = 2048;
// The square that is baked is this much wider than the result, whose edges overlap.
inline constexpr float kPatchSurplus = 1.25F;

// material.mtlx and its five maps: an orthographic bake of a part of the scene, made seamless.
AssetFiles MakeTileableMaterial(const Scene& scene, const v1::OutputOptions& options,
                                Context& context);

}  // namespace lithogen
