#include "core/speleothems/fractures.h"

#include "core/base/noise.h"

namespace lithogen::speleothems {

Fractures::Fractures(const Parameters& parameters, Random random)
    : spacing_(parameters.fracture_spacing()),
      roofed_(parameters.subject() == Parameters::SUBJECT_SYSTEM),
      seed_(random.Seed()),
      azimuth_(random.Uniform(90, 270)),
      joints_(JointsAt(spacing_, random)) {}

JointSets Fractures::JointsAt(float spacing, Random random) const {
  constexpr float kVariation = 0.8F;
  return {{.spacing = spacing, .azimuth = azimuth_, .variation = kVariation}, random};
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
  return Supply(p) * SmoothStep(0.45F * spacing_, 0, joints_.CellAt(p).JointDistance());
}

float Fractures::Stain(Vec3 p) const {
  return Saturate(0.38F + 0.5F * Noise(p * Vec3{1, 0, 1} / spacing_ + Splat(0.3F), seed_ + 1));
}

}  // namespace lithogen::speleothems
