#pragma once

#include "core/material/asset.h"
#include "core/material/material_sampler.h"

namespace lithogen {

struct TilingOptions {
  bool ponds = false;  // The water that stands on the first part becomes another part.
  // The filter width, in metres, at which the materials' height is in the mesh already. 0 for none.
  float displaced = 0;
};

// Gives the parts, each of one primitive, UVs in the tiling textures, with one primitive for each
// material.
Asset ApplyTiledMaterials(std::vector<Asset::Part> parts, const MaterialSampler& sampler,
                          const TilingOptions& options, const Context& context);

// The triangles that `ponds` adds to this part.
size_t CountWaterTriangles(Asset::Part part, const MaterialSet& surface, const Context& context);

}  // namespace lithogen
