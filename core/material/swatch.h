#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/base/picture.h"
#include "core/geometry/mesh.h"
#include "core/material/canvas.h"

namespace lithogen {

// The pictures of a glTF material. Normals are in tangent space, with green up.
struct TextureSet {
  Picture color, normal, roughness;
  Picture occlusion = {};  // It may be empty.
};

// What a surface looks like over a small area.
struct Look {
  Vec3 color;  // Linear RGB.
  Vec3 normal;
  float roughness = 1;
};

// A finished square of a material, which can be read at any footprint without aliasing. Copies
// share its texels.
class Swatch {
 public:
  Swatch() = default;
  // `texels` is a square, and each is `width` metres wide. A picture cannot pass white, so white
  // stands for `headroom` times the mean colour; with a headroom of 0, colours stand as they are.
  Swatch(std::span<const Texel> texels, float width, float headroom, bool wraps,
         const Context& context);

  // What the colours of `Pictures` must be multiplied by, to have a mean of 1.
  Vec3 gain() const { return gain_; }
  int side() const { return levels_->front().side; }
  TextureSet Pictures(const Context& context) const;

  // The mean over `footprint`, a share of the side. The colour has its gain, and the normal is in
  // tangent space and may be short.
  Look At(Uv uv, float footprint) const;

 private:
  struct Packed {
    std::array<uint8_t, 3> color, normal;
    uint8_t roughness, unused;
  };
  struct Level {
    int side = 0;
    std::vector<Packed> texels;
  };

  static Packed Pack(const Look& look);
  static Look Unpack(const Packed& packed);

  Vec3 gain_ = Splat(1);
  std::shared_ptr<const std::vector<Level>> levels_;  // Each has half the side of the one before.
};

// Eight bits for a linear colour, as sRGB, and for a value from 0 to 1.
uint8_t ColorByte(float linear);
inline uint8_t UnitByte(float value) { return Floor(255 * Saturate(value) + 0.5F); }

}  // namespace lithogen
