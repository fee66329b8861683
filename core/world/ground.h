#pragma once

#include "core/geology/joint_sets.h"
#include "core/world/rock.h"

namespace lithogen::world {

// Multiplies a point to take away its height.
inline constexpr Vec3 kPlan = {1, 0, 1};

// Which kinds of rock have meshes of their own. The ground leaves those out, and takes the outline
// of the others.
struct Meshed {
  bool hoodoos = false, columns = false;
};
inline constexpr Meshed kAllMeshed = {true, true};

// The height of a world's ground at any point and any scale, and the space that its rock takes.
// Each is a function of place alone, so tiles agree. Features under about twice `footprint` are
// left out. Thread-safe.
class Ground {
 public:
  // In metres: how far hoodoos are cut under the land or rise over it, and how far columns stand
  // outside the edge that `Land::lava` gives.
  static constexpr float kHoodooHeight = 27, kColumnsReach = 21;

  // Of `Land::rims`: the rock ends at this value, within the last cell that has any.
  static constexpr float kLeastRim = 0.12F;

  struct Point {
    float height = 0;
    Vec3 slope = {};  // Of the land with its gullies, but without rock.
    float crest = 0;  // From -1 in a gully to 1 on a rib.
    float sea_depth = 0;
  };
  // Where hoodoos are carved from the land.
  struct Dissection {
    float top, floor;
    float age;     // The fraction of the full age for which the rock has weathered.
    float runoff;  // From 0 on a divide to 1 in a gully.
  };
  // The edge of a lava flow. Lengths are in metres.
  struct Flow {
    float inland;    // From the foot of the columns.
    float band;      // The width over which they show.
    float rise;      // Of the flow's top over the land.
    float causeway;  // From 0 at a cliff to 1 where the sea has planed the flow.
  };

  Ground(Land land, const Parameters& parameters, uint64_t seed);

  const Land& land() const { return land_; }
  const Rock& rock() const { return rock_; }
  // The ground's horizontal extent, with conservative bounds on its heights.
  const Box& box() const { return box_; }
  bool has_sea() const { return has_sea_; }
  float thickest_lava() const { return thickest_lava_; }
  float lowest() const { return lowest_; }
  uint32_t seed() const { return seed_; }

  // The surface, which is that of the sea where there is one.
  Point At(Vec3 p, float footprint, Meshed meshed) const;
  float Height(Vec3 p, float footprint = 0, Meshed meshed = kAllMeshed) const {
    return At(p, footprint, meshed).height;
  }

  // The same, but with the bed of the sea.
  float SolidHeight(Vec3 p, float footprint, Meshed meshed) const {
    const Point point = At(p, footprint, meshed);
    return point.height - point.sea_depth;
  }

  // From 0 to 1: how deeply the land is dissected.
  float Rim(Vec3 p) const;
  Dissection DissectionAt(Vec3 p, float footprint) const;
  float Runoff(Vec3 p) const;

  // The signed distance to the edge of the lava, positive inside.
  float DistanceIntoLava(Vec3 p) const;
  Flow FlowAt(Vec3 p) const;
  // The height of the columns' tops. Behind their band, it dips under the ground.
  float ColumnTop(Vec3 p, float footprint) const;
  // From -2 to 2 m: where the lava under a flow's crust has lifted and buckled it.
  float PressureRidges(Vec3 p, float footprint) const;

 private:
  // The land without its rock and the sea.
  Point Base(Vec3 p, float footprint, float rim) const;
  Dissection Dissect(Vec3 p, const Point& base, float rim) const;
  // The mean height of the hoodoos' tops, for a view that is too distant for their meshes.
  float Skyline(Vec3 p, const Dissection& dissection, float footprint) const;
  float LavaSurface(Vec3 p, float base, float footprint, bool meshed) const;

  Land land_;
  Rock rock_;
  Heightfield smooth_;  // The heights without the smaller valleys.
  JointSets joints_;
  Box box_;
  bool has_sea_;
  float thickest_lava_;
  float lowest_ = 0;
  uint32_t seed_;
};

// Band-limits noise: the weight of an octave of this wavelength, which fades to 0 as the wavelength
// nears the Nyquist limit of `footprint`.
inline float OctaveWeight(float length, float footprint) {
  constexpr float kTiny = 1e-6F;
  return Saturate(length / (2 * footprint + kTiny) - 1);
}

}  // namespace lithogen::world
