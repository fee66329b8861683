#pragma once

#include "core/world/workshop.h"

namespace lithogen::world {

inline Vec3 NormalOf(Vec3 gradient) { return Normalize(kUp - gradient); }

// Evaluates the ground's materials as seen from above, filtered to one footprint. Thread-safe.
class GroundPainter {
 public:
  GroundPainter(const Workshop& workshop, float footprint, const Context& context);

  // Samples the point `p` of the ground, where the height has this `gradient`.
  MaterialSample At(Vec3 p, Vec3 gradient) const;

 private:
  MaterialSample SampleTiled(const Lazy<MipTexture>& texture, float size,
                             const MaterialBinding& binding, Vec3 p, float footprint) const;

  const Ground& ground_;
  const float footprint_;
  const Context& context_;
  std::vector<Lazy<MipTexture>> textures_;  // One for each of the ground's materials.
  std::vector<Lazy<MipTexture>> crags_;     // Bare rock, at each of its larger scales.
  const Material mud_;
  Lazy<MipTexture> mud_texture_;
};

}  // namespace lithogen::world
