#pragma once

#include <vector>

#include "core/hoodoos/setting.h"

namespace lithogen::hoodoos {

inline constexpr float kIndestructible = 2;

// The beds. A point's level is the height at which its bed passes the middle of the scene.
class Strata {
 public:
  struct Layer {
    float hardness = 1;
    float dolomite = 0;  // From 0 to 1.
    Vec3 color;          // Linear RGB.
    int course = 0;      // The layers between two partings break as one.
  };

  explicit Strata(const Setting& setting);

  // A point's level minus its height.
  float Lift(Vec3 p) const { return Dot(dip_, p); }
  Vec3 dip() const { return dip_; }
  Layer At(float level) const;
  // The top of the highest indestructible bed, or minus infinity.
  float safe_level() const { return safe_level_; }
  // For blocks with beds of their own: between the colours of the softest and the hardest bed.
  Vec3 ColorOfHardness(float hardness) const;

 private:
  Vec3 dip_;
  float step_;
  float lowest_ = 0;
  float safe_level_ = -kInfinity;
  Vec3 soft_color_, hard_color_;
  std::vector<Layer> layers_;
};

// The thesis's beds for one hoodoo of `levels` levels, from its base up: three to five weak beds,
// each softest at a random height. In a `tall` hoodoo the highest is soft throughout, which cuts a
// notch.
std::vector<float> DrawBeds(int levels, bool tall, Random random);

}  // namespace lithogen::hoodoos
