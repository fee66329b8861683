#include "core/assets/level_terrain.h"

#include <bit>

#include "core/base/color.h"
#include "core/geometry/ray_caster.h"
#include "core/style/surface_style.h"

namespace lithogen {
namespace {

Heightfield GridOver(const Box& box, float spacing) {
  constexpr unsigned kMinCells = 32, kMaxCells = 4096;
  constexpr float kTolerance = 0.7F;  // A factor by which cells may be fewer than asked for.
  const auto cells =
      std::clamp(std::bit_ceil(static_cast<unsigned>(kTolerance * PlanSize(box) / spacing)),
                 kMinCells, kMaxCells);
  const float cell = PlanSize(box) / static_cast<float>(cells);
  const auto nodes = [&](float length) { return std::max(Floor(length / cell + 0.5F), 1) + 1; };
  Heightfield grid = Heightfield::Centered(nodes(box.Size().x), nodes(box.Size().z), cell);
  grid.west = box.low.x;
  grid.north = box.low.z;
  return grid;
}

// The highest surface under `heights` that is nowhere steeper than `slope`, by two chamfer sweeps.
void LimitSlope(float slope, Heightfield& heights) {
  constexpr std::array<Int3, 4> kBehind = {{{-1, 0, 0}, {-1, 0, -1}, {0, 0, -1}, {1, 0, -1}}};
  const int count = static_cast<int>(heights.values.size());
  for (const int sense : {1, -1}) {
    for (int i = 0; i < count; ++i) {
      const int node = sense > 0 ? i : count - 1 - i;
      for (const Int3 step : kBehind) {
        const int column = node % heights.columns + sense * step.x,
                  row = node / heights.columns + sense * step.z;
        if (column < 0 || column >= heights.columns || row < 0 || row >= heights.rows) continue;
        heights.values[node] =
            Smaller(heights.values[node],
                    heights.At(column, row) + slope * heights.spacing * Length(ToVec3(step)));
      }
    }
  }
}

// A cave's floors overhang and lie in storeys, so they stay with the rock. Its ground runs just
// under the lowest.
void TraceUnderFloors(const Scene& scene, Heightfield& heights, const Context& context) {
  constexpr double kVertices = 150'000;
  constexpr float kDepth = 2;  // In voxels.
  const Sampler overview(scene.model, Overview(scene.sampler->sampling(), kVertices));
  const Mesh& mesh = overview.base().Get(context).mesh;
  const RayCaster caster(mesh, context);
  const Box box = overview.region().box;
  const float voxel = overview.region().voxel, start = box.low.y + voxel / 2;
  heights.Fill(context, [&](Vec3 p) {
    const Box inside = box.Grown(-voxel);
    const auto hit =
        caster.Cast(Min(Max(p, inside.low), inside.high) * Vec3{1, 0, 1} + kUp * start, kUp);
    return start + (hit ? hit->distance : 0) - kDepth * voxel;
  });
}

// Rounds weights that sum to 1 to bytes that sum to 255.
void StoreWeights(std::span<const float> weights, size_t node, GroundCoverMaps& maps) {
  float sum = 0;
  int stored = 0;
  for (size_t i = 0; i < weights.size(); ++i) {
    const int total = i + 1 == weights.size() ? 255 : UnitByte(sum += weights[i]);
    maps.layers[i].weights.bytes[node] = total - std::exchange(stored, total);
  }
}

// The two materials at a node.
struct NodeLayers {
  std::array<uint16_t, 2> materials;
  float weight;  // Of the second.
};

// A tent filter over the nodes around softens the edges that single nodes would give.
void SpreadWeights(const std::vector<NodeLayers>& nodes, size_t material_count,
                   GroundCoverMaps& maps, const Context& context) {
  const int columns = maps.color.width, rows = maps.color.height;
  std::vector<size_t> layer_of(material_count);  // Those that were dropped count as the first.
  for (size_t i = 0; i < maps.layers.size(); ++i) layer_of[maps.layers[i].material] = i;
  context.ParallelFor(rows, 4, [&](int row) {
    std::vector<float> weights(maps.layers.size());
    for (int column = 0; column < columns; ++column) {
      std::ranges::fill(weights, 0);
      for (int i = 0; i < 9; ++i) {
        const Int3 step = {i % 3 - 1, 0, i / 3 - 1},
                   at = Clamp(Int3{column, 0, row} + step, {}, {columns - 1, 0, rows - 1});
        const auto& [materials, weight] = nodes[static_cast<size_t>(at.z) * columns + at.x];
        const float tent = static_cast<float>((2 - std::abs(step.x)) * (2 - std::abs(step.z))) / 16;
        weights[layer_of[materials[0]]] += tent * (1 - weight);
        weights[layer_of[materials[1]]] += tent * weight;
      }
      StoreWeights(weights, static_cast<size_t>(row) * columns + column, maps);
    }
  });
}

// The layers without their weights. One that covers next to nothing is dropped.
std::vector<GroundCoverMaps::Layer> ChooseLayers(const std::vector<NodeLayers>& nodes,
                                                 size_t material_count, const Image& color) {
  constexpr double kMinShare = 0.001;
  std::vector<std::array<double, 4>> sums(material_count);  // Red, green, blue and weight.
  for (size_t node = 0; node < nodes.size(); ++node) {
    for (int i = 0; i < 2; ++i) {
      const double weight = i == 0 ? 1 - nodes[node].weight : nodes[node].weight;
      std::array<double, 4>& sum = sums[nodes[node].materials[i]];
      for (int c = 0; c < 3; ++c) sum[c] += weight * color.bytes[3 * node + c];
      sum[3] += weight;
    }
  }
  std::vector<GroundCoverMaps::Layer> layers;
  for (uint32_t material = 0; material < material_count; ++material) {
    const std::array<double, 4>& sum = sums[material];
    if (sum[3] < kMinShare * static_cast<double>(nodes.size())) continue;
    layers.push_back(
        {material, {color.width, color.height, std::vector<uint8_t>(nodes.size()), 1}, {}});
    for (int c = 0; c < 3; ++c)
      layers.back().mean_color[c] = SrgbToLinear(static_cast<float>(sum[c] / sum[3] / 255));
  }
  std::ranges::stable_sort(layers, std::greater(), [&](const GroundCoverMaps::Layer& layer) {
    return sums[layer.material][3];
  });
  return layers;
}

}  // namespace

Heightfield LevelHeights(const Scene& scene, const Context& context) {
  constexpr float kMaxSlope = 1.2F;
  const Box box = scene.sampler->region().box;
  const Sampling& sampling = scene.sampler->sampling();
  const auto* terrain = dynamic_cast<const TerrainModel*>(scene.model.get());
  Heightfield heights = GridOver(
      box, terrain != nullptr && sampling.size.detail > 0 ? sampling.size.detail : sampling.voxel);
  if (terrain != nullptr) {
    heights.Fill(context, [&](Vec3 p) { return terrain->Height(p, heights.spacing); });
    return heights;
  }
  const GroundModel& ground = scene.landscape->model();
  ground.Prepare(context);
  if (ground.traits().is_outdoors) {
    heights.Fill(context, [&](Vec3 p) {
      return Larger(ground.Height(Min(p, box.Plan().high), heights.spacing), box.low.y);
    });
  } else {
    TraceUnderFloors(scene, heights, context);
  }
  LimitSlope(kMaxSlope, heights);
  return heights;
}

GroundCoverMaps PaintLevelGround(const Scene& scene, const Heightfield& heights,
                                 const Context& context) {
  const MaterialSet& materials = scene.model->materials();
  GroundCoverMaps maps;
  maps.color = {heights.columns, heights.rows, std::vector<uint8_t>(3 * heights.values.size())};
  if (scene.style && scene.style->has_masks()) maps.masks = maps.color;
  std::vector<NodeLayers> nodes(heights.values.size());
  scene.model->PrepareSurface(context);
  context.ParallelFor(nodes.size(), 1024, [&](size_t node) {
    const Vec3 p = heights.Position(static_cast<int>(node % heights.columns),
                                    static_cast<int>(node / heights.columns)) +
                   kUp * heights.values[node];
    const Vec3 normal = Normalize(kUp - heights.Slope(p, heights.spacing));
    const MaterialBlend blend =
        scene.model->SampleSurface({.position = p, .normal = normal, .spacing = heights.spacing})
            .blend;
    for (int i = 0; i < 2; ++i)
      nodes[node].materials[i] = materials.bindings[blend.bindings[i]].cap;
    nodes[node].weight = blend.weight;
    const Vec3 masks = maps.masks.bytes.empty() ? Vec3{} : scene.style->Masks(p, normal);
    for (int c = 0; c < 3; ++c) {
      maps.color.bytes[3 * node + c] = SrgbByte(blend.MeanColor()[c]);
      if (!maps.masks.bytes.empty()) maps.masks.bytes[3 * node + c] = UnitByte(masks[c]);
    }
  });
  maps.layers = ChooseLayers(nodes, materials.materials.size(), maps.color);
  SpreadWeights(nodes, materials.materials.size(), maps, context);
  return maps;
}

}  // namespace lithogen
