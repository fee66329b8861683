#pragma once

#include <vector>

#include "core/geology/stratigraphy.h"
#include "core/hoodoos/config.h"

namespace lithogen::hoodoos {

// The parameters' beds, from the top of the scene down.
Stratigraphy MakeStratigraphy(const Config& config);

// For blocks with beds of their own: between the colours of the softest and the hardest bed.
class HardnessColors {
 public:
  explicit HardnessColors(const Parameters& parameters);
  Vec3 At(float hardness) const;

 private:
  Vec3 soft_, hard_;
};

// The thesis's beds for one hoodoo of `levels` levels, from its base up: three to five weak beds,
// each softest at a random height. In a `tall` hoodoo the highest is soft throughout, which cuts a
// notch.
std::vector<float> DrawBeds(int levels, bool tall, Random random);

}  // namespace lithogen::hoodoos
