#pragma once

#include "core/world/workshop.h"

namespace lithogen::world {

inline Vec3 NormalOf(Vec3 rise) { return Normalize(kUp - rise); }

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
  std::vector<Lazy<Swatch>> crags_;     // Of bare rock, at each of its larger sizes.
  const Material mud_;
  Lazy<Swatch> mud_swatch_;
};

}  // namespace lithogen::world
