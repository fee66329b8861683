#pragma once

#include "core/base/random.h"
#include "core/cracks/fabric.h"
#include "core/geometry/mesh.h"

namespace lithogen::cracks {

// A closed, hollow vase that stands on y = 0, with UVs.
Mesh Vase(float height);
Mesh Teacup(float width);
Mesh Boulder(float width, const Fabric& fabric, Random random);

// A thin box whose top, at y = 0, has the whole texture.
Mesh Slab(float side);

// Makes a UV atlas by shelf packing, with one chart for each triangle, all at one scale. Returns
// false if the triangles are too many for `resolution`.
bool MakeAtlas(Mesh& mesh, int resolution);

}  // namespace lithogen::cracks
