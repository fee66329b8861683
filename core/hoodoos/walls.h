#pragma once

#include "core/hoodoos/hoodoo.h"

namespace lithogen::hoodoos {

// What the weather does to a block's faces below the scale of its outline. It is simulated on a
// cylindrical grid around the core, whose rows are the block's levels:
//
//   - Runoff flows down the faces and gathers in the grooves that it has cut. It takes up red mud
//     from the soft beds, and leaves it on those below.
//   - Convex rock wears faster, which rounds it to nodules. Hollows in soft beds stay damp and
//     deepen. After Jones and others, "Directable Weathering of Concave Rock Using Curvature
//     Estimation", 2010.
//
// The pattern does not depend on the block's age. Only its depth does.
class Walls {
 public:
  static constexpr int kAngles = 80;
  static constexpr float kMaxDepth = 0.11F;    // In widths of the block, at a ruggedness of 1.
  static constexpr int kStride = kAngles + 4;  // A level repeats its first angles at its end.
  static constexpr size_t kBytesPerLevel = size_t{2} * kStride;

  // A vertical line on the faces.
  struct Meridian {
    int angle;
    float share;  // Of the way to the next.
  };

  Walls() = default;
  // It keeps the levels from the height `ground` up to the block's top.
  Walls(const Hoodoo& hoodoo, float ground, const Config& config, Random random);

  // `offset` is from the core.
  static Meridian MeridianAt(Vec3 offset) {
    // A polynomial for the arctangent, in turns, to a fifth of a degree.
    constexpr float kCurvature = 0.0435F;
    const float x = std::abs(offset.x), z = std::abs(offset.z),
                ratio = Smaller(x, z) / (Larger(x, z) + 1e-20F);
    const float octant = ratio * (0.125F + kCurvature * (1 - ratio));
    const float quadrant = 0.125F + std::copysign(0.125F - octant, z - x),
                half = 0.25F - std::copysign(0.25F - quadrant, offset.x);
    const float place = (0.5F - std::copysign(0.5F - half, offset.z)) * kAngles;
    return {Floor(place), place - static_cast<float>(Floor(place))};
  }

  // From 0 to 1: how thickly mud coats the face.
  float Mud(Meridian line, float height) const;

  // How far the faces have receded, from 0 to 255 for `depth_scale()` metres, in rows of kStride.
  // The levels are `step()` apart, from the height `lowest()` up.
  const uint8_t* depths() const { return depths_.data(); }
  int levels() const { return static_cast<int>(depths_.size() / kStride); }
  float lowest() const { return lowest_; }
  float step() const { return step_; }
  float depth_scale() const { return depth_scale_; }

 private:
  float lowest_ = 0, step_ = 1, depth_scale_ = 0;
  std::vector<uint8_t> depths_, muds_;
};

}  // namespace lithogen::hoodoos
