#pragma once

#include "core/geometry/sparse_field.h"
#include "core/speleothems/formation.h"

namespace lithogen::speleothems {

// The field's owners. Formation i is kFirstFormation + i. For those from kFirstFilm, see film.h.
enum Owner : uint32_t {
  kRock,
  kBackOfRock,
  kFallenBlock,
  kRimstone,
  kFirstFormation,
  kFirstFilm = 1U << 30
};

// Adds the formations from `first` on to the rock that is in `field`, with a fillet wherever two
// things meet. What is under a voxel in radius is left out.
void Fuse(const std::vector<Formation>& formations, SparseField& field, Context& context,
          uint32_t first = 0);

// The part of a formation that is too thin for voxels of this size, as a closed mesh without
// colours. It starts inside the part that Fuse keeps, and may be empty.
Mesh ThinPart(const Formation& formation, float voxel);

}  // namespace lithogen::speleothems
