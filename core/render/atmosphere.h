#pragma once

#include <cstdint>
#include "core/base/vec.h"

namespace lithogen::render {

// A clear sky: Rayleigh and Mie scattering in a plane-parallel atmosphere, in closed form (Hoffman
// and Preetham, 2002), with some cumulus. Radiances are such that a white face toward the sun
// has `sunlight()`.
class Atmosphere {
 public:
  static constexpr float kSunRadius = 0.0047F;  // In radians.

  // The further the subject is from the eye, the clearer is the day. Each eye has its own clouds.
  Atmosphere(Vec3 to_sun, Vec3 eye, Vec3 subject);

  Vec3 sunlight() const { return sunlight_; }
  // The mean radiance of the sky, as a level face sees it.
  Vec3 skylight() const { return skylight_; }
  // Without the sun's disc, or clouds.
  Vec3 Sky(Vec3 direction) const;
  Vec3 SkyWithClouds(Vec3 direction) const;

  // The fraction of the sunlight that the clouds let through to `p`. None shades the subject.
  float CloudShadow(Vec3 p) const;

  // Aerial perspective: what is seen through `distance` metres of air is multiplied by the
  // transmittance, and gains one minus that of the haze.
  Vec3 Transmittance(float distance) const;
  Vec3 Haze(Vec3 direction) const;

 private:
  Vec3 to_sun_, subject_;
  uint32_t seed_;
  float subject_distance_;
  float density_;  // Of the air along a line of sight, over that at sea level.
  Vec3 sunlight_, scattered_sunlight_, skylight_;
};

}  // namespace lithogen::render
