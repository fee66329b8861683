#pragma once

#include "core/geometry/heightfield.h"
#include "core/hoodoos/strata.h"

namespace lithogen::hoodoos {

struct Terrain {
  Heightfield first;   // Before any erosion.
  Heightfield top;     // As the rain has left it.
  Heightfield base;    // Of the indestructible rock.
  Heightfield open;    // The share of the age for which the rock has lain open to the weather.
  Heightfield runoff;  // From 0 on a divide to 1 in a gully.
  Heightfield room;    // The distance within where rock may stand.
};

// `body` is the distance within the user's mesh, or empty.
Terrain ShapeTerrain(const Strata& strata, const DenseGrid<float>& body, const Setting& setting,
                     const Context& context);

}  // namespace lithogen::hoodoos
