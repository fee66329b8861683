#pragma once

#include "core/world/land.h"

namespace lithogen::world {

// The ground at any point and any scale. What is finer than the simulation's lattice is drawn.
// Thread-safe.
class Ground {
 public:
  struct Spot {
    Vec3 color;
    uint32_t coat = 0;
    bool cracked = false;
    float depth = 0;  // Of the sea.
  };

  Ground(Land land, const Parameters& parameters, uint64_t seed);

  const Land& land() const { return land_; }
  const Surface& surface() const { return materials_.surface; }
  const Material& scree() const {
    return surface().materials[surface().coats[materials_.scree].cap];
  }
  // Its plan, and bounds on its heights.
  const Box& box() const { return box_; }
  bool has_sea() const { return has_sea_; }

  // With its lava, and the sea. It leaves out what is much finer than `footprint`.
  float Height(Vec3 p, float footprint = 0) const;
  // Without them.
  float Foot(Vec3 p, float footprint = 0) const;
  // What a parcel stands on: the foot, or just under the sea.
  float Footing(Vec3 p, float footprint = 0) const {
    return std::max(Foot(p, footprint), has_sea_ ? -0.4F : -kInfinity);
  }
  float lowest() const { return lowest_; }
  // How far `p` lies within the lava.
  float Inland(Vec3 p) const;
  float LavaThickness(Vec3 p) const;
  float thickest_lava() const { return thickest_lava_; }
  // `p` is on the ground, which has this slope there.
  Spot SpotAt(Vec3 p, float slope, float footprint) const;

 private:
  float Ridges(Vec3 p, float footprint) const;
  float Gullies(Vec3 p, Vec3 across, uint32_t octave) const;

  Land land_;
  GroundSurface materials_;
  Heightfield rise_east_, rise_south_;
  Box box_;
  bool has_sea_;
  float thickest_lava_;
  float lowest_ = 0;
  uint32_t seed_;
};

}  // namespace lithogen::world
