#include "core/hoodoos/erosion.h"

#include <optional>

#include "core/geometry/mesh.h"
#include "core/geometry/point_grid.h"

namespace lithogen::hoodoos {
namespace {

// Steps fall at the same times whatever the age, so an older scene passes through a younger one.
constexpr float kTimeStep = 0.03F;
constexpr int kPreviews = 3;

// Each block as a stack of quadrilaterals.
Mesh PreviewMesh(const std::vector<Hoodoo>& hoodoos, const Terrain& terrain,
                 const Stratigraphy& strata, const Config& config) {
  constexpr size_t kMaxRings = 7000;  // About 1.5 MiB as a GLB.
  const size_t rings = std::clamp<size_t>(kMaxRings / hoodoos.size(), 2, 40);
  Mesh mesh;
  for (size_t h = 0; h < hoodoos.size(); h += hoodoos.size() * rings / (kMaxRings + 1) + 1) {
    const Hoodoo& hoodoo = hoodoos[h];
    const Block& block = hoodoo.block();
    const float top = std::min(hoodoo.top(), terrain.top.Sample(block.core));
    for (size_t ring = 0; ring < rings; ++ring) {
      const float height =
          Lerp(hoodoo.base(), top, static_cast<float>(ring) / static_cast<float>(rings - 1));
      const auto out = [&](int i) {
        return block.sides[i].normal *
               std::clamp(hoodoo.Reach(i, height), 0.0F, block.sides[i].distance);
      };
      const auto first = static_cast<uint32_t>(mesh.positions.size());
      for (const Vec3 corner :
           {out(0) + out(2), out(1) + out(2), out(1) + out(3), out(0) + out(3)}) {
        mesh.positions.push_back(
            Min(Max(block.core + corner + kUp * height, config.box.low), config.box.high));
        mesh.colors.push_back(strata.At(height + strata.Lift(block.core)).color);
      }
      for (uint32_t i = 0; i < 4 && ring > 0; ++i) {
        const uint32_t a = first + i, b = first + (i + 1) % 4;
        mesh.triangles.insert(mesh.triangles.end(), {{a - 4, b - 4, b}, {a - 4, b, a}});
      }
      if (ring + 1 < rings) continue;
      mesh.triangles.insert(mesh.triangles.end(),
                            {{first, first + 1, first + 2}, {first, first + 2, first + 3}});
    }
  }
  return mesh;
}

using Adjacent = std::array<uint32_t, Block::kSides>;

// The block beyond each side of each block, or their count where there is none.
std::vector<Adjacent> FindAdjacent(const std::vector<Block>& blocks, const Config& config,
                                   const Context& context) {
  PointGrid cores(config.SimulatedBox().Plan(), config.spacing);
  for (uint32_t i = 0; i < blocks.size(); ++i) cores.Insert(blocks[i].core, i);
  std::vector<Adjacent> adjacent(blocks.size());
  context.ParallelFor(blocks.size(), 64, [&](size_t i) {
    for (int side = 0; side < Block::kSides; ++side) {
      const Vec3 beyond =
          blocks[i].core + blocks[i].sides[side].normal * (2 * blocks[i].sides[side].distance);
      float nearest = kInfinity;
      adjacent[i][side] = blocks.size();
      cores.ForEachNear(beyond, config.spacing, [&](uint32_t other, Vec3 core) {
        if (other == i || LengthSquared(core - beyond) >= nearest) return;
        nearest = LengthSquared(core - beyond);
        adjacent[i][side] = other;
      });
    }
  });
  return adjacent;
}

}  // namespace

std::vector<Hoodoo> Erode(const Terrain& terrain, const Stratigraphy& strata, const Config& config,
                          Context& context) {
  const std::vector<Block> blocks = LayOutBlocks(config);
  std::vector<std::optional<Hoodoo>> fresh(blocks.size());
  context.ParallelFor(blocks.size(), 16, [&](size_t i) {
    fresh[i].emplace(blocks[i], terrain, strata, config,
                     config.Stream(Config::kBlocks).Fork(blocks[i].key));
  });
  std::vector<Hoodoo> hoodoos;
  for (auto& hoodoo : fresh) hoodoos.push_back(*std::move(hoodoo));

  const std::vector<Adjacent> adjacent = FindAdjacent(blocks, config, context);
  std::vector<float> tops(hoodoos.size() + 1, -kInfinity);  // The last stands for no block.
  const int steps = Floor(config.Time() / kTimeStep);
  for (int step = 0, previews = 0; step <= steps; ++step) {
    std::ranges::transform(hoodoos, tops.begin(), &Hoodoo::top);
    const float rest =
        std::clamp(config.Time() - kTimeStep * static_cast<float>(step), 0.0F, kTimeStep);
    context.ParallelFor(hoodoos.size(), 16, [&](size_t i) {
      if (config.frame.window() != nullptr && !hoodoos[i].ever_stood()) return;
      Hoodoo::Neighbours neighbours;
      for (int side = 0; side < Block::kSides; ++side) neighbours[side] = tops[adjacent[i][side]];
      hoodoos[i].Weather(step < steps ? kTimeStep : rest, neighbours, config);
      if (step < steps) hoodoos[i].Collapse(config);
    });
    for (; (previews + 1) * steps <= step * kPreviews && previews < kPreviews; ++previews) {
      context.Advance(static_cast<double>(previews + 1) / kPreviews);
      context.Preview([&] { return PreviewMesh(hoodoos, terrain, strata, config); });
    }
  }
  context.ParallelFor(hoodoos.size(), 16, [&](size_t i) {
    std::array<const Hoodoo*, Block::kSides> neighbours = {};
    for (int side = 0; side < Block::kSides; ++side) {
      if (adjacent[i][side] < hoodoos.size()) neighbours[side] = &hoodoos[adjacent[i][side]];
    }
    hoodoos[i].MeasureSections(neighbours);
  });
  return hoodoos;
}

}  // namespace lithogen::hoodoos
