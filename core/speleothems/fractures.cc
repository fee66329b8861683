#include "core/speleothems/fractures.h"

#include "core/base/noise.h"

namespace lithogen::speleothems {

Fractures::Fractures(const Parameters& parameters, Random random)
    : spacing_(parameters.fracture_spacing()),
      roofed_(parameters.subject() == Parameters::SUBJECT_SYSTEM),
      seed_(random.Seed()) {
  const float azimuth = random.Uniform(0, 180);
  across_ = {Compass(azimuth), Compass(azimuth + random.Uniform(70, 100))};
}

Vec3 Fractures::Nearest(Vec3 p, int set) const {
  const float place = Dot(p, across_[set]) / spacing_;
  const int line = Floor(place);
  const uint32_t seed = seed_ + 2 * line + set;
  const float along = Dot(p, Direction(set)) / spacing_;
  const float wander = 0.5F + 0.28F * Noise(along / 2.5F, seed) + 0.04F * Noise(along * 2, ~seed);
  return p + across_[set] * ((static_cast<float>(line) + wander - place) * spacing_);
}

float Fractures::Supply(Vec3 p) const {
  constexpr float kWetZone = 9;  // Its width, in spacings.
  const Vec3 q = p * Vec3{1, 0, 1} / spacing_;
  const float open =
      roofed_ ? Lerp(0.06F, 1.0F,
                     SmoothStep(-0.05F, 0.2F, Noise(q / kWetZone + Splat(0.5F), seed_ + 2)))
              : 1;
  return open * Lerp(0.25F, 1.0F, SmoothStep(-0.3F, 0.45F, Noise(q / 1.3F + Splat(0.5F), seed_)));
}

float Fractures::Wetness(Vec3 p) const {
  const float distance =
      std::sqrt(std::min(LengthSquared(Nearest(p, 0) - p), LengthSquared(Nearest(p, 1) - p)));
  return Supply(p) * SmoothStep(0.45F * spacing_, 0, distance);
}

float Fractures::Stain(Vec3 p) const {
  return Saturate(0.38F + 0.5F * Noise(p * Vec3{1, 0, 1} / spacing_ + Splat(0.3F), seed_ + 1));
}

}  // namespace lithogen::speleothems
