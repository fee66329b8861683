#pragma once

#include "core/geometry/mesher.h"

namespace lithogen {

inline Int3 CornerOffset(int corner) { return {corner & 1, corner >> 1 & 1, corner >> 2}; }

struct PlacedVertex {
  Vec3 position;
  Vec3 anchor;  // The mean of the crossings.
  uint32_t owner = 0;
};

// The vertex of the sheet that crosses the `edges` (a bit for each) of a cell: the point nearest
// to all their facets and, as far as those leave it free, to the mean of the crossings.
PlacedVertex PlaceVertex(const SparseField& field, Int3 cell, unsigned edges,
                         const FacetFinder& facets);

}  // namespace lithogen
