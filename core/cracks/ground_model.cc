#include "core/cracks/ground_model.h"

#include "core/base/color.h"
#include "core/base/noise.h"
#include "core/material/soil.h"

namespace lithogen::cracks {
namespace {

// In sizes of the scene.
constexpr float kKnownReach = 4, kBankOverlap = 0.2F;

GroundModel::Traits TraitsOf(const Box& box, bool is_mud, const Parameters& p, uint64_t seed) {
  constexpr float kNearestHill = 40, kLargestStone = 0.3F;  // In metres.
  constexpr float kBoulderOverlap = 0.45F;                  // Of the box's shorter side.
  constexpr float kHillRise = 0.04F, kHillMesa = 0.4F;      // See RangesToHorizon.
  constexpr float kPebbleRoundness = 0.7F, kRubbleRoundness = 0.3F;
  const float size = PlanSize(box);
  const Vec3 color = LinearColor(p.color());
  // The ground lies under all of a boulder but its very middle.
  Box scene =
      box.Grown(-(is_mud ? kBankOverlap : kBoulderOverlap) * std::min(box.Size().x, box.Size().z));
  scene.low.y = box.low.y;
  scene.high.y = box.high.y;
  return {
      .scene = scene,
      .known = box.Grown(kKnownReach * size),
      .plain = box.low.y,
      .reach = kKnownReach * size,
      .ranges = RangesToHorizon(std::max(kNearestHill, 10 * size), kHillRise, kHillMesa),
      .gully_depth = 0.18F,
      .clasts = {.largest = kLargestStone,
                 .roundness = is_mud ? kPebbleRoundness : kRubbleRoundness,
                 .colors = {color * 1.1F, color * 1.5F, Lerp(color, Splat(color.x), 0.6F) * 1.8F}},
      .flora = {.vegetation = static_cast<float>(p.vegetation()), .tufts = 0.35F, .shrubs = 0.4F},
      .seed = Random(seed).Fork(4).Seed()};
}

class Ground : public GroundModel {
 public:
  Ground(const RockModel& model, bool is_mud, const Parameters& p, uint64_t seed)
      : GroundModel(TraitsOf(model.traits().bounds, is_mud, p, seed)),
        box_(model.traits().bounds),
        size_(PlanSize(box_)),
        is_mud_(is_mud),
        color_(LinearColor(p.color())),
        materials_(model.materials()) {
    const auto bind = [&](Material material) {
      const uint32_t index = materials_.Add(std::move(material));
      return materials_.Add(MaterialBinding{index, index});
    };
    sand_ = bind(Sand(traits_.seed));
    gravel_ = bind(Scree(kGravelSize, traits_.seed));
    traits_.clasts.binding = sand_;
  }

  const MaterialSet& materials() const override { return materials_; }

  float Height(Vec3 p, float /*spacing*/) const override {
    constexpr float kSwell = 0.012F, kBankHeight = 0.03F, kBurial = 0.14F;  // In sizes.
    constexpr float kPlateShare = 0.5F;  // Of the box's height: about that of the plates.
    constexpr float kSwellWidth = 0.6F;  // In sizes.
    // Values of Shore() at which the cracks are full, the plates start to be buried, and the bank
    // starts to rise over the box.
    constexpr float kCrackFillEnd = 0.2F, kPlateBurialStart = -0.2F, kBankRiseStart = 0.9F;
    p.y = 0;
    const float swell = kSwell * size_ * FractalNoise(p / (kSwellWidth * size_), 4, traits_.seed);
    if (!is_mud_) return box_.low.y + kBurial * box_.Size().y + swell;
    // The bank comes up through the cracks, then over the plates.
    const float shore = Shore(p);
    const float cover = kPlateShare * SmoothStep(-0.5F, kCrackFillEnd, shore) +
                        (1 - kPlateShare) * SmoothStep(kPlateBurialStart, 2, shore);
    return Lerp(box_.low.y, box_.high.y, cover) +
           SmoothStep(kBankRiseStart, 9, shore) * (kBankHeight * size_ + swell);
  }

  Habitat HabitatAt(const GroundPoint& point) const override {
    // In sizes, from a boulder's middle.
    constexpr float kClearingStart = 0.4F, kClearingEnd = 0.6F;
    constexpr float kStoneCover = 0.4F;  // A share of the ground.
    // The stones' size beside the scene, and what distance adds, as shares of the largest.
    constexpr float kNearCoarseness = 0.25F, kFarCoarsening = 0.75F;
    constexpr float kStoneBrightness = 1.5F;  // A factor of the scene's colour.
    const Vec3 p = point.position * Vec3{1, 0, 1};
    const float away = is_mud_
                           ? SmoothStep(0.5F, 3, Shore(p))
                           : SmoothStep(kClearingStart * size_, kClearingEnd * size_, Length(p));
    return {.stones = kStoneCover * away,
            .coarseness = kNearCoarseness + kFarCoarsening * SmoothStep(0, 2 * size_, point.beyond),
            .rock_color = color_ * kStoneBrightness,
            .soil = Square(away),
            .water = 0.5F};
  }

  MaterialBlend Shade(const GroundPoint& point) const override {
    constexpr float kPatchWidth = 1.3F;   // In sizes.
    constexpr float kDryingStart = 0.3F;  // A value of Shore().
    // Factors of the colour, and the shares of it that the patches and ribs change.
    constexpr float kDampShade = 0.95F, kDryShade = 1.3F, kGravelShade = 0.9F;
    constexpr float kPatchContrast = 0.12F, kCrestDarkening = 0.15F;
    constexpr float kFullGravel = 0.6F;  // The value of the patches' noise at which no sand shows.
    const Vec3 p = point.position * Vec3{1, 0, 1};
    const float patches = FractalNoise(p / (kPatchWidth * size_), 4, traits_.seed + 1) *
                          SmoothStep(size_, size_ / 4, point.spacing);
    const float dry = is_mud_ ? SmoothStep(kDryingStart, 4, Shore(p)) : 1;
    const Vec3 color = color_ * (is_mud_ ? Splat(1) : kSandTint) *
                       (Lerp(kDampShade, kDryShade, dry) *
                        (1 + kPatchContrast * patches - kCrestDarkening * point.crest));
    return {
        {sand_, gravel_}, {color, color * kGravelShade}, dry * SmoothStep(0, kFullGravel, patches)};
  }

 private:
  static constexpr Vec3 kSandTint = {1.5F, 1.25F, 0.95F};  // Of the sand, beside its rock.
  static constexpr float kGravelSize = 0.05F;              // In metres.

  // The distance beyond the mud's ragged shore, in widths of the bank's toe. It is under -0.5 at
  // the sides of `scene`, and over 0.9 at those of the box.
  float Shore(Vec3 p) const {
    // The bank's lobes, from 0 to 1: their mean, their noise, and what the box's corners add.
    constexpr float kMeanLobe = 0.35F, kLobeNoise = 0.9F, kCornerLobe = 0.9F;
    constexpr float kLobeWidth = 0.3F;  // In sizes.
    // In overlaps of the bank: the shore's distance from the box's sides, and the width of the toe.
    constexpr float kMinShoreInset = 0.25F, kMaxShoreInset = 0.86F, kToeWidth = 0.26F;
    const Vec3 q = Abs(p) / (size_ / 2);
    const float inset = 2 * kBankOverlap, square = Larger(q.x, q.z);
    const float lobes = Saturate(
        kMeanLobe + kLobeNoise * FractalNoise(p / (kLobeWidth * size_), 4, traits_.seed + 2) +
        kCornerLobe * Square(Square(Smaller(q.x, q.z))));
    return (square - 1 + inset * Lerp(kMinShoreInset, kMaxShoreInset, lobes)) / (kToeWidth * inset);
  }

  const Box box_;
  const float size_;
  const bool is_mud_;
  const Vec3 color_;
  MaterialSet materials_;
  uint32_t sand_, gravel_;
};

}  // namespace

std::shared_ptr<const GroundModel> MakeGroundModel(const RockModel& model, bool is_mud,
                                                   const Parameters& parameters, uint64_t seed) {
  return std::make_shared<const Ground>(model, is_mud, parameters, seed);
}

}  // namespace lithogen::cracks
