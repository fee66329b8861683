#pragma once

#include "core/geometry/heightfield.h"
#include "core/hoodoos/beds.h"

namespace lithogen::hoodoos {

// The bare ground along the edge of a site, in joint spacings.
inline constexpr float kRimWidth = 0.4F;

struct Terrain {
  Heightfield first;   // Before any erosion.
  Heightfield top;     // As the rain has left it.
  Heightfield base;    // Of the indestructible rock.
  Heightfield open;    // The fraction of the age for which the rock has lain open to the weather.
  Heightfield runoff;  // From 0 on a divide to 1 in a gully.
  Heightfield room;    // The distance within where rock may stand.
  Heightfield soil =
      {};  // What the rain has left of the overburden. It is empty if there was none.
};

// It ignores the mask of rock. `body` is the distance within the user's mesh, or empty.
Terrain ShapeTerrain(const Stratigraphy& strata, const DenseGrid<float>& body, const Config& config,
                     const Context& context);

}  // namespace lithogen::hoodoos
