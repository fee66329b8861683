#pragma once

#include <span>

#include "core/geometry/heightfield.h"
#include "core/geometry/mesh.h"
#include "core/geometry/sparse_sdf.h"

namespace lithogen {

// The outermost nodes of a grid, clockwise from above.
std::vector<uint32_t> GridBorder(uint32_t columns, uint32_t rows);

// A closed block under a grid of `heights`, north row first, whose nodes lie at `xs` and `zs`. Its
// first vertices are those nodes.
Mesh GridBlock(std::span<const float> xs, std::span<const float> zs, std::span<const float> heights,
               float floor);

// The box of a block under the terrain, raised by `offset`.
Box BlockBox(const Heightfield& terrain, float offset);

// Fills an empty SDF with all that lies under the terrain, raised by `offset`.
void FillWithTerrain(const Heightfield& terrain, float offset, SparseSdf& field, Context& context);

// The terrain, raised by `offset`, as a closed block with walls and a flat bottom. It has no
// colours. Its first vertices are the terrain's nodes.
Mesh TerrainBlock(const Heightfield& terrain, float offset);

// The same block as a field, with voxels as wide as the terrain's cells.
SparseSdf TerrainSdf(const Heightfield& terrain, float offset, Context& context);

}  // namespace lithogen
