#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/base/context.h"
#include "core/geometry/mesh.h"
#include "core/geometry/sparse_sdf.h"

namespace lithogen {

// Hermite data: the plane of the flat face between the neighbouring voxels `rock` and `air`, or
// nothing where the surface is curved. It is called from many threads.
using FacetFinder = std::function<std::optional<Plane>(Int3 rock, Int3 air)>;

struct Isosurface {
  Mesh mesh;                     // Without colours.
  std::vector<uint32_t> labels;  // The SDF's label at each vertex.
  // For each vertex, the mean of its cell's edge crossings. A mesh on these points has almost no
  // self-intersections.
  std::vector<Vec3> mass_points;
};

// How the flat walls of the SDF's box are triangulated. The floor always gets few, long triangles.
// With kMerged, so do the roof and the sides, whose colours must then vary only with height. With
// kShortRuns, the sides get shorter ones, which can show dipping beds.
enum class BoxWalls { kDense, kMerged, kShortRuns };

// Extracts the isosurface as a closed manifold, by dual contouring (Ju and others, "Dual Contouring
// of Hermite Data", 2002) with a vertex for each sheet in a cell. Vertices lie on the facets and on
// the box's walls, so those edges are sharp at any orientation. Call RepairSelfIntersections once
// the vertices have their final positions.
Isosurface DualContour(const SparseSdf& field, Context& context, const FacetFinder& facets = {},
                       BoxWalls walls = BoxWalls::kDense);

}  // namespace lithogen
