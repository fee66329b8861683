#pragma once

#include "core/hoodoos/hoodoo.h"

namespace lithogen::hoodoos {

// A fallen block: all that is within `reach` of its centre along each of its normals, both ways.
struct Boulder {
  static constexpr int kPairs = 6;

  Vec3 center;
  float radius = 0;  // All of it lies within this.
  std::array<Vec3, kPairs> normals;
  std::array<float, kPairs> reach;
  Vec3 source = {};  // Where it broke from.
};

struct Talus {
  // The base, and on it the debris, heaped against what still stands, gullied by rain, and no
  // steeper than the angle of repose.
  Heightfield ground;
  std::vector<Boulder> boulders;  // They lie half in it.
  double volume = 0;
};

Talus HeapTalus(const std::vector<Hoodoo>& hoodoos, const Terrain& terrain, const Setting& setting,
                const Context& context);

}  // namespace lithogen::hoodoos
