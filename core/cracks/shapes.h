#pragma once

#include "core/base/random.h"
#include "core/geometry/mesh.h"

namespace lithogen::cracks {

// A closed, hollow vase that stands on y = 0, with UVs.
Mesh Vase(float height);
Mesh Teacup(float width);
Mesh Boulder(float width, Random random);

// A thin box whose top, at y = 0, has the whole texture.
Mesh Slab(float side);

// Gives each triangle a place of its own in a texture, all at one scale. Returns false if they are
// too many for `resolution`.
bool MakeAtlas(Mesh& mesh, int resolution);

}  // namespace lithogen::cracks
