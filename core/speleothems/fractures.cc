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
  constexpr float kWetZone = 9;        // Its width, in spacings.
  constexpr float kPatchWidth = 1.3F;  // Of the wet patches within a zone, in spacings.
  // The share of the water that is left outside the zones, and outside the patches.
  constexpr float kDryZoneSupply = 0.06F, kDryPatchSupply = 0.25F;
  // The values of the noise between which each becomes wet.
  constexpr float kZoneStart = -0.05F, kZoneEnd = 0.2F, kPatchStart = -0.3F, kPatchEnd = 0.45F;
  const Vec3 q = p * Vec3{1, 0, 1} / spacing_;
  const float open =
      roofed_ ? Lerp(kDryZoneSupply, 1.0F,
                     SmoothStep(kZoneStart, kZoneEnd, Noise(q / kWetZone + Splat(0.5F), seed_ + 2)))
              : 1;
  return open *
         Lerp(kDryPatchSupply, 1.0F,
              SmoothStep(kPatchStart, kPatchEnd, Noise(q / kPatchWidth + Splat(0.5F), seed_)));
}

float Fractures::Wetness(Vec3 p) const {
  constexpr float kSeepageReach = 0.45F;  // From a joint, in spacings.
  return Supply(p) * SmoothStep(kSeepageReach * spacing_, 0, joints_.CellAt(p).JointDistance());
}

float Fractures::Stain(Vec3 p) const {
  constexpr float kMeanStain = 0.38F;
  constexpr float kNoiseOffset = 0.3F;  // In cells, off the lattice where the noise is 0.
  return Saturate(kMeanStain +
                  0.5F * Noise(p * Vec3{1, 0, 1} / spacing_ + Splat(kNoiseOffset), seed_ + 1));
}

}  // namespace lithogen::speleothems
