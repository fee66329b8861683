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
  static constexpr float kMaxDepth = 0.11F;  // In widths of the block, at a ruggedness of 1.
  static constexpr size_t kBytesPerLevel = size_t{2} * kAngles;

  // A vertical line on the faces.
  struct Meridian {
    int angle, next;
    float share;
  };

  Walls() = default;
  // It keeps the levels from the height `ground` up to the block's top.
  Walls(const Hoodoo& hoodoo, float ground, const Config& config, Random random);

  // `offset` is from the core.
  static Meridian MeridianAt(Vec3 offset);
  // How far the face has receded, in metres.
  float Depth(Meridian line, float height) const {
    return depth_scale_ * Read(&Node::depth, line, height);
  }
  // From 0 to 1: how thickly mud coats it.
  float Mud(Meridian line, float height) const { return Read(&Node::mud, line, height); }

 private:
  struct Node {
    uint8_t depth = 0, mud = 0;
  };

  float Read(uint8_t Node::*field, Meridian line, float height) const {
    if (nodes_.empty()) return 0;
    const float place = (height - lowest_) / step_;
    const int level = std::clamp(Floor(place), 0, static_cast<int>(nodes_.size()) - 2);
    const auto ring = [&](int k) {
      return Lerp(static_cast<float>(nodes_[k][line.angle].*field),
                  static_cast<float>(nodes_[k][line.next].*field), line.share);
    };
    return Lerp(ring(level), ring(level + 1), Saturate(place - static_cast<float>(level))) / 255;
  }

  float lowest_ = 0, step_ = 1, depth_scale_ = 0;
  std::vector<std::array<Node, kAngles>> nodes_;
};

}  // namespace lithogen::hoodoos
