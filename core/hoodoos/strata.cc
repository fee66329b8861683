#include "core/hoodoos/strata.h"

#include "core/base/color.h"

namespace lithogen::hoodoos {
namespace {

constexpr float kWeak = 0.9F, kStrong = 1.9F;                 // The thesis's two hardnesses.
constexpr float kThinnestCourse = 1.5F, kThickestCourse = 8;  // In levels.

Strata::Layer Mix(const Strata::Layer& a, const Strata::Layer& b, float t) {
  return {Lerp(a.hardness, b.hardness, t), Lerp(a.dolomite, b.dolomite, t),
          Lerp(a.color, b.color, t), t < 0.5F ? a.course : b.course};
}

}  // namespace

Strata::Strata(const Setting& setting) : step_(setting.LevelStep()) {
  const Parameters& p = setting.parameters;
  const auto color = [&](const v1::Bed& bed) {
    return LinearColor(bed.has_color() ? bed.color() : p.talus_color());
  };
  const auto [softest, hardest] = std::ranges::minmax_element(p.beds(), {}, &v1::Bed::hardness);
  soft_color_ = color(*softest);
  hard_color_ = color(*hardest);
  dip_ = Compass(p.dip_azimuth()) * std::tan(static_cast<float>(p.dip()) * kPi / 180);

  const float top = setting.box.high.y;
  const float margin = Dot(Abs(dip_), setting.box.high) + 2 * setting.spacing;
  lowest_ = -margin;
  layers_.resize(Floor((top + 2 * margin) / step_) + 2);
  Random random = setting.Stream(Setting::kBeds);
  int course = 0;
  float parting = kInfinity, lamina = 0;
  const auto lamination = static_cast<float>(p.lamination());
  int index = 0;
  double bed_top = top;
  for (size_t i = layers_.size(); i-- > 0;) {
    const float level = lowest_ + step_ * static_cast<float>(i);
    while (true) {
      if (p.beds(index).hardness() >= kIndestructible && bed_top > 0) {
        safe_level_ = std::max(safe_level_, static_cast<float>(bed_top));
      }
      if (level >= bed_top - p.beds(index).thickness()) break;
      bed_top -= p.beds(index).thickness();
      index = (index + 1) % p.beds_size();
      parting = kInfinity;
    }
    const v1::Bed& bed = p.beds(index);
    if (level < parting) {
      parting = level - step_ * Lerp(kThinnestCourse, kThickestCourse, Square(random.Uniform()));
      lamina = 0.7F * lamination * random.Signed();
      ++course;
    }
    const float hardness =
        static_cast<float>(bed.hardness()) + (bed.dolomite() ? 0.15F : 0.75F) * lamina;
    // Soft layers hold more iron, and hard ones more lime.
    const Vec3 tint = Splat(1) + Vec3{0.12F, 0.3F, 0.42F} * lamina;
    layers_[i] = {std::clamp(hardness, 0.3F, 1.98F), bed.dolomite() ? 1.0F : 0.0F,
                  Min(color(bed) * tint, Splat(1)), course};
  }
}

Strata::Layer Strata::At(float level) const {
  const float place = (level - lowest_) / step_;
  const int i = std::clamp(Floor(place), 0, static_cast<int>(layers_.size()) - 2);
  return Mix(layers_[i], layers_[i + 1], Saturate(place - static_cast<float>(i)));
}

Vec3 Strata::ColorOfHardness(float hardness) const {
  return Lerp(soft_color_, hard_color_, Saturate((hardness - kWeak) / (kStrong - kWeak)));
}

std::vector<float> DrawBeds(int levels, bool tall, Random random) {
  std::vector<float> hardness(levels, kStrong);
  const uint32_t count = 3 + random.Below(3);
  const float pitch = static_cast<float>(levels) / static_cast<float>(count + 1);
  for (uint32_t n = 1; n <= count; ++n) {
    const float thickness = pitch * (0.5F + 0.25F * random.Signed());
    const float start = pitch * static_cast<float>(n),
                weakest = start + thickness * random.Uniform();
    for (int k = Floor(start + 0.5F); k < std::min(Floor(start + thickness + 0.5F), levels); ++k)
      hardness[k] =
          kWeak + (tall && n == count
                       ? 0
                       : Saturate(std::abs(static_cast<float>(k) - weakest) / thickness) * 0.99F);
  }
  return hardness;
}

}  // namespace lithogen::hoodoos
