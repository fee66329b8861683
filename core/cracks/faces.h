#pragma once

#include "core/cracks/fracture_tree.h"

namespace lithogen::cracks {

// A solid before and after its fractures were opened, on the same voxels.
struct BrokenSolid {
  const SparseSdf &whole, &broken;
  const FractureTree& fractures;
  // Half the width of a fracture in metres: as it is cut from the field, and as the mesh should
  // show it.
  float half_slot, half_gap;
};

// Projects a vertex of the broken field's isosurface onto the exact faces that cross its cell. Both
// faces of a fracture are offsets of one surface, so they fit together, and faces meet in sharp
// edges.
Vec3 ProjectToFaces(const BrokenSolid& solid, Vec3 vertex);

}  // namespace lithogen::cracks
