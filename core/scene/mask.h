#pragma once

#include <memory>

#include "core/base/vec.h"
#include "lithogen/v1/input.pb.h"

namespace lithogen {

// A grey picture over the ground plan, from 0 for black to 1 for white. The default is all white.
class Mask {
 public:
  Mask() = default;
  explicit Mask(std::shared_ptr<const v1::TerrainInput> picture);

  bool is_given() const { return picture_ != nullptr; }
  // The same picture, with its corners on those of the plan of `box`.
  Mask Over(const Box& box) const;

  float At(Vec3 p) const { return picture_ != nullptr ? Sample(p) : 1; }
  // The darkest and the brightest that it gets over the plan of `box`.
  std::pair<float, float> Range(const Box& box) const;

 private:
  Vec3 InPixels(Vec3 p) const;
  float Pixel(int column, int row) const;
  float Sample(Vec3 p) const;

  std::shared_ptr<const v1::TerrainInput> picture_;
  float white_ = 1;
  Box box_ = {{}, Splat(1)};
};

}  // namespace lithogen
