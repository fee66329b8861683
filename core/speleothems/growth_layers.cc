#include "core/speleothems/growth_layers.h"

#include "core/base/noise.h"

namespace lithogen::speleothems {
namespace {

constexpr float kLayerThickness = 0.1F;  // At the apex.
constexpr float kLongestSegment = 0.2F, kShortestSegment = 0.06F;
constexpr float kTableStep = 0.1F;
constexpr float kWidest = 2;
constexpr float kBuried = 0.5F;  // The first layers spread over the floor, and become part of it.
// The splash carries this share of the calcite over an area so many times as large.
constexpr float kSplashShare = 0.4F, kSplashArea = 12;

// The surface, from its rim to its apex. x is the radius.
using Profile = std::vector<Vec3>;

// How the equilibrium radius changes with the drip. The height of the apex stands for the time.
class DripHistory {
 public:
  DripHistory(float height, Random& random)
      : height_(height),
        waning_(random.Uniform(kLeastWaning, kMostWaning)),
        fickleness_(random.Uniform(kMinFickleness, kMaxFickleness)),
        seed_(random.Seed()) {}

  float RadiusAt(float apex) const {
    // In radii of growth, and in the logarithm of the radius.
    constexpr float kLongPeriod = 3.1F, kLongSwing = 0.27F, kShortPeriod = 0.9F,
                    kShortSwing = 0.22F;
    constexpr float kNominalHeight = 0.65F;  // A share of the height, where the trend is 1.
    return std::exp(waning_ * (kNominalHeight - apex / height_) +
                    fickleness_ * (kLongSwing * Noise(apex / kLongPeriod, seed_) +
                                   kShortSwing * Noise(apex / kShortPeriod, seed_ + 1)));
  }

 private:
  // Most fissures clog, so most stalagmites taper.
  static constexpr float kLeastWaning = 0.1F, kMostWaning = 1.1F;
  // How much the drip varies, as multiples of the usual swings.
  static constexpr float kMinFickleness = 0.5F, kMaxFickleness = 1.3F;

  float height_, waning_, fickleness_;
  uint32_t seed_;
};

// Grows the profile along its normals. Returns the index of the first point that moved.
size_t AddGrowthLayer(float radius, Profile& profile) {
  constexpr float kSpent = 3.5F;  // The splash has left all its calcite after so many of its areas.
  constexpr float kSmoothing = 0.12F;
  Vec3 inner = profile.back();
  profile.back().y += kLayerThickness;
  float wetted = 0;  // In the areas of that radius.
  size_t i = profile.size() - 2;
  for (; i > 0 && wetted < kSpent * kSplashArea; --i) {
    const Vec3 own = profile[i], outer = profile[i - 1], tangent = Normalize(outer - inner);
    wetted += (own.x + inner.x) * Length(own - inner) / Square(radius);
    const float splash = kSplashShare / kSplashArea;
    const float share = (1 - splash) * std::exp(-wetted * (1 + kSplashShare)) +
                        splash * std::exp(-wetted / kSplashArea);
    profile[i] = Lerp(own, (inner + outer) / 2, kSmoothing * share) +
                 Vec3{-tangent.y, tangent.x, 0} * (kLayerThickness * share);
    inner = own;
  }
  return i;
}

// Splits and joins the segments from `first` on, to keep them about even.
void Resample(size_t first, Profile& profile) {
  const Profile moved(profile.begin() + static_cast<std::ptrdiff_t>(first) + 1, profile.end());
  profile.resize(first + 1);
  for (const Vec3& point : moved) {
    const float length = Length(point - profile.back());
    if (length > kLongestSegment) profile.push_back((point + profile.back()) / 2);
    if (length > kShortestSegment || &point == &moved.back()) profile.push_back(point);
  }
}

}  // namespace

GrowthLayers::GrowthLayers(float height, Random random)
    : radii_(Floor((height + kBuried) / kTableStep) + 2) {
  constexpr float kCapHeight = 1.1F + kBuried;
  constexpr int kFloorPoints = 20;
  constexpr float kFloorSpacing = 0.15F;  // In radii.
  const DripHistory drip(height + kCapHeight, random);
  Profile profile;
  for (int i = kFloorPoints; i >= 0; --i)
    profile.push_back({kFloorSpacing * static_cast<float>(i), 0, 0});
  while (profile.back().y < height + kCapHeight)
    Resample(AddGrowthLayer(drip.RadiusAt(profile.back().y), profile), profile);
  for (size_t i = 1; i < profile.size(); ++i) {
    const Vec3 low = profile[i - 1], high = profile[i];
    for (int row = std::max(Floor(low.y / kTableStep), 0);
         row < std::ssize(radii_) && kTableStep * static_cast<float>(row) < high.y; ++row) {
      const float t =
          Saturate((kTableStep * static_cast<float>(row) - low.y) / Larger(high.y - low.y, 1e-6F));
      radii_[row] = Larger(radii_[row], Smaller(Lerp(low.x, high.x, t), kWidest));
    }
  }
}

float GrowthLayers::RadiusAt(float height) const {
  const float place = (height + kBuried) / kTableStep;
  const int row = std::clamp(Floor(place), 0, static_cast<int>(radii_.size()) - 2);
  return Lerp(radii_[row], radii_[row + 1], Saturate(place - static_cast<float>(row)));
}

}  // namespace lithogen::speleothems
