#pragma once

#include "core/geometry/dual_contouring.h"

namespace lithogen {

inline Int3 CornerOffset(int corner) { return {corner & 1, corner >> 1 & 1, corner >> 2}; }

struct PlacedVertex {
  Vec3 position;
  Vec3 mass_point;  // The mean of the edge crossings.
  uint32_t label = 0;
};

// The QEF solver of dual contouring. It places the vertex of the sheet that crosses the `edges` (a
// bit for each) of a cell, by minimising the quadratic error function: the sum of squared distances
// to the facets, regularised toward the mass point.
PlacedVertex PlaceVertex(const SparseSdf& field, Int3 cell, unsigned edges,
                         const FacetFinder& facets);

}  // namespace lithogen
