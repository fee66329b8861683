#pragma once

#include <array>
#include <functional>
#include <vector>

#include "core/base/random.h"

namespace lithogen {

// Two sets of vertical joints, in world coordinates. The main joints run far, and curve together.
// Each cross joint ends at the two main ones beside it. A joint depends on its place alone.
class JointSets {
 public:
  struct Params {
    float spacing;          // The mean, in metres.
    float azimuth;          // Of the main joints, in degrees.
    float variation;        // 0 gives a square grid, and about 1 natural joints.
    Vec3 origin = {};       // The middle of a block.
    bool staggered = true;  // Whether the cross joints of neighbouring strips miss each other.
  };
  struct Joint {
    float place = 0;  // In spacings, across its set.
    float skew = 0;   // How far one end is ahead of `place`, and the other behind.
    // How open it is to frost and to seeping water. Both are about 1.
    float frost = 1, seepage = 1;
  };
  // Two main joints, then two cross joints.
  using Bounds = std::array<Joint, 4>;

  // The block around a point, without the skew of its cross joints.
  struct Cell {
    Vec3 middle;  // At height zero.
    // The offset from the point to the nearest main joint, and to the nearest cross joint.
    std::array<Vec3, 2> to_joint;
    Random random;  // The same that ForEachBlock gives.

    float JointDistance() const { return Smaller(Length(to_joint[0]), Length(to_joint[1])); }
  };

  JointSets(const Params& params, Random random);

  float spacing() const { return params_.spacing; }
  // The mean strike of the main joints (set 0) or the cross joints (set 1).
  Vec3 Strike(int set) const { return set == 0 ? along_ : Cross(along_, kUp); }
  Cell CellAt(Vec3 p) const;

  // The point with these coordinates in spacings, at height zero.
  Vec3 Position(float across, float along) const;
  // Calls `visit` for at least the blocks that touch the plan of `box`, each with random numbers of
  // its own.
  void ForEachBlock(const Box& box, const std::function<void(const Bounds&, Random)>& visit) const;

 private:
  static constexpr int kGaps =
      8;  // In a group. The block at the origin lies between groups -1 and 0.
  // Two neighbouring joints of a set.
  struct Gap {
    int number;  // Of the first.
    float low, high;
  };

  float Bend(float across, float along) const;
  std::array<float, kGaps + 1> GroupPlaces(int group, Random& random) const;
  Gap GapAt(float place, Random random) const;
  // How far the cross joints of the strip between these main joints are shifted.
  float Stagger(float low, float high, Random strip) const;
  // The joints from `low` to `high`, and one beyond each, with their numbers.
  std::vector<std::pair<int, Joint>> Between(float low, float high, Random random) const;

  Params params_;
  Random random_;
  Vec3 along_;
  uint32_t seed_;
};

}  // namespace lithogen
