#pragma once

#include "core/base/picture.h"
#include "core/cracks/pattern.h"
#include "core/geometry/heightfield.h"
#include "core/material/glaze.h"
#include "core/material/marble.h"

namespace lithogen::cracks {

// The pattern, baked over the square or over its mesh's UVs. The pattern must outlive it.
class Textures {
 public:
  // Pottery is bare up to the height `foot`.
  Textures(const Pattern& pattern, int side, float foot, const Context& context);

  Swatch MakeSwatch(const Context& context) const;
  // White in a crack.
  Picture Mask(const Context& context) const;
  // Black at the bottom of the deepest crack, and white at the highest point.
  Picture Height(const Context& context) const;

 private:
  void Bake(size_t texel, const Spot& spot, float width);
  float Crushed(Vec3 p) const;
  Texel MudAt(const Spot& spot, const Pattern::Look& look, float cover, float width) const;
  void BakeMesh(const Context& context);
  void Percolate(const Context& context);

  const Pattern& pattern_;
  const int side_;
  const float foot_;
  const Glaze glaze_;
  const Marble marble_;
  float texel_width_;  // In metres; on a mesh, the mean.
  std::vector<float> cover_;
  std::vector<Texel> texels_;
  std::vector<Marble::Past> pasts_;  // Until the veins have seeped.
  Swatch mud_;
  float mud_repeat_ = 1;
};

}  // namespace lithogen::cracks
