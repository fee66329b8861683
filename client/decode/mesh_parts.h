#pragma once

#include "client/decode/triangle_soup.h"

namespace lithogen::decode {

// Leaves out, with a note, the parts that a game engine would not draw up close: by their names,
// the colliders and all but the finest level of detail (LOD) of each object.
TriangleSoup WithoutHiddenParts(TriangleSoup soup);

}  // namespace lithogen::decode
