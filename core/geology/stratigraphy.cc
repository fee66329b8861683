#include "core/geology/stratigraphy.h"

namespace lithogen {
namespace {

constexpr float kThinnestCourse = 1.5F, kThickestCourse = 8;  // In steps.
// Soft layers hold more iron, and hard ones more lime.
constexpr Vec3 kLimeTint = {0.12F, 0.3F, 0.42F};

}  // namespace

Stratigraphy::Stratigraphy(const Params& params, Random random)
    : dip_(params.dip), step_(params.step), lowest_(-params.margin) {
  constexpr float kLaminaSpread = 0.7F;  // Of `lamina`, each way, at a lamination of 1.
  // In hardness, for a `lamina` of 1.
  constexpr float kCaprockContrast = 0.15F, kBedContrast = 0.75F;
  constexpr float kMinHardness = 0.3F, kMaxHardness = 1.98F;
  const std::vector<Bed>& beds = params.beds;
  layers_.resize(Floor((params.top + 2 * params.margin) / step_) + 2);
  int course = 0;
  float parting = kInfinity, lamina = 0;
  size_t index = 0;
  double bed_top = params.top;
  for (size_t i = layers_.size(); i-- > 0;) {
    const float level = lowest_ + step_ * static_cast<float>(i);
    while (true) {
      if (beds[index].hardness >= kIndestructible && bed_top > 0)
        safe_level_ = std::max(safe_level_, static_cast<float>(bed_top));
      if (level >= bed_top - beds[index].thickness) break;
      bed_top -= beds[index].thickness;
      index = (index + 1) % beds.size();
      parting = kInfinity;
    }
    const Bed& bed = beds[index];
    if (level < parting) {
      parting = level - step_ * Lerp(kThinnestCourse, kThickestCourse, Square(random.Uniform()));
      lamina = kLaminaSpread * params.lamination * random.Signed();
      ++course;
    }
    const float hardness =
        bed.hardness + (bed.is_caprock ? kCaprockContrast : kBedContrast) * lamina;
    layers_[i] = {std::clamp(hardness, kMinHardness, kMaxHardness), bed.is_caprock ? 1.0F : 0.0F,
                  bed.color * (Splat(1) + kLimeTint * lamina), course};
    mean_color_ += layers_[i].color / static_cast<float>(layers_.size());
  }
  ComputeTerraces();
}

Stratigraphy Stratigraphy::Interbedded(float thickness, Vec3 contrast, Vec3 dip, Random random) {
  constexpr int kBeds = 96, kStepsPerBed = 6;
  constexpr float kThinnestBed = 0.35F;  // In units of `thickness`.
  constexpr float kMeanHardness = 1.4F, kHardnessSpread = 0.5F;
  constexpr float kMinStrength = 0.15F;  // The least share of that spread by which a bed differs.
  Params params = {
      .beds = {}, .top = 0, .step = thickness / kStepsPerBed, .dip = dip, .lamination = 0.2F};
  for (int i = 0; i < kBeds; ++i) {
    const float strength = (i % 2 == 0 ? 1.0F : -1.0F) * random.Uniform(kMinStrength, 1);
    params.beds.push_back({thickness * (kThinnestBed + 2 * Square(random.Uniform())),
                           kMeanHardness + kHardnessSpread * strength,
                           Splat(1) + contrast * (0.5F * strength + 0.5F * random.Signed())});
    params.top += params.beds.back().thickness;
  }
  return {params, random};
}

// A slope's run through a layer falls with the layer's hardness. The terraced height is the inverse
// of the summed run.
void Stratigraphy::ComputeTerraces() {
  constexpr float kDriftLayers = 40;  // The offset keeps only what changes within so many.
  const size_t count = layers_.size();
  std::vector<double> runs = {0};
  for (const Layer& layer : layers_) runs.push_back(runs.back() + 1 / std::pow(layer.hardness, 3));
  size_t layer = 0;
  for (size_t i = 0; i < count; ++i) {
    const double run = runs.back() * static_cast<double>(i) / static_cast<double>(count);
    while (runs[layer + 1] < run) ++layer;
    const double within = (run - runs[layer]) / (runs[layer + 1] - runs[layer]);
    terraces_.push_back(
        step_ * static_cast<float>(static_cast<double>(layer) + within - static_cast<double>(i)));
  }
  // An exponential filter, run twice round the column in each direction, finds the drift.
  std::vector<float> drift(count);
  for (const bool upward : {true, false}) {
    float mean = 0;
    for (size_t k = 0; k < 2 * count; ++k) {
      const size_t i = upward ? k % count : count - 1 - k % count;
      mean = Lerp(mean, terraces_[i], 1 / kDriftLayers);
      if (k >= count) drift[i] += mean / 2;
    }
  }
  // The drift is taken from the height that goes in, so that each cliff stays at its own bed.
  const std::vector<float> drifting = terraces_;
  for (size_t i = 0; i < count; ++i) {
    const auto [below, t] = Locate(lowest_ + step_ * static_cast<float>(i) - drift[i]);
    terraces_[i] = Lerp(drifting[below], drifting[(below + 1) % count], t) - drift[i];
  }
}

std::pair<size_t, float> Stratigraphy::Locate(float level) const {
  const float place = std::clamp((level - lowest_) / step_, -1e9F, 1e9F);
  const int below = Floor(place), count = static_cast<int>(layers_.size());
  return {below >= 0 && below < count ? below : (below % count + count) % count,
          place - static_cast<float>(below)};
}

Stratigraphy::Layer Stratigraphy::At(float level) const {
  const auto [i, t] = Locate(level);
  const Layer &a = layers_[i], &b = layers_[i + 1 < layers_.size() ? i + 1 : 0];
  return {Lerp(a.hardness, b.hardness, t), Lerp(a.caprock, b.caprock, t), Lerp(a.color, b.color, t),
          t < 0.5F ? a.course : b.course};
}

Vec3 Stratigraphy::ColorAt(Vec3 p, float height) const {
  constexpr float kMinSteps = 12,
                  kMaxSteps = 90;  // Between them, three samples give way to the mean.
  const float level = p.y + Lift(p);
  if (height < step_) return At(level).color;
  return Lerp((At(level - height / 3).color + At(level).color + At(level + height / 3).color) / 3,
              mean_color_, SmoothStep(kMinSteps * step_, kMaxSteps * step_, height));
}

float Stratigraphy::TerraceOffset(Vec3 p) const {
  const auto [i, t] = Locate(p.y + Lift(p));
  return Lerp(terraces_[i], terraces_[i + 1 < terraces_.size() ? i + 1 : 0], t);
}

}  // namespace lithogen
