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

// Only the UVs and the primitives, whose materials are indices into `surface`.
void AddTiledUvs(const MaterialSet& surface, Asset::Part& part, const Context& context);

// A material of `sampler` as a file holds it.
PbrMaterial TiledMaterial(const MaterialSampler& sampler, uint32_t index, float displaced,
                          const Context& context);

// The `peak` of a material with this gain, whose brightest vertex has this colour.
Vec3 PeakOf(Vec3 brightest, Vec3 gain);

// The triangles that `ponds` adds to this part.
size_t CountWaterTriangles(Asset::Part part, const MaterialSet& surface, const Context& context);

}  // namespace lithogen
