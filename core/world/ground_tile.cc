#include "core/world/ground_tile.h"

#include "core/geometry/decimate.h"
#include "core/geometry/terrain_block.h"
#include "core/world/ground_maps.h"

namespace lithogen::world {
namespace {

constexpr int kCells = 64;

// The lines of the tile's grid along an axis, clipped where the world ends.
std::vector<float> GridLinesOf(const Box& cell, const Box& plan, int axis) {
  std::vector<float> lines;
  for (int i = 0; i <= kCells; ++i) {
    const float place =
        std::clamp(cell.low[axis] + cell.Size()[axis] / kCells * static_cast<float>(i),
                   plan.low[axis], plan.high[axis]);
    if (lines.empty() || place > lines.back()) lines.push_back(place);
  }
  return lines;
}

// The ground has a hole where it crosses a cave's passage. The crag hides the rim of the hole.
void OpenCaves(const Models& models, const Box& plan, Vec3 origin, Mesh& mesh,
               const Context& context) {
  const World& world = models.world();
  for (int i = 0; i < std::ssize(world.caves); ++i) {
    const Cave& cave = world.caves[i];
    if (!plan.Touches(cave.ToWorld(Cave::Block().Grown(1)).Plan())) continue;
    const auto model = models.CaveOf(i, /*has_inside=*/true, context);
    const auto is_hollow = [&](uint32_t v) {
      const Vec3 p = cave.ToOwn(mesh.positions[v] + origin);
      return p.x > Cave::Block().low.x && model->Passage(p) > 0;
    };
    std::erase_if(mesh.triangles,
                  [&](const Triangle& t) { return std::ranges::any_of(t, is_hollow); });
  }
}

void AddSkirt(const std::vector<uint32_t>& rim, float depth, Mesh& mesh,
              std::vector<Vec3>& normals) {
  const auto first = static_cast<uint32_t>(mesh.positions.size()),
             count = static_cast<uint32_t>(rim.size());
  for (uint32_t i = 0; i < count; ++i) {
    const uint32_t next = (i + 1) % count;
    mesh.positions.push_back(mesh.positions[rim[i]] - kUp * depth);
    normals.push_back(normals[rim[i]]);
    mesh.triangles.insert(mesh.triangles.end(),
                          {{rim[i], rim[next], first + i}, {rim[next], first + next, first + i}});
  }
}

}  // namespace

float SkirtDepth(float side) {
  constexpr float kSkirtCells = 3;  // Enough for a neighbour that is two levels coarser.
  return kSkirtCells * side / kCells;
}

Asset MakeGroundTile(const Models& models, const Address& tile, Origin& origin,
                     const Context& context) {
  constexpr float kTolerance =
      0.1F;  // In cells: under a pixel where the tile is largest on screen.
  constexpr float kWidestOpenTile = 32;  // In metres.
  const World& world = models.world();
  const Box square = CellOf(world, tile).Plan(), plan = PlanOf(world, tile);
  const float side = square.Size().x, cell = side / kCells;
  const auto height = [&](Vec3 p) { return world.ground.Height(p, cell / 2, MeshedAt(side)); };
  Heightfield heights({square.low - Splat(cell), square.high + Splat(cell / 2)}, cell);
  heights.Fill(context, height);

  const Vec3 base = square.low + kUp * std::round(heights.Sample(square.low));
  origin = {base.x, base.y, base.z};
  const std::vector<float> xs = GridLinesOf(square, plan, 0), zs = GridLinesOf(square, plan, 2);
  const auto columns = static_cast<uint32_t>(xs.size());
  Mesh mesh;
  std::vector<Vec3> normals;
  for (uint32_t d = 0; d < columns * zs.size(); ++d) {
    const Vec3 p = {xs[d % columns], 0, zs[d / columns]};
    mesh.positions.push_back(p - base + kUp * heights.Sample(p));
    normals.push_back(NormalOf(heights.Slope(p, cell)));
    if (d < columns || d % columns == 0) continue;
    const uint32_t c = d - 1, b = d - columns, a = b - 1;
    const auto fall = [&](uint32_t v, uint32_t w) {
      return std::abs(mesh.positions[v].y - mesh.positions[w].y);
    };
    const bool first = fall(a, d) < fall(b, c);  // The diagonal follows the ridge or the valley.
    mesh.triangles.insert(mesh.triangles.end(), {{a, c, first ? d : b}, {first ? a : c, d, b}});
  }
  if (side <= kWidestOpenTile) OpenCaves(models, plan, base, mesh, context);
  if (mesh.triangles.empty()) return {};
  Decimate(mesh, 0, Decimation::kLockingBorder,
           kTolerance * cell / MaxComponent(Bounds(mesh).Size()));
  auto maps =
      std::make_shared<const TextureSet>(BakeGroundMaps(models, square, mesh, normals, context));
  AddSkirt(GridBorder(columns, zs.size()), SkirtDepth(side), mesh, normals);
  if (side <= kWidestOpenTile) OpenCaves(models, plan, base, mesh, context);

  Shading shading;
  for (const uint32_t former : Compact(mesh)) {
    const auto v = static_cast<uint32_t>(shading.sources.size());
    const Vec3 place = (mesh.positions[v] / side * (kTileTexels - 1) + Splat(0.5F)) / kTileTexels;
    shading.sources.push_back(v);
    shading.normals.push_back(normals[former]);
    shading.uvs.push_back({place.x, place.z});
    shading.tangents.push_back({TangentOf(normals[former])});
  }
  return {{{"ground",
            {},
            std::make_shared<const Mesh>(std::move(mesh)),
            {{0, std::make_shared<const Shading>(std::move(shading))}}}},
          {{.name = "ground", .gain = std::nullopt, .maps = std::move(maps)}}};
}

}  // namespace lithogen::world
