#pragma once

#include <span>
#include <vector>

#include "core/base/context.h"
#include "core/geometry/mesh.h"

namespace lithogen {

// Mends a mesh, and takes apart its triangles that pass through each other, until under one in
// 20,000 does. Their corners go back towards their `anchors`, if there are any, and then relax.
void Untangle(Mesh& mesh, std::span<const Vec3> anchors, const Context& context);

// The same until none does. Returns whether it got there.
bool UntangleWholly(Mesh& mesh, const Context& context);

// Of shells that pass through each other, keeps the one that comes first. A shell that passes
// through itself is untangled.
void KeepApart(std::vector<Mesh>& shells, const Context& context);

}  // namespace lithogen
