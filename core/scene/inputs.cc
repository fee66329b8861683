#include "core/scene/inputs.h"

#include <absl/container/flat_hash_map.h>

namespace lithogen {

Mask Inputs::MaskOver(const std::string& name, const Box& box) const {
  if (!masks.contains(name)) return {};
  if (!site) return masks.at(name).Over(box);
  const auto corner = [&](double sense) {
    return Vec3{
        static_cast<float>(sense * terrain->cell_size() * (terrain->columns() - 1) / 2 -
                           (*site)[0]),
        0,
        static_cast<float>(sense * terrain->cell_size() * (terrain->rows() - 1) / 2 - (*site)[1])};
  };
  return masks.at(name).Over({corner(-1), corner(1)});
}

Heightfield ToHeightfield(const v1::TerrainInput& input) {
  Heightfield field =
      Heightfield::Centered(static_cast<int>(input.columns()), static_cast<int>(input.rows()),
                            static_cast<float>(input.cell_size()));
  std::ranges::copy(input.heights(), field.values.begin());
  return field;
}

Heightfield StretchedOver(const v1::TerrainInput& input, const Heightfield& lattice,
                          const Context& context) {
  Heightfield field = ToHeightfield(input).Resampled(lattice, context);
  const auto [low, high] = std::ranges::minmax(input.heights());
  for (float& value : field.values) value = high > low ? Saturate((value - low) / (high - low)) : 1;
  return field;
}

Mesh Weld(const v1::MeshInput& input) {
  Mesh mesh;
  absl::flat_hash_map<std::array<float, 3>, uint32_t> known;
  for (int first = 0; first < input.indices_size(); first += 3) {
    std::array<Vec3, 3> corners;
    for (int i = 0; i < 3; ++i) {
      const float* p = input.positions().data() + size_t{3} * input.indices(first + i);
      corners[i] = {p[0], p[1], p[2]};
    }
    if (Cross(corners[1] - corners[0], corners[2] - corners[0]) == Vec3{}) continue;
    Triangle& triangle = mesh.triangles.emplace_back();
    for (int i = 0; i < 3; ++i) {
      const auto [entry, added] =
          known.try_emplace({corners[i].x, corners[i].y, corners[i].z}, mesh.positions.size());
      if (added) mesh.positions.push_back(corners[i]);
      triangle[i] = entry->second;
      if (!input.uvs().empty())
        mesh.uvs.push_back({input.uvs(2 * (first + i)), input.uvs(2 * (first + i) + 1)});
    }
  }
  return mesh;
}

}  // namespace lithogen
