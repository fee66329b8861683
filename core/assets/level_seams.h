#pragma once

#include "core/assets/level_chunk.h"

namespace lithogen {

// Makes the seams between chunks exact. Rounding differs from window to window, so a few vertices
// of a seam lie a little apart, and now and then a quad is split the other way. Those vertices are
// welded, and the slits that remain get triangles. `plan` holds all the chunks.
void CloseSeams(std::span<LevelChunk* const> chunks, const Box& plan, float voxel);

}  // namespace lithogen
