#include "core/geometry/terrain_block.h"

namespace lithogen {
Box BlockBox(const Heightfield& terrain, float offset) {
  const auto [low, high] = std::ranges::minmax(terrain.values);
  const float plinth =
      terrain.spacing *
      std::max(0.012F * static_cast<float>(std::max(terrain.columns, terrain.rows)), 2.0F);
  return {terrain.Position(0, 0) + kUp * (low + offset - plinth),
          terrain.Position(terrain.columns - 1, terrain.rows - 1) +
              kUp * (high + offset + 2 * terrain.spacing)};
}

std::vector<uint32_t> GridBorder(uint32_t columns, uint32_t rows) {
  std::vector<uint32_t> rim;
  for (uint32_t i = 0; i + 1 < columns; ++i) rim.push_back(i);
  for (uint32_t i = 0; i + 1 < rows; ++i) rim.push_back(i * columns + columns - 1);
  for (size_t i = 0, half = rim.size(); i < half; ++i) rim.push_back(rows * columns - 1 - rim[i]);
  return rim;
}

Mesh GridBlock(std::span<const float> xs, std::span<const float> zs, std::span<const float> heights,
               float floor) {
  const uint32_t columns = xs.size(), rows = zs.size();
  Mesh mesh;
  mesh.positions.reserve(heights.size() + size_t{2} * (columns + rows));
  mesh.triangles.reserve(2 * heights.size() + size_t{6} * (columns + rows));
  for (uint32_t row = 0; row < rows; ++row) {
    for (uint32_t column = 0; column < columns; ++column) {
      const uint32_t d = row * columns + column, c = d - 1, b = d - columns, a = b - 1;
      mesh.positions.push_back({xs[column], heights[d], zs[row]});
      if (row == 0 || column == 0) continue;
      // The diagonal follows the ridge or the valley.
      if (std::abs(heights[a] - heights[d]) < std::abs(heights[b] - heights[c])) {
        mesh.triangles.insert(mesh.triangles.end(), {{a, c, d}, {a, d, b}});
      } else {
        mesh.triangles.insert(mesh.triangles.end(), {{a, c, b}, {b, c, d}});
      }
    }
  }
  const std::vector<uint32_t> rim = GridBorder(columns, rows);
  const uint32_t first = rows * columns, count = rim.size();
  for (uint32_t i = 0; i < count; ++i) {
    const uint32_t j = (i + 1) % count;
    mesh.positions.push_back({mesh.positions[rim[i]].x, floor, mesh.positions[rim[i]].z});
    mesh.triangles.insert(mesh.triangles.end(), {{rim[i], rim[j], first + i},
                                                 {rim[j], first + j, first + i},
                                                 {first + i, first + j, first + count}});
  }
  mesh.positions.push_back({(xs.front() + xs.back()) / 2, floor, (zs.front() + zs.back()) / 2});
  mesh.crease_degrees = 65;
  return mesh;
}

Mesh TerrainBlock(const Heightfield& terrain, float offset) {
  std::vector<float> xs, zs, heights = terrain.values;
  for (int column = 0; column < terrain.columns; ++column)
    xs.push_back(terrain.Position(column, 0).x);
  for (int row = 0; row < terrain.rows; ++row) zs.push_back(terrain.Position(0, row).z);
  for (float& height : heights) height += offset;
  return GridBlock(xs, zs, heights, BlockBox(terrain, offset).low.y);
}

void FillWithTerrain(const Heightfield& terrain, float offset, SparseSdf& field, Context& context) {
  constexpr int kSide = SparseSdf::kSide;
  const float voxel = field.voxel_size();
  field.Fill(context, [&](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels&) {
    constexpr float kFar = 5 * kSide;  // In voxels; it allows for slopes of 80 degrees.
    const Vec3 middle = field.Position(corner + Int3{4, 4, 4});
    const float height = (middle.y - offset - terrain.Sample(middle)) / voxel;
    if (std::abs(height) > kFar)
      return height > 0 ? SparseSdf::Content::kAir : SparseSdf::Content::kRock;
    for (int i = 0; i < kSide * kSide; ++i) {
      const Vec3 p = field.Position(corner + Int3{i % kSide, 0, i / kSide});
      const float above = (p.y - offset - terrain.Sample(p)) / voxel;
      const float cosine = 1 / std::sqrt(1 + LengthSquared(terrain.Slope(p, voxel)));
      for (int y = 0; y < kSide; ++y)
        values[SparseSdf::IndexInBlock({i % kSide, y, i / kSide})] =
            (above + static_cast<float>(y)) * cosine;
    }
    return SparseSdf::Content::kMixed;
  });
}

SparseSdf TerrainSdf(const Heightfield& terrain, float offset, Context& context) {
  SparseSdf field(BlockBox(terrain, offset), terrain.spacing);
  FillWithTerrain(terrain, offset, field, context);
  return field;
}

}  // namespace lithogen
