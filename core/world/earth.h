#pragma once

#include "core/world/land.h"

namespace lithogen::world {

using Anchor = v1::WorldData::Anchor;

// Where the point `east` and `south` of a place in a UTM zone lies. Nothing for any other system.
std::optional<Anchor> AnchorOf(const Place& place, double east, double south);

// The plane that touches the ellipsoid under a world's middle.
class Tangency {
 public:
  explicit Tangency(const Anchor& anchor);

  // From a tileset's frame (east, north, up) to the Earth's, column by column.
  std::array<double, 16> Matrix() const;
  // The place in the world's plan. Angles are in degrees.
  Vec3 InWorld(double latitude, double longitude) const;

 private:
  using Vector = std::array<double, 3>;
  Vector origin_, east_, north_, up_;
};

}  // namespace lithogen::world
