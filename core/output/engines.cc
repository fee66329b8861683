#include "core/output/engines.h"

#include <bit>

namespace lithogen {

std::pair<float, float> HeightRange(const Heightfield& heights) {
  const auto [low, high] = std::ranges::minmax(heights.values);
  // Whole centimetres, so that the report's figures are exact.
  return {std::floor(low * 100) / 100, (std::floor(high * 100) + 1) / 100};
}

int UnitySide(const Heightfield& heights) {
  constexpr unsigned kMin = 32;
  return static_cast<int>(
      std::max(std::bit_ceil<unsigned>(std::max(heights.columns, heights.rows) - 1), kMin) + 1);
}

std::map<std::string, Statistic> EngineScales(const Heightfield& heights, int tile_size) {
  const int square = tile_size > 0 ? tile_size : UnitySide(heights);
  const auto [low, high] = HeightRange(heights);
  const double cell = heights.spacing, range = high - low;
  // Unreal counts in centimetres, and at a scale of 100 its 16 bits span 512 m around the middle.
  return {
      {"heightmap", Table{{"columns", heights.columns},
                          {"rows", heights.rows},
                          {"cell_size", cell},
                          {"min_height", low},
                          {"max_height", high}}},
      {"unreal", Table{{"scale_x", 100 * cell},
                       {"scale_y", 100 * cell},
                       {"scale_z", 100 * range / 512},
                       {"location_z", 100 * (low + range / 2)}}},
      {"unity", Table{{"resolution", square},
                      {"terrain_width", cell * (square - 1)},
                      {"terrain_length", cell * (square - 1)},
                      {"terrain_height", range},
                      {"position_y", low}}},
      {"godot", Table{{"vertex_spacing", cell}, {"height_scale", range}, {"height_offset", low}}}};
}

}  // namespace lithogen
