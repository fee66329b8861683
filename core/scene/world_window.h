#pragma once

#include <memory>

#include "core/geology/stratigraphy.h"
#include "core/geometry/heightfield.h"

namespace lithogen {

// A square of a world in which a phenomenon carves its rock, in the world's frame. The rasters
// share one grid, which is aligned to that frame and reaches past the box by the phenomenon's
// margin, so neighbouring windows agree.
struct WorldWindow {
  Box box;
  Heightfield top, floor;  // The rock lies between them. The second is the world's own ground.
  Heightfield inland;      // Columns: the distance in from the foot of their wall, in metres.
  Heightfield age;         // Hoodoos: the fraction of the age for which the rock has weathered.
  Heightfield runoff;      // Hoodoos: from 0 on a divide to 1 in a gully.
  std::shared_ptr<const Stratigraphy> strata;
  // It will be sampled only with voxels of about a metre or more, so finer stages may be left out.
  bool is_distant = false;
};

}  // namespace lithogen
