#pragma once

#include "core/geometry/heightfield.h"
#include "core/material/calcite.h"
#include "core/speleothems/conduits.h"

namespace lithogen::speleothems {

inline constexpr float kBedThickness = Calcite::kBedThickness;

// The passages in one bedding plane, before the rock's own relief. All share one grid.
struct Storey {
  Heightfield room;  // The distance from the walls.
  Heightfield ceiling, floor;
};

// Where water falls from one storey to the next, or comes in from above.
struct Shaft {
  Vec3 foot;
  float radius = 0, top = 0;
};

// A part of a bed that has fallen from the roof.
struct Fall {
  Vec3 place;  // On the floor.
  float width = 0;
};

struct PassageLayout {
  std::vector<Storey> storeys;
  std::vector<Shaft> shafts;
  std::vector<Fall> falls;
  Vec3 entrance;     // On its floor.
  float length = 0;  // Of all the passages.
};

// Gives each conduit the walls, the roof and the mud floor that its width implies. Where a roof is
// too wide to stand, it falls in, bed by bed.
PassageLayout LayOutStoreys(const Network& network, const CaveDimensions& dimensions,
                            const Fractures& fractures, float spacing, Random random,
                            const Context& context);

}  // namespace lithogen::speleothems
