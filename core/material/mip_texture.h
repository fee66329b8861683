#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/base/image.h"
#include "core/geometry/mesh.h"
#include "core/material/canvas.h"

namespace lithogen {

// The images of a glTF material. Normals are in tangent space, with green up.
struct TextureSet {
  Image color, normal, roughness;
  Image occlusion = {};    // It may be empty,
  Image height = {};       // and so may this, which has 16 bits and no place in glTF.
  float height_range = 0;  // From its black to its white, in metres.
};

// A material's properties at a point, filtered over a footprint.
struct MaterialSample {
  Vec3 color;  // Linear RGB.
  Vec3 normal;
  float roughness = 1;
  float height = 0;  // Over the material's mean, in its standard deviations.
};

// A mipmapped square texture of colour, height, normal and roughness. Copies share its texels.
class MipTexture {
 public:
  MipTexture() = default;
  // `texels` is a square, and each is `width` metres wide. An 8-bit image cannot exceed white, so
  // white stands for `headroom` times the mean colour. With a headroom of 0, colours are stored as
  // they are.
  MipTexture(std::span<const Texel> texels, float width, float headroom, bool wraps,
             const Context& context);

  // What the colours of `ToImages` must be multiplied by, to have a mean of 1.
  Vec3 gain() const { return gain_; }
  int side() const { return levels_->front().side; }
  size_t bytes() const { return levels_->front().texels.size() * sizeof(Packed) * 4 / 3; }
  // The normal map leaves out the slopes that `Height` has at the footprint `displaced`, if any.
  TextureSet ToImages(float displaced, const Context& context) const;

  // A copy whose roughness is multiplied by `factor`.
  MipTexture WithRoughness(float factor) const;

  // A bilinear lookup in the mip level nearest to `footprint`, a fraction of the side. The colour
  // includes the gain. The normal is in tangent space.
  MaterialSample At(Uv uv, float footprint) const;
  // A trilinear lookup of the height alone, in standard deviations.
  float Height(Uv uv, float footprint) const;
  // That standard deviation, as a fraction of the side.
  float height_deviation() const { return height_deviation_; }

 private:
  struct Packed {
    std::array<uint8_t, 3> color;
    uint8_t roughness;
    std::array<int8_t, 2> normal;  // Its x and y.
    int16_t height;
  };
  struct MipLevel {
    int side = 0;
    std::vector<Packed> texels;
  };

  // Calls `add(texel, weight)` for the four texels around `uv`.
  template <typename Add>
  static void Bilinear(const MipLevel& level, Uv uv, const Add& add);
  static MipLevel Halved(const MipLevel& fine, const Context& context);
  static Packed Pack(const MaterialSample& look);
  static MaterialSample Unpack(const Packed& packed);

  Vec3 gain_ = Splat(1);
  float height_deviation_ = 0;
  // Each has half the side of the one before.
  std::shared_ptr<const std::vector<MipLevel>> levels_;
};

// Eight bits for a linear colour, as sRGB, and for a value from 0 to 1.
uint8_t SrgbByte(float linear);
inline uint8_t UnitByte(float value) { return Floor(255 * Saturate(value) + 0.5F); }

}  // namespace lithogen
