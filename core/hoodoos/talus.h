#pragma once

#include "core/geology/clast.h"
#include "core/hoodoos/hoodoo.h"

namespace lithogen::hoodoos {

struct Boulder {
  Clast shape;
  Vec3 source = {};  // Where it broke from.
};

struct Talus {
  // The base, and on it the debris, heaped against what still stands, gullied by rain, and no
  // steeper than the angle of repose.
  Heightfield ground;
  std::vector<Boulder> boulders;  // They lie half in it.
  double volume = 0;
};

Talus HeapTalus(const std::vector<Hoodoo>& hoodoos, const Terrain& terrain, const Config& config,
                const Context& context);

// Takes the debris off the ground where no rock may stand, and slopes it down toward there.
void TrimTalus(const std::vector<Hoodoo>& hoodoos, const Terrain& terrain, const Config& config,
               Talus& talus, const Context& context);

}  // namespace lithogen::hoodoos
