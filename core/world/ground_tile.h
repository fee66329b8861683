#pragma once

#include "core/material/model.h"
#include "core/world/address.h"
#include "core/world/workshop.h"

namespace lithogen::world {

// The look of the ground from above, at one footprint. Thread-safe.
class GroundPainter {
 public:
  GroundPainter(const Workshop& workshop, float footprint, const Context& context);

  // At the point `p` of the ground, which has the gradient `rise`.
  Look At(Vec3 p, Vec3 rise) const;

 private:
  Look Repeated(const Lazy<Swatch>& swatch, float size, const Coat& coat, Vec3 p,
                float footprint) const;

  const Ground& ground_;
  const float footprint_;
  const Context& context_;
  std::vector<Lazy<Swatch>> swatches_;  // Of the ground's materials.
  const Material mud_;
  Lazy<Swatch> mud_swatch_;
};

// How far a tile's surface may be from the true one, in metres, or eight of its texels.
float GroundError(const World& world, const Address& tile);
// It holds the tile, and all those under it.
Box GroundBounds(const World& world, const Address& tile, const Box& parent);

// Its positions are measured from `origin`, which it sets. A skirt hangs from its edges.
Model MakeGroundTile(const Workshop& workshop, const Address& tile, Origin& origin,
                     const Context& context);

}  // namespace lithogen::world
