#pragma once

#include "core/geometry/heightfield.h"
#include "core/geometry/mesh.h"
#include "core/geometry/sparse_field.h"

namespace lithogen {

// The outermost nodes of a lattice, clockwise from above.
std::vector<uint32_t> LatticeRim(uint32_t columns, uint32_t rows);

// The terrain, raised by `offset`, as a closed block with walls and a flat bottom. It has no
// colours. Its first vertices are the terrain's nodes.
Mesh TerrainBlock(const Heightfield& terrain, float offset);

// The same block as a field, with voxels as wide as the terrain's cells.
SparseField TerrainField(const Heightfield& terrain, float offset, Context& context);

}  // namespace lithogen
