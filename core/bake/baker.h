#pragma once

#include "core/geometry/ray_caster.h"
#include "core/material/asset.h"

namespace lithogen {

// The high-poly mesh that maps are baked from.
struct BakeSource {
  MeshView shape;
  const RayCaster& caster;
  // For a patch of a surface, which does not show what is buried or shaded: the ambient visibility
  // of each vertex. Without it, rays find both.
  std::span<const float> visibility = {};
  bool hides_slab = false;  // The sides of the mesh's box get no texels, like its floor.
};

// The exact inverse of what a MikkTSpace shader does with the interpolated vectors.
Vec3 ToTangentSpace(Vec3 wanted, Vec3 normal, Vec3 tangent);

// Unwraps the parts, each of one primitive, into one atlas of `side` texels, and bakes into it the
// colour, normals, roughness, height and ambient occlusion of `source`. Without a source the parts
// are loose pieces: each is baked from itself, on all sides, with no occlusion.
Asset Bake(const std::vector<Asset::Part>& parts, const MaterialSet& surface,
           const BakeSource* source, int side, const Context& context);

}  // namespace lithogen
