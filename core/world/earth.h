#pragma once

#include "core/world/land.h"

namespace lithogen::world {

using Anchor = v1::WorldData::Anchor;

// Returns the geographic position of the point that lies `east` and `south` metres from a place,
// with the grid's convergence and scale there. Returns nothing if PROJ does not know the place's
// coordinate system.
std::optional<Anchor> AnchorOf(const Place& place, double east, double south);

// Returns the height of the EGM96 geoid over the ellipsoid, in metres, or nothing if PROJ lacks its
// grid.
std::optional<double> GeoidHeight(double latitude, double longitude);

// The local tangent plane (east, north, up) of the WGS 84 ellipsoid at a world's middle.
class LocalTangentPlane {
 public:
  explicit LocalTangentPlane(const Anchor& anchor);

  // Returns the column-major transform from a tileset's frame (east, north, up) to Earth-centred,
  // Earth-fixed (ECEF) coordinates. Its scale is uniform, since viewers decompose it, so heights
  // are exact only at `level`.
  std::array<double, 16> Matrix(double level) const;
  // Returns the horizontal position in the world. Angles are in degrees.
  Vec3 InWorld(double latitude, double longitude) const;

 private:
  using Vector = std::array<double, 3>;
  Vector origin_, east_, north_, up_;  // The origin is on the ellipsoid.
  double height_, scale_;
};

}  // namespace lithogen::world
