#pragma once

#include "core/base/mesh.h"

namespace lithogen {

enum class Decimation {
  kCareful,        // Keeps borders and topology as far as it can.
  kLockingBorder,  // The same, and no vertex of a border goes.
  kSloppy,         // Always gets there.
};

// Brings `mesh`, which has triangles, toward that many, straying by at most `error` of its size. It
// is quick, takes open meshes, and promises no manifold. The vertices stay as they are.
void Decimate(Mesh& mesh, size_t triangles, Decimation how, float error = 1);

}  // namespace lithogen
