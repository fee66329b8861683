#pragma once

#include "core/assets/asset_files.h"
#include "lithogen/v1/job.pb.h"

namespace lithogen {

// Chunks that are sampled at once. It bounds the memory, whatever the level's size.
inline constexpr size_t kChunksAtOnce = 4;

// level.json, and the files that it names. The scene must have a landscape.
AssetFiles MakeLevel(const Scene& scene, const v1::OutputOptions& options, Context& context);

}  // namespace lithogen
