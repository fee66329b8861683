#pragma once

#include <map>
#include <memory>
#include <optional>

#include "core/geometry/heightfield.h"
#include "core/geometry/mesh.h"
#include "core/scene/mask.h"
#include "core/scene/world_window.h"
#include "lithogen/v1/input.pb.h"

namespace lithogen {

// The uploads that a request names. They have passed CheckInput.
struct Inputs {
  std::shared_ptr<const v1::MeshInput> surface;
  std::shared_ptr<const v1::TerrainInput> terrain, weathering_map;
  std::optional<std::array<double, 2>> site;  // East and south of the terrain's middle.
  std::map<std::string, Mask> masks;
  std::shared_ptr<const WorldWindow> window = nullptr;  // Only a world gives one, and nothing else.

  // The mask of this name, or a white one, in the frame of a scene that fills `box`.
  Mask MaskOver(const std::string& name, const Box& box) const;
  // Where the terrain, and so each mask, lies in that frame.
  Box Extent(const Box& box) const;
};

// Centred on x = z = 0.
Heightfield ToHeightfield(const v1::TerrainInput& input);

// 1 at each node of `grid` whose nearest cell of the input had no data, and 0 at the others. The
// input's corners lie on those of the plan of `extent`. Nothing if there is no such node.
std::optional<Heightfield> GapsOn(Heightfield lattice, const v1::TerrainInput& input,
                                  const Box& extent, const Context& context);

// The input stretched over `grid`, from 0 at its lowest to 1 at its highest. A level one is
// all 1.
Heightfield StretchedOver(const v1::TerrainInput& input, const Heightfield& lattice,
                          const Context& context);

// The input with equal vertices welded, and without the triangles that have no area.
Mesh Weld(const v1::MeshInput& input);

}  // namespace lithogen
