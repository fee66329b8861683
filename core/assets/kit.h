#pragma once

#include "core/assets/asset_files.h"
#include "core/style/surface_style.h"
#include "lithogen/v1/job.pb.h"

namespace lithogen {

inline constexpr uint32_t kDefaultKitCount = 12;
// The triangles that an asset is sampled with, for each that it keeps, and without a budget.
inline constexpr size_t kKitOversampling = 10, kFullKitTriangles = 200'000;

// kit.glb, its coarser copies and kit_collision.glb.
AssetFiles MakeKit(const Scene& scene, const v1::OutputOptions& options, const StyleOptions& style,
                   Context& context);

}  // namespace lithogen
