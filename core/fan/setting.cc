#include "core/fan/setting.h"

namespace lithogen::fan {

Setting::Setting(const Parameters& parameters, const Inputs& inputs, uint64_t seed)
    : parameters(parameters),
      terrain(inputs.terrain.get()),
      seed(seed),
      width(parameters.width()),
      depth(parameters.depth()),
      resolution(1025),
      relief(parameters.relief()),
      fresh_size(parameters.grain_size()),
      least_cover(parameters.alluvium().thickness()) {
  if (terrain != nullptr) {
    width = terrain->cell_size() * (terrain->columns() - 1);
    depth = terrain->cell_size() * (terrain->rows() - 1);
    resolution = static_cast<int>(std::max(terrain->columns(), terrain->rows()));
    const auto [low, high] = std::ranges::minmax(terrain->heights());
    lowest = low;
    relief = std::max(high - low, 1e-3F);
  }
  if (parameters.resolution() != 0) resolution = static_cast<int>(parameters.resolution());
  rainfall = inputs.MaskOver("rainfall", Box::Standing(width, 1, depth));
  hardness = inputs.MaskOver("hardness", Box::Standing(width, 1, depth));
}

float Setting::KeptEnergy(float way) const {
  constexpr double kReaches = 128;  // Along the map. `friction` is the loss in each.
  return std::pow(1 - parameters.friction(), kReaches * way / std::max(width, depth));
}

Int3 Setting::Nodes(int samples) const {
  const double cell = std::max(width, depth) / (samples - 1);
  const auto count = [&](double length) {
    return std::max(static_cast<int>(std::lround(length / cell)), 1) + 1;
  };
  return {count(width), 0, count(depth)};
}

Heightfield Setting::Lattice(int samples) const {
  return Heightfield::Centered(Nodes(samples).x, Nodes(samples).z,
                               static_cast<float>(std::max(width, depth) / (samples - 1)));
}

}  // namespace lithogen::fan
