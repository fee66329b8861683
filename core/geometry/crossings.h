#pragma once

#include <span>
#include <vector>

#include "core/base/context.h"
#include "core/geometry/mesh.h"

namespace lithogen {

// Which pairs of triangles are tried: those with no corner in common, or those with one too.
enum class Pairs { kApart, kAll };

// The triangles that pass through another, in order. One that names a vertex twice is passed over.
std::vector<uint32_t> FindCrossings(const Mesh& mesh, Pairs pairs, const Context& context);

// The same, two by two: each with one that it passes through.
std::vector<uint32_t> FindCrossingPairs(const Mesh& mesh, Pairs pairs, const Context& context);

// As FindCrossings, but it tries only the triangles `among`, each of which is listed once.
std::vector<uint32_t> FindCrossingsAmong(const Mesh& mesh, std::span<const uint32_t> among,
                                         Pairs pairs, const Context& context);

std::vector<uint32_t> AllTriangles(const Mesh& mesh);

}  // namespace lithogen
