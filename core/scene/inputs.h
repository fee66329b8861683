#pragma once

#include <memory>

#include "core/geometry/heightfield.h"
#include "core/geometry/mesh.h"
#include "lithogen/v1/input.pb.h"

namespace lithogen {

// The uploads that a request names. They have passed CheckInput.
struct Inputs {
  std::shared_ptr<const v1::MeshInput> surface;
  std::shared_ptr<const v1::TerrainInput> terrain, weathering_map;
};

// Centred on x = z = 0.
Heightfield ToHeightfield(const v1::TerrainInput& input);

// The input stretched over `lattice`, from 0 at its lowest to 1 at its highest. A level one is
// all 1.
Heightfield StretchedOver(const v1::TerrainInput& input, const Heightfield& lattice,
                          const Context& context);

// The input with equal vertices welded, and without the triangles that have no area.
Mesh Weld(const v1::MeshInput& input);

}  // namespace lithogen
