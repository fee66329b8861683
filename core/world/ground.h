#pragma once

#include "core/geology/stratigraphy.h"
#include "core/world/land.h"

namespace lithogen::world {

// Evaluates the ground at any point and any scale. Detail finer than the simulation's grid is
// procedural. Thread-safe.
class Ground {
 public:
  struct GroundSample {
    Vec3 color;
    uint32_t binding = 0;
    bool cracked = false;
    float depth = 0;  // The depth of the sea.
  };

  Ground(Land land, const Parameters& parameters, uint64_t seed);

  const Land& land() const { return land_; }
  const MaterialSet& surface() const { return materials_.surface; }
  const Material& scree() const {
    return surface().materials[surface().bindings[materials_.scree].cap];
  }
  // The ground's horizontal extent, with conservative bounds on its heights.
  const Box& box() const { return box_; }
  bool has_sea() const { return has_sea_; }

  // Returns the height including the lava and the sea. Detail much finer than `footprint` is
  // filtered out.
  float Height(Vec3 p, float footprint = 0) const;
  // Returns the height without the lava and the sea.
  float BaseHeight(Vec3 p, float footprint = 0) const;
  // Returns the height on which a parcel stands: the base height, but no deeper than just under the
  // sea.
  float FoundationHeight(Vec3 p, float footprint = 0) const {
    return std::max(BaseHeight(p, footprint), has_sea_ ? -0.4F : -kInfinity);
  }
  float lowest() const { return lowest_; }
  // Returns the signed distance from `p` to the edge of the lava, which is positive inside.
  float DistanceIntoLava(Vec3 p) const;
  float LavaThickness(Vec3 p) const;
  float thickest_lava() const { return thickest_lava_; }
  // Returns the colour and the material at `p`, which must lie on the ground. `slope` is the
  // ground's slope there.
  GroundSample SampleSurface(Vec3 p, float slope, float footprint) const;
  const Stratigraphy& beds() const { return beds_; }

 private:
  float PressureRidges(Vec3 p, float footprint) const;
  float Gullies(Vec3 p, Vec3 across, uint32_t octave) const;

  Land land_;
  GroundSurface materials_;
  Heightfield gradient_east_, gradient_south_;
  Box box_;
  bool has_sea_;
  float thickest_lava_;
  float lowest_ = 0;
  uint32_t seed_;
  Stratigraphy beds_;
};

}  // namespace lithogen::world
