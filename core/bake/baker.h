#pragma once

#include "core/geometry/ray_caster.h"
#include "core/material/model.h"

namespace lithogen {

// The full surface, which a lighter mesh is to look like.
struct Original {
  Shape shape;
  const RayCaster& caster;
  bool is_whole = true;  // A patch of a surface does not show what is buried or shaded.
};

// The exact inverse of what a MikkTSpace shader does with the interpolated vectors.
Vec3 InTangentSpace(Vec3 wanted, Vec3 normal, Vec3 tangent);

// Gives the parts, each of one primitive, one atlas of `side` texels, and bakes into it the colour,
// normals, roughness and occlusion of the surface on `original`. Without an original the parts are
// loose pieces: each shows its own surface, all round, and none shades another.
Model Bake(const std::vector<Model::Part>& parts, const Surface& surface, const Original* original,
           int side, const Context& context);

}  // namespace lithogen
