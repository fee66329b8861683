#pragma once

#include "core/cracks/breakage.h"

namespace lithogen::cracks {

// A solid before and after its fractures were opened, on the same voxels.
struct BrokenSolid {
  const SparseField &whole, &broken;
  const Breakage& fractures;
  // In metres to either side of a fracture: what the field lacks, and what the mesh should.
  float half_slot, half_gap;
};

// Puts a vertex of the broken field's surface on the true faces that cross its cell. The two faces
// of a fracture come from one sheet, so they fit, and faces meet in sharp edges.
Vec3 OnFaces(const BrokenSolid& solid, Vec3 vertex);

}  // namespace lithogen::cracks
