#pragma once

#include "core/base/mesh.h"

namespace lithogen {

enum class Decimation {
  kCareful,        // Keeps borders and topology as far as it can.
  kLockingBorder,  // The same, and no vertex of a border goes.
  kSloppy,         // Vertex clustering, which always reaches the target.
};

// Simplifies a non-empty mesh toward `triangles` with meshoptimizer, within `error` of its size. It
// is fast and takes open meshes, but does not keep a manifold. The vertices are not changed.
void Decimate(Mesh& mesh, size_t triangles, Decimation how, float error = 1);

}  // namespace lithogen
