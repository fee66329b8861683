#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/base/context.h"
#include "core/geometry/mesh.h"
#include "core/geometry/sparse_field.h"

namespace lithogen {

// The flat face, in metres, that lies between the neighbouring voxels `rock` and `air`, or nothing
// where the surface is curved. It is called from many threads.
using FacetFinder = std::function<std::optional<Plane>(Int3 rock, Int3 air)>;

struct FieldSurface {
  Mesh mesh;                     // Without colours.
  std::vector<uint32_t> owners;  // The field's owner at each vertex.
  // For each vertex, a place within its cell. With all of them there, next to no triangles cross.
  std::vector<Vec3> anchors;
};

// The floor always gets few, long triangles. With kPlain, so do the roof and the sides, whose
// colours then must change only with height. With kBedded, the sides get shorter ones, for beds
// that dip.
enum class Walls { kPainted, kPlain, kBedded };

// The surface of the field as a closed manifold, by dual contouring (Ju and others, 2002) with a
// vertex for each sheet in a cell. Vertices lie on the facets and on the field's walls, so the
// edges between those are sharp at any orientation.
// Call Untangle once the vertices have their final places.
FieldSurface MeshField(const SparseField& field, Context& context, const FacetFinder& facets = {},
                       Walls walls = Walls::kPainted);

}  // namespace lithogen
