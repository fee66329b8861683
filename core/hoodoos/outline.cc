#include "core/hoodoos/outline.h"

namespace lithogen::hoodoos {
namespace {

// At a ruggedness of 1, in widths of the block.
constexpr float kSlab = 0.045F, kBevel = 0.17F;
constexpr float kSkew = 0.2F;  // A tangent.
// Rain sharpens a top that has no cap: over this depth, by this much.
constexpr float kTipDepth = 1.3F, kTipTaper = 0.1F;
// Minor joints open from the top down, to this depth and this half width at the top.
constexpr float kSlotDepth = 1.9F, kSlotWidth = 0.12F;
constexpr float kStout = 0.75F;     // A section this thick has the full relief.
constexpr float kShutSlot = 0.06F;  // Further down, the rock on their two sides overlaps by this.

}  // namespace

Outline::Outline(const Hoodoo& hoodoo, const Stratigraphy& strata, float lowest, float voxel,
                 int count, const Config& config, const Random& random) {
  constexpr float kShutOverlap = 0.25F;  // A side this far past its joint is shut, in block widths.
  // Shares of kSkew and kBevel: those of the whole block, and that of each course.
  constexpr float kBlockSkew = 0.6F, kBlockBevel = 0.6F, kCourseSkew = 0.5F;
  constexpr float kMaxSlotRuggedness = 1.25F;
  constexpr float kCapSlotProtection = 0.8F;  // The share of a slot's opening that a cap prevents.
  constexpr float kUngroovedHardness = 2.5F;  // Grooves are at full depth in rock softer by 1.
  const Block& block = hoodoo.block();
  const float width = config.spacing * block.scale;
  const auto ruggedness = static_cast<float>(config.parameters.ruggedness());
  const float sharpening =
      kTipTaper * width * Saturate(static_cast<float>(config.parameters.rain()));
  for (int y = 0; y < count; ++y) {
    const float height = lowest + voxel * static_cast<float>(y);
    Random course = random.Fork(strata.At(height + strata.Lift(block.core)).course), whole = random;
    const float tip = Square(Saturate(1 - (hoodoo.top() - height) / (kTipDepth * width))) *
                      (1 - hoodoo.Dolomite(height));
    for (int i = 0; i < Block::kSides; ++i) {
      const float own = hoodoo.Reach(i, height);
      // Nothing breaks from a joint that is still shut.
      const float open = SmoothStep(kShutOverlap * width, 0, own - block.sides[i].distance);
      const float slab = kSlab * width * ruggedness * course.Signed();
      reach[i].push_back(
          (own + open * (slab - sharpening * tip) - kSlab * width * ruggedness * (open - 1)) /
          voxel);
      skew[i].push_back(kSkew * ruggedness *
                        (kBlockSkew * whole.Signed() + kCourseSkew * course.Signed()));
      bevel[i].push_back(kBevel * width * ruggedness *
                         (kBlockBevel * whole.Uniform() + Square(course.Uniform())) / voxel);
    }
    const float opening = hoodoo.Maturity() * Smaller(ruggedness, kMaxSlotRuggedness) *
                          (1 - kCapSlotProtection * hoodoo.Cover(height)) *
                          Saturate(1 - (hoodoo.top() - height) / (kSlotDepth * width));
    slot.push_back(width * ((kSlotWidth + kShutSlot) * opening - kShutSlot) / voxel);
    const float thickness = std::min(hoodoo.Reach(0, height) + hoodoo.Reach(1, height),
                                     hoodoo.Reach(2, height) + hoodoo.Reach(3, height));
    stoutness.push_back(Saturate(thickness / (kStout * width)));
    grooving.push_back(hoodoo.Maturity() * Saturate(kUngroovedHardness - hoodoo.Hardness(height)));
  }
}

}  // namespace lithogen::hoodoos
