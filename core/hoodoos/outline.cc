#include "core/hoodoos/outline.h"

namespace lithogen::hoodoos {
namespace {

// At a ruggedness of 1, in widths of the block.
constexpr float kSlab = 0.045F, kBevel = 0.17F;
constexpr float kSkew = 0.2F;  // A tangent.
// Rain sharpens a top that has no cap: over this depth, by this much.
constexpr float kTipDepth = 1.3F, kTipTaper = 0.13F;

}  // namespace

Outline::Outline(const Hoodoo& hoodoo, const Strata& strata, float lowest, int count,
                 const Setting& setting, const Random& random) {
  const Block& block = hoodoo.block();
  const float width = setting.spacing * block.scale, voxel = setting.voxel;
  const auto ruggedness = static_cast<float>(setting.parameters.ruggedness());
  const float sharpening =
      kTipTaper * width * Saturate(static_cast<float>(setting.parameters.rain()));
  for (int y = 0; y < count; ++y) {
    const float height = lowest + voxel * static_cast<float>(y);
    Random course = random.Fork(strata.At(height + strata.Lift(block.core)).course), whole = random;
    const float tip = Square(Saturate(1 - (hoodoo.top() - height) / (kTipDepth * width))) *
                      (1 - hoodoo.Dolomite(height));
    for (int i = 0; i < Block::kSides; ++i) {
      const float own = hoodoo.Reach(i, height);
      // Nothing breaks from a joint that is still shut.
      const float open = SmoothStep(0.25F * width, 0, own - block.sides[i].distance);
      const float slab = kSlab * width * ruggedness * course.Signed();
      reach[i].push_back(
          (own + open * (slab - sharpening * tip) - kSlab * width * ruggedness * (open - 1)) /
          voxel);
      skew[i].push_back(kSkew * ruggedness * (0.6F * whole.Signed() + 0.5F * course.Signed()));
      bevel[i].push_back(kBevel * width * ruggedness *
                         (0.6F * whole.Uniform() + Square(course.Uniform())) / voxel);
    }
    softness.push_back(Saturate(2.25F - hoodoo.Hardness(height)) *
                       (1 - 0.6F * hoodoo.Dolomite(height)));
  }
}

}  // namespace lithogen::hoodoos
