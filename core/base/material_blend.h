#pragma once

#include <array>
#include <cstdint>
#include <utility>

#include "core/base/vec.h"

namespace lithogen {

// Two material layers at a point, each with its own colour. Where both have weight, the material
// sampler blends them by their height maps.
struct MaterialBlend {
  std::array<uint32_t, 2> bindings = {};  // Indices into MaterialSet::bindings.
  std::array<Vec3, 2> colors = {};        // Linear RGB.
  float weight = 0;                       // Of the second layer, from 0 to 1.

  static MaterialBlend Of(uint32_t binding, Vec3 color) {
    return {{binding, binding}, {color, color}, 0};
  }

  // What stands for the blend in a file, which has one colour and one material at a vertex.
  Vec3 MeanColor() const { return Lerp(colors[0], colors[1], weight); }
  uint32_t MainBinding() const { return bindings[weight > 0.5F ? 1 : 0]; }

  MaterialBlend Tinted(Vec3 tint) const {
    return {bindings, {colors[0] * tint, colors[1] * tint}, weight};
  }
};

// A weighted sum of blends, in which the layers of one binding are merged.
class LayerSum {
 public:
  struct Layer {
    uint32_t binding;
    float weight;
    Vec3 weighted_color;

    Vec3 Color() const { return weighted_color / weight; }
  };

  // It takes up to three blends.
  void Add(const MaterialBlend& blend, float weight) {
    Add(blend.bindings[0], blend.colors[0], weight * (1 - blend.weight));
    Add(blend.bindings[1], blend.colors[1], weight * blend.weight);
  }

  void Add(uint32_t binding, Vec3 color, float weight) {
    if (weight < kMinWeight) return;
    int i = 0;
    while (i < count_ && layers_[i].binding != binding) ++i;
    if (i == count_) layers_[count_++] = {binding, 0, {}};
    layers_[i].weight += weight;
    layers_[i].weighted_color += color * weight;
  }

  const Layer* begin() const { return layers_.data(); }
  const Layer* end() const { return layers_.data() + count_; }

  // The two heaviest layers. The sum must not be empty.
  MaterialBlend Heaviest() const {
    const Layer *first = begin(), *second = nullptr;
    for (const Layer* layer = begin() + 1; layer != end(); ++layer) {
      const Layer* other = layer->weight > first->weight ? std::exchange(first, layer) : layer;
      if (second == nullptr || other->weight > second->weight) second = other;
    }
    if (second == nullptr) return MaterialBlend::Of(first->binding, first->Color());
    return {{first->binding, second->binding},
            {first->Color(), second->Color()},
            second->weight / (first->weight + second->weight)};
  }

 private:
  static constexpr float kMinWeight = 1e-3F;

  std::array<Layer, 6> layers_;
  int count_ = 0;
};

inline MaterialBlend Mix(const MaterialBlend& a, const MaterialBlend& b, float t) {
  if (t <= 0) return a;
  if (t >= 1) return b;
  LayerSum sum;
  sum.Add(a, 1 - t);
  sum.Add(b, t);
  return sum.Heaviest();
}

}  // namespace lithogen
