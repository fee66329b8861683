#include "core/hoodoos/kit.h"

#include "core/hoodoos/rock_sdf.h"
#include "core/scene/kit_items.h"

namespace lithogen::hoodoos {
namespace {

float TopOf(const Badland& land, uint32_t block) {
  return std::min(land.hoodoos[block].top(),
                  land.terrain.top.Sample(land.hoodoos[block].block().core));
}

float FootOf(const Badland& land, uint32_t block) {
  return land.talus.ground.Sample(land.hoodoos[block].block().core);
}

// The blocks that stand taller than their spacing and have weathered on all sides, the tallest
// first.
std::vector<uint32_t> StandingBlocks(const Badland& land, const Config& config) {
  constexpr float kMaxSection = 0.6F;  // At two thirds of its height, as a share of the first.
  std::vector<uint32_t> blocks;
  const auto height = [&](uint32_t i) { return TopOf(land, i) - FootOf(land, i); };
  for (uint32_t i = 0; i < land.hoodoos.size(); ++i) {
    const Hoodoo& hoodoo = land.hoodoos[i];
    if (PlanDistance(config.box, hoodoo.block().core) == 0 && height(i) > config.spacing &&
        hoodoo.Area(TopOf(land, i) - height(i) / 3) < kMaxSection * hoodoo.block().Area())
      blocks.push_back(i);
  }
  std::ranges::stable_sort(blocks, std::greater(), height);
  return blocks;
}

// The standing blocks that lie in a row with `first`, between the same two main joints.
std::vector<uint32_t> RowOf(const Badland& land, const std::vector<uint32_t>& standing,
                            uint32_t first, float spacing) {
  constexpr float kHalfLength = 1.6F, kHalfWidth = 0.45F;  // In joint spacings.
  const Block& own = land.hoodoos[first].block();
  std::vector<uint32_t> row;
  std::ranges::copy_if(standing, std::back_inserter(row), [&](uint32_t i) {
    const Vec3 offset = land.hoodoos[i].block().core - own.core;
    return Length(offset) < kHalfLength * spacing &&
           std::abs(Dot(offset, own.sides[0].normal)) < kHalfWidth * spacing;
  });
  return row;
}

Standalone BlocksAlone(const std::shared_ptr<const Model>& model, std::vector<uint32_t> blocks) {
  // In joint spacings.
  constexpr float kReach = 1.3F, kRoot = 0.25F, kFinestVoxel = 0.008F, kCoarsestVoxel = 0.04F;
  const Badland& land = model->land();
  const float s = model->config().spacing;
  RockModel::Traits traits = model->traits();
  traits.bounds = {};
  for (const uint32_t i : blocks) {
    const Vec3 core = land.hoodoos[i].block().core, reach = Vec3{1, 0, 1} * (kReach * s);
    traits.bounds.Add(core - reach + kUp * (FootOf(land, i) - kRoot * s));
    traits.bounds.Add(core + reach + kUp * (land.hoodoos[i].top() + kRoot * s));
  }
  traits.keep = RockModel::Keep::kOnFloor;
  return {traits,
          [model, blocks = std::move(blocks)](SparseSdf& sdf, Context& context) {
            FillBlocksSdf(model->land(), model->config(), model->knobs(), blocks, sdf, context);
            return MeshingHints();
          },
          [model](const SurfacePoint& point) { return model->SampleSurface(point); },
          {kFinestVoxel * s, kCoarsestVoxel * s}};
}

}  // namespace

Kit MakeKit(const std::shared_ptr<const Model>& model, Clasts clasts, int count) {
  constexpr float kLargestBoulder = 0.8F;  // In joint spacings.
  const Badland& land = model->land();
  const Config& config = model->config();
  const std::shared_ptr<const MaterialSet> materials(model, &model->materials());
  const std::vector<uint32_t> standing = StandingBlocks(land, config);
  std::vector<Kit::Item> singles, fins;
  for (const size_t i : SpreadIndices(standing.size(), count))
    singles.push_back(ItemOf("hoodoo", BlocksAlone(model, {standing[i]}), materials));
  std::vector<uint32_t> left = standing;
  for (size_t i = 1; i < left.size() && std::ssize(fins) < count; ++i) {
    const std::vector<uint32_t> row = RowOf(land, left, left[i], config.spacing);
    if (row.size() < 3) continue;
    fins.push_back(ItemOf("fin", BlocksAlone(model, row), materials));
    std::erase_if(left, [&](uint32_t block) { return std::ranges::count(row, block) > 0; });
  }
  clasts.largest = kLargestBoulder * config.spacing;
  return {*materials,
          Interleave({std::move(singles), std::move(fins),
                      MakeBoulders(clasts, materials, count, config.Stream(Config::kBoulders))},
                     {0, 1, 0, 2, 0, 0}, count)};
}

}  // namespace lithogen::hoodoos
