#include "core/hoodoos/beds.h"

#include "core/base/color.h"

namespace lithogen::hoodoos {
namespace {

constexpr float kWeak = 0.9F, kStrong = 1.9F;  // The thesis's two hardnesses.

Vec3 ColorOf(const v1::Bed& bed, const Parameters& p) {
  return LinearColor(bed.has_color() ? bed.color() : p.talus_color());
}

}  // namespace

Stratigraphy MakeStratigraphy(const Config& config) {
  if (const WorldWindow* window = config.frame.window(); window != nullptr && window->strata)
    return *window->strata;
  const Parameters& p = config.parameters;
  Stratigraphy::Params params = {
      .beds = {},
      .top = config.frame.carves() ? static_cast<float>(p.height()) : config.box.high.y,
      .step = config.LevelStep(),
      .dip = Compass(p.dip_azimuth()) * std::tan(static_cast<float>(p.dip()) * kPi / 180),
      .lamination = static_cast<float>(p.lamination())};
  params.margin =
      config.frame.carves() ? 0 : Dot(Abs(params.dip), config.box.high) + 2 * config.spacing;
  for (const v1::Bed& bed : p.beds()) {
    params.beds.push_back({static_cast<float>(bed.thickness()), static_cast<float>(bed.hardness()),
                           ColorOf(bed, p), bed.dolomite()});
  }
  return {params, config.Stream(Config::kBeds)};
}

HardnessColors::HardnessColors(const Parameters& parameters) {
  const auto [softest, hardest] =
      std::ranges::minmax_element(parameters.beds(), {}, &v1::Bed::hardness);
  soft_ = ColorOf(*softest, parameters);
  hard_ = ColorOf(*hardest, parameters);
}

Vec3 HardnessColors::At(float hardness) const {
  return Lerp(soft_, hard_, Saturate((hardness - kWeak) / (kStrong - kWeak)));
}

std::vector<float> DrawBeds(int levels, bool tall, Random random) {
  constexpr float kMeanThickness = 0.5F, kThicknessSpread = 0.25F;  // Of a weak bed, in pitches.
  // The hardness gained over one thickness from its weakest level.
  constexpr float kHardening = 0.99F;
  std::vector<float> hardness(levels, kStrong);
  const uint32_t count = 3 + random.Below(3);
  const float pitch = static_cast<float>(levels) / static_cast<float>(count + 1);
  for (uint32_t n = 1; n <= count; ++n) {
    const float thickness = pitch * (kMeanThickness + kThicknessSpread * random.Signed());
    const float start = pitch * static_cast<float>(n),
                weakest = start + thickness * random.Uniform();
    for (int k = Floor(start + 0.5F); k < std::min(Floor(start + thickness + 0.5F), levels); ++k)
      hardness[k] = kWeak + (tall && n == count
                                 ? 0
                                 : Saturate(std::abs(static_cast<float>(k) - weakest) / thickness) *
                                       kHardening);
  }
  return hardness;
}

}  // namespace lithogen::hoodoos
