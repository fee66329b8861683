#pragma once

#include "core/world/ground.h"

namespace lithogen::world {

// A cave's place. Its own frame has the middle of its floor at the origin, and its mouth to the
// west.
class Cave {
 public:
  // Of the block that holds its passage, in metres.
  static constexpr float kLength = 32, kHeight = 7, kWidth = 9;

  Cave(const v1::WorldData::Cave& place, const Ground& ground);

  static Box Block() { return Box::Standing(kLength, kHeight, kWidth); }
  // The crag that it opens in.
  static Box CragBox();
  // Both of them.
  static Box Bounds();

  Vec3 origin() const { return origin_; }
  // These turn a direction from its own frame to the world's, and back.
  Vec3 Turned(Vec3 v) const { return east_ * v.x + kUp * v.y + Cross(east_, kUp) * v.z; }
  Vec3 TurnedBack(Vec3 v) const { return {Dot(v, east_), v.y, Dot(v, Cross(east_, kUp))}; }
  Vec3 ToWorld(Vec3 p) const { return origin_ + Turned(p); }
  Vec3 ToOwn(Vec3 p) const { return TurnedBack(p - origin_); }
  // The bounds in the world of a box in its own frame.
  Box ToWorld(const Box& box) const;

 private:
  Vec3 origin_, east_;
};

// Finds the places where a slope of limestone is steep enough to cover a cave, at most one in each
// square of 400 m. All of a cave lies where `allowed` is white.
std::vector<v1::WorldData::Cave> PlaceCaves(const Ground& ground, const Mask& allowed,
                                            uint64_t seed, const Context& context);

}  // namespace lithogen::world
