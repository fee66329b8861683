#pragma once

#include "core/hoodoos/hoodoo.h"

namespace lithogen::hoodoos {

// Weathers every block up to the scene's age, and sends previews on the way.
std::vector<Hoodoo> Erode(const Terrain& terrain, const Stratigraphy& strata, const Config& config,
                          Context& context);

}  // namespace lithogen::hoodoos
