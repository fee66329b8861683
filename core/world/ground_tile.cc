#include "core/world/ground_tile.h"

#include "core/bake/baker.h"
#include "core/geometry/terrain_block.h"
#include "core/world/cave_mouth.h"
#include "core/world/ground_painter.h"

namespace lithogen::world {
namespace {

constexpr int kCells = 64;
// The skirt's depth in cells. It is enough for a neighbour that is two levels coarser.
constexpr float kSkirt = 3;

// Returns the tangent along u, which runs east.
Vec3 TangentOf(Vec3 normal) { return Normalize({normal.y, -normal.x, 0}); }

// The tile's grid of vertices, clipped where the world ends.
struct TileGrid {
  TileGrid(const World& world, const Address& tile)
      : plan(PlanOf(world, tile)), side(SideOf(world, tile)), corner(CornerOf(world, tile)) {
    for (const int axis : {0, 2}) {
      for (int i = 0; i <= kCells; ++i) {
        const float place = std::clamp(corner[axis] + side / kCells * static_cast<float>(i),
                                       plan.low[axis], plan.high[axis]);
        std::vector<float>& line = axis == 0 ? xs : zs;
        if (line.empty() || place > line.back()) line.push_back(place);
      }
    }
  }

  Box plan;
  float side;
  Vec3 corner;
  std::vector<float> xs, zs;
};

void AddSkirt(const TileGrid& grid, Mesh& mesh, Shading& shading) {
  const uint32_t columns = grid.xs.size(), rows = grid.zs.size();
  const std::vector<uint32_t> rim = GridBorder(columns, rows);
  const uint32_t first = rows * columns, count = rim.size();
  for (uint32_t i = 0; i < count; ++i) {
    const uint32_t next = (i + 1) % count;
    mesh.positions.push_back(mesh.positions[rim[i]] - kUp * (kSkirt * grid.side / kCells));
    shading.normals.push_back(shading.normals[rim[i]]);
    mesh.triangles.insert(mesh.triangles.end(),
                          {{rim[i], rim[next], first + i}, {rim[next], first + next, first + i}});
  }
}

void OpenCaves(const Workshop& workshop, const TileGrid& grid, Vec3 origin, Mesh& mesh,
               const Context& context) {
  constexpr float kWidestCell = 1;
  const World& world = workshop.world();
  for (int i = 0; i < std::ssize(world.parcels) && grid.side <= kCells * kWidestCell; ++i) {
    const Parcel& parcel = world.parcels[i];
    if (parcel.kind() != Parcel::KIND_CAVE ||
        !grid.plan.Grown(TraitsOf(parcel).width / 2 + 2).Contains(MiddleOf(parcel)))
      continue;
    OpenGround(parcel, workshop.RockOf(i, 0, context)->outcrop, origin, mesh);
  }
}

// The centres of the outermost texels lie on the tile's edges, so that neighbouring tiles agree
// there.
TextureSet BakeTextures(const Workshop& workshop, const TileGrid& grid,
                        const Heightfield& mesh_east, const Heightfield& mesh_south,
                        const Context& context) {
  const float texel = grid.side / (kTileTexels - 1);
  // Slopes are measured over a distance that floats can still resolve far from the origin.
  const float reach = std::max(texel, 0.06F);
  Heightfield heights({grid.corner - Splat(reach), grid.corner + Splat(grid.side + reach)}, reach);
  const Ground& ground = workshop.world().ground;
  heights.Fill(context, [&](Vec3 p) { return ground.Height(p, texel); });
  const GroundPainter painter(workshop, texel, context);
  TextureSet maps = {Image::Square(kTileTexels, 3), Image::Square(kTileTexels, 3),
                     Image::Square(kTileTexels, 1)};
  context.ParallelFor(maps.roughness.bytes.size(), 4096, [&](size_t i) {
    Vec3 p =
        grid.corner +
        ToVec3({static_cast<int>(i % kTileTexels), 0, static_cast<int>(i / kTileTexels)}) * texel;
    p.y = heights.Sample(p);
    const MaterialSample sample = painter.At(p, heights.Slope(p, reach));
    const Vec3 normal = NormalOf({mesh_east.Sample(p), 0, mesh_south.Sample(p)});
    const Vec3 local = ToTangentSpace(sample.normal, normal, TangentOf(normal));
    for (int c = 0; c < 3; ++c) {
      maps.color.bytes[3 * i + c] = SrgbByte(sample.color[c]);
      maps.normal.bytes[3 * i + c] = UnitByte(0.5F + local[c] / 2);
    }
    maps.roughness.bytes[i] = UnitByte(sample.roughness);
  });
  return maps;
}

}  // namespace

float GroundError(const World& world, const Address& tile) { return SideOf(world, tile) / 32; }

Box GroundBounds(const World& world, const Address& tile, const Box& parent) {
  constexpr int kSteps = 12;
  Box box = PlanOf(world, tile);
  const Vec3 first = box.low, step = box.Size() / kSteps;
  const float spacing = MaxComponent(step);
  float jump = 0, cliff = 0;
  std::array<float, kSteps + 1> above = {};
  box.low.y = kInfinity;
  box.high.y = -kInfinity;
  for (int i = 0; i < (kSteps + 1) * (kSteps + 1); ++i) {
    const int column = i % (kSteps + 1), row = i / (kSteps + 1);
    const Vec3 p = first + ToVec3({column, 0, row}) * step;
    const float height = world.ground.Height(p);
    if (column > 0) jump = std::max(jump, std::abs(height - above[column - 1]));
    if (row > 0) jump = std::max(jump, std::abs(height - above[column]));
    if (spacing > 1 && std::abs(world.ground.DistanceIntoLava(p)) < 2 * spacing + 4)
      cliff = world.ground.thickest_lava();
    above[column] = height;
    box.low.y = std::min(box.low.y, height);
    box.high.y = std::max(box.high.y, height);
  }
  const float margin = std::max(jump, 0.5F * spacing) + cliff,
              skirt = kSkirt * SideOf(world, tile) / kCells;
  box.low.y = std::max(box.low.y - margin - skirt, parent.low.y);
  box.high.y = std::min(box.high.y + margin, parent.high.y);
  return box;
}

Asset MakeGroundTile(const Workshop& workshop, const Address& tile, Origin& origin,
                     const Context& context) {
  const Ground& ground = workshop.world().ground;
  const TileGrid grid(workshop.world(), tile);
  const float cell = grid.side / kCells;
  Heightfield heights({grid.corner - Splat(cell), grid.corner + Splat(grid.side + cell / 2)}, cell);
  heights.Fill(context, [&](Vec3 p) { return ground.Height(p); });
  Heightfield east = heights, south = heights;
  east.Fill(context, [&](Vec3 p) { return heights.Slope(p, cell).x; });
  south.Fill(context, [&](Vec3 p) { return heights.Slope(p, cell).z; });

  const Vec3 base = grid.corner + kUp * std::round(heights.Sample(grid.corner));
  origin = {base.x, base.y, base.z};
  Mesh mesh;
  Shading shading;
  const uint32_t columns = grid.xs.size();
  for (uint32_t d = 0; d < columns * grid.zs.size(); ++d) {
    const Vec3 p = {grid.xs[d % columns], 0, grid.zs[d / columns]};
    mesh.positions.push_back(p - base + kUp * ground.Height(p));
    shading.normals.push_back(NormalOf({east.Sample(p), 0, south.Sample(p)}));
    if (d < columns || d % columns == 0) continue;
    const uint32_t c = d - 1, b = d - columns, a = b - 1;
    const auto fall = [&](uint32_t v, uint32_t w) {
      return std::abs(mesh.positions[v].y - mesh.positions[w].y);
    };
    const bool first = fall(a, d) < fall(b, c);  // The diagonal follows the ridge or the valley.
    mesh.triangles.insert(mesh.triangles.end(), {{a, c, first ? d : b}, {first ? a : c, d, b}});
  }
  AddSkirt(grid, mesh, shading);
  OpenCaves(workshop, grid, base, mesh, context);
  if (mesh.triangles.empty()) return {};
  for (uint32_t v = 0; v < mesh.positions.size(); ++v) {
    const Vec3 place =
        (mesh.positions[v] / grid.side * (kTileTexels - 1) + Splat(0.5F)) / kTileTexels;
    shading.sources.push_back(v);
    shading.uvs.push_back({place.x, place.z});
    shading.tangents.push_back({TangentOf(shading.normals[v])});
  }
  return {{{"ground",
            {},
            std::make_shared<const Mesh>(std::move(mesh)),
            {{0, std::make_shared<const Shading>(std::move(shading))}}}},
          {{.name = "ground",
            .gain = std::nullopt,
            .maps = std::make_shared<const TextureSet>(
                BakeTextures(workshop, grid, east, south, context))}}};
}

}  // namespace lithogen::world
