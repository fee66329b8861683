#include "core/scene/inputs.h"

#include <absl/container/flat_hash_map.h>

#include <numeric>

namespace lithogen {

Mask Inputs::MaskOver(const std::string& name, const Box& box) const {
  return masks.contains(name) ? masks.at(name).Over(Extent(box)) : Mask();
}

Box Inputs::Extent(const Box& box) const {
  if (!site) return box;
  const auto corner = [&](double sense) {
    return Vec3{
        static_cast<float>(sense * terrain->cell_size() * (terrain->columns() - 1) / 2 -
                           (*site)[0]),
        0,
        static_cast<float>(sense * terrain->cell_size() * (terrain->rows() - 1) / 2 - (*site)[1])};
  };
  return {corner(-1), corner(1)};
}

std::optional<Heightfield> GapsOn(Heightfield lattice, const v1::TerrainInput& input,
                                  const Box& extent, const Context& context) {
  std::vector<uint32_t> ends(input.gaps().size() / size_t{2} * 2);
  std::partial_sum(input.gaps().begin(), input.gaps().begin() + std::ssize(ends), ends.begin());
  lattice.Fill(context, [&](Vec3 p) {
    const auto nearest = [&](int axis, uint32_t nodes) {
      return std::lround(Saturate((p[axis] - extent.low[axis]) / extent.Size()[axis]) *
                         static_cast<float>(nodes - 1));
    };
    const int64_t cell = nearest(2, input.rows()) * input.columns() + nearest(0, input.columns());
    return static_cast<float>((std::ranges::upper_bound(ends, cell) - ends.begin()) % 2);
  });
  return std::ranges::max(lattice.values) > 0 ? std::optional(std::move(lattice)) : std::nullopt;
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
