#pragma once

#include "core/world/land.h"

namespace lithogen::world {

using Anchor = v1::WorldData::Anchor;

// Returns the geographic position of the point that lies `east` and `south` metres from a place in
// a UTM zone. Returns nothing for any other coordinate system.
std::optional<Anchor> AnchorOf(const Place& place, double east, double south);

// The local tangent plane (east, north, up) of the WGS 84 ellipsoid at a world's middle.
class LocalTangentPlane {
 public:
  explicit LocalTangentPlane(const Anchor& anchor);

  // Returns the column-major transform from a tileset's frame (east, north, up) to Earth-centred,
  // Earth-fixed (ECEF) coordinates.
  std::array<double, 16> Matrix() const;
  // Returns the horizontal position in the world. Angles are in degrees.
  Vec3 InWorld(double latitude, double longitude) const;

 private:
  using Vector = std::array<double, 3>;
  Vector origin_, east_, north_, up_;
};

}  // namespace lithogen::world
