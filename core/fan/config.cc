#include "core/fan/config.h"

namespace lithogen::fan {

Config::Config(const Parameters& parameters, const Inputs& inputs, uint64_t seed)
    : parameters(parameters),
      terrain(inputs.terrain.get()),
      seed(seed),
      width(parameters.width()),
      depth(parameters.depth()),
      resolution(1025),
      relief(parameters.relief()),
      fresh_grain_size(parameters.grain_size()),
      min_cover(parameters.alluvium().thickness()) {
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
  vegetation = inputs.MaskOver("vegetation", Box::Standing(width, 1, depth));
}

float Config::EnergyRetained(float distance) const {
  // The map is this many reaches long, and `friction` is the loss in each.
  constexpr double kReaches = 128;
  return std::pow(1 - parameters.friction(), kReaches * distance / std::max(width, depth));
}

Int3 Config::GridSize(int samples) const {
  const double cell = std::max(width, depth) / (samples - 1);
  const auto count = [&](double length) {
    return std::max(static_cast<int>(std::lround(length / cell)), 1) + 1;
  };
  return {count(width), 0, count(depth)};
}

Heightfield Config::MakeGrid(int samples) const {
  return Heightfield::Centered(GridSize(samples).x, GridSize(samples).z,
                               static_cast<float>(std::max(width, depth) / (samples - 1)));
}

}  // namespace lithogen::fan
