#include "core/geometry/terrain_block.h"

namespace lithogen {
namespace {

Box BlockBox(const Heightfield& terrain, float offset) {
  const auto [low, high] = std::ranges::minmax(terrain.values);
  const float plinth =
      terrain.spacing *
      std::max(0.012F * static_cast<float>(std::max(terrain.columns, terrain.rows)), 2.0F);
  return {terrain.Position(0, 0) + kUp * (low + offset - plinth),
          terrain.Position(terrain.columns - 1, terrain.rows - 1) +
              kUp * (high + offset + 2 * terrain.spacing)};
}

}  // namespace

std::vector<uint32_t> LatticeRim(uint32_t columns, uint32_t rows) {
  std::vector<uint32_t> rim;
  for (uint32_t i = 0; i + 1 < columns; ++i) rim.push_back(i);
  for (uint32_t i = 0; i + 1 < rows; ++i) rim.push_back(i * columns + columns - 1);
  for (size_t i = 0, half = rim.size(); i < half; ++i) rim.push_back(rows * columns - 1 - rim[i]);
  return rim;
}

Mesh TerrainBlock(const Heightfield& terrain, float offset) {
  const uint32_t columns = terrain.columns, rows = terrain.rows;
  Mesh mesh;
  mesh.positions.reserve(terrain.values.size() + size_t{2} * (columns + rows));
  mesh.triangles.reserve(2 * terrain.values.size() + size_t{6} * (columns + rows));
  for (int row = 0; row < terrain.rows; ++row) {
    for (int column = 0; column < terrain.columns; ++column) {
      mesh.positions.push_back(terrain.Position(column, row) +
                               kUp * (terrain.At(column, row) + offset));
      if (row == 0 || column == 0) continue;
      // The diagonal follows the ridge or the valley.
      const uint32_t d = row * columns + column, c = d - 1, b = d - columns, a = b - 1;
      const auto& h = terrain.values;
      if (std::abs(h[a] - h[d]) < std::abs(h[b] - h[c])) {
        mesh.triangles.insert(mesh.triangles.end(), {{a, c, d}, {a, d, b}});
      } else {
        mesh.triangles.insert(mesh.triangles.end(), {{a, c, b}, {b, c, d}});
      }
    }
  }
  const std::vector<uint32_t> rim = LatticeRim(columns, rows);
  const Box box = BlockBox(terrain, offset);
  const uint32_t first = rows * columns, count = rim.size();
  for (uint32_t i = 0; i < count; ++i) {
    const uint32_t j = (i + 1) % count;
    mesh.positions.push_back({mesh.positions[rim[i]].x, box.low.y, mesh.positions[rim[i]].z});
    mesh.triangles.insert(mesh.triangles.end(), {{rim[i], rim[j], first + i},
                                                 {rim[j], first + j, first + i},
                                                 {first + i, first + j, first + count}});
  }
  mesh.positions.push_back({box.Center().x, box.low.y, box.Center().z});
  mesh.crease_degrees = 65;
  return mesh;
}

SparseField TerrainField(const Heightfield& terrain, float offset, Context& context) {
  constexpr int kSide = SparseField::kSide;
  const float voxel = terrain.spacing;
  SparseField field(BlockBox(terrain, offset), voxel);
  field.Fill(context, [&](Int3 corner, SparseField::Values& values, SparseField::Owners&) {
    constexpr float kFar = 5 * kSide;  // In voxels; it allows for slopes of 80 degrees.
    const Vec3 middle = field.Position(corner + Int3{4, 4, 4});
    const float height = (middle.y - offset - terrain.Sample(middle)) / voxel;
    if (std::abs(height) > kFar)
      return height > 0 ? SparseField::Content::kAir : SparseField::Content::kRock;
    for (int i = 0; i < kSide * kSide; ++i) {
      const Vec3 p = field.Position(corner + Int3{i % kSide, 0, i / kSide});
      const float above = (p.y - offset - terrain.Sample(p)) / voxel;
      const float cosine = 1 / std::sqrt(1 + LengthSquared(terrain.Slope(p, voxel)));
      for (int y = 0; y < kSide; ++y)
        values[SparseField::IndexInBlock({i % kSide, y, i / kSide})] =
            (above + static_cast<float>(y)) * cosine;
    }
    return SparseField::Content::kMixed;
  });
  return field;
}

}  // namespace lithogen
