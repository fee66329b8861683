#pragma once

#include "core/base/image.h"
#include "core/cracks/pattern.h"
#include "core/geometry/heightfield.h"
#include "core/material/glaze.h"
#include "core/material/marble.h"

namespace lithogen::cracks {

// Bakes the pattern into textures, over the square or over its mesh's UVs. The pattern must outlive
// this object.
class CrackTextures {
 public:
  // Pottery is unglazed up to the height `foot`.
  CrackTextures(const Pattern& pattern, int side, float foot, const Context& context);

  MipTexture MakeTexture(const Context& context) const;
  // Returns an image that is white in the cracks.
  Image Mask(const Context& context) const;
  // Returns an image that is black at the bottom of the deepest crack, and white at the highest
  // point.
  Image Height(const Context& context) const;

 private:
  void Bake(size_t texel, const SubstratePoint& point, float width);
  float Crushed(Vec3 p) const;
  Texel MudAt(const SubstratePoint& point, const Pattern::CrackSample& sample, float cover,
              float width) const;
  void BakeMesh(const Context& context);
  void Percolate(const Context& context);

  const Pattern& pattern_;
  const int side_;
  const float foot_;
  const Glaze glaze_;
  const Marble marble_;
  float texel_width_;  // In metres. On a mesh, it is the mean.
  std::vector<float> cover_;
  std::vector<Texel> texels_;
  // Marble's older veins, kept only until `Percolate` has run.
  std::vector<Marble::Veining> old_veining_;
  MipTexture mud_;
  float mud_repeat_ = 1;
};

}  // namespace lithogen::cracks
