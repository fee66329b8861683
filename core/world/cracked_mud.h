#pragma once

#include "core/material/mip_texture.h"
#include "core/sample/sampler.h"

namespace lithogen::world {

// One square of the cracks phenomenon's mud, which wraps, and repeats over the playa.
struct CrackedMud {
  static constexpr float kPeriod = 4;  // In metres.

  static constexpr int kTileSide = 512;  // Of the texture, in texels.

  CrackedMud(uint32_t seed, int side, Context& context);

  // Its texture alone.
  static Material AsMaterial(uint32_t seed);

  // The middle of the repeat that holds `p`. The model is centred on it.
  static Vec3 MiddleOf(Vec3 p) {
    return (ToVec3(Floor(p / kPeriod)) * kPeriod + Splat(kPeriod / 2)) * Vec3{1, 0, 1};
  }

  std::shared_ptr<const RockModel> model;
  VoxelRange range;
  float bed = 0;  // The height in the model of the cracks' floor.
  Vec3 mean_color;
  MipTexture texture;  // Seen from above, for ground that is too far away for the plates.
};

}  // namespace lithogen::world
