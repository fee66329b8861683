#include "core/fan/simulation.h"

#include "core/fan/fan_detection.h"
#include "core/fan/flood.h"
#include "core/fan/late_floods.h"
#include "core/fan/playa.h"
#include "core/fan/range.h"
#include "core/geometry/terrain_block.h"
#include "core/material/alluvium.h"

namespace lithogen::fan {
namespace {

constexpr int kAquiferSamples = 65;
constexpr int kSharedSamples = 257;  // Up to this grid, all resolutions run the same simulation.
// The passes of creep after each grid. They smooth over about a cell and a half.
constexpr int kCreepPasses = 4;
// These floods erode nothing, and only measure the flow over the finished terrain. The first one
// starts the springs.
constexpr int kMeasuringFloods = 2;
// The fractions of the total work that these stages take, for progress reports.
constexpr double kRangeWork = 0.15, kFloodWork = 0.45;

// A part of the simulation that runs on one grid.
struct Epoch {
  int samples;
  double steps, time;  // As fractions of the whole simulation.
};

// Only the last depends on the resolution, so a draft has the same range and fans.
std::vector<Epoch> PlanEpochs(const Config& config) {
  constexpr int kFinest = 513;
  const Epoch last = {.samples = 2 * config.resolution < 3 * kFinest
                                     ? std::max(config.resolution, kSharedSamples)
                                     : kFinest,
                      .steps = 0.03,
                      .time = 0.03};
  // The coarsest grid would miss the narrow canyons of a real range.
  if (config.terrain != nullptr)
    return {{.samples = kSharedSamples, .steps = 0.97, .time = 0.97}, last};
  return {{.samples = 129, .steps = 0.77, .time = 0.74},
          {.samples = kSharedSamples, .steps = 0.2, .time = 0.23},
          last};
}

// Returns the terrain on a grid of `samples`, and resamples it only if its size differs.
TerrainState RefineIfNeeded(TerrainState land, const Heightfield& terrain, const Config& config,
                            int samples, const Context& context) {
  if (samples == std::max(land.initial.columns, land.initial.rows)) return land;
  return land.Refined(terrain, config, samples, context);
}

Mesh PreviewMesh(const TerrainState& land, const Config& config, const Context& context) {
  constexpr Vec3 kBedrockColor = {0.16F, 0.13F, 0.1F}, kSedimentColor = {0.45F, 0.36F, 0.24F};
  const Heightfield heights = land.Heights().Resampled(config.MakeGrid(129), context);
  Mesh mesh = TerrainBlock(heights, config.lowest);
  for (const Vec3 p : mesh.positions)
    mesh.colors.push_back(
        Lerp(kBedrockColor, kSedimentColor, Saturate(land.sediment.Sample(p) / 5)));
  return mesh;
}

// Grows the fans on successively finer grids, and counts them before the last. Only that needs the
// initial `terrain` at full resolution, which is made meanwhile.
TerrainState BuildFans(Heightfield& terrain, Aquifer& aquifer, const Geology& geology,
                       const Config& config, size_t& fan_count, Context& context) {
  const std::vector<Epoch> epochs = PlanEpochs(config);
  Config shared = config;
  shared.resolution = kSharedSamples;
  double work = 0, done = 0;
  for (const Epoch& epoch : epochs) work += epoch.steps * epoch.samples * epoch.samples;
  std::optional<TerrainState> land;
  const auto run = [&](const Epoch& epoch) {
    FloodSimulator flood(*land, aquifer, geology, config, context);
    const int steps =
        std::max(static_cast<int>(std::lround(epoch.steps * config.parameters.steps())), 1);
    for (int step = 0; step < steps; ++step) {
      flood.Step(static_cast<float>(epoch.time) * config.Duration() / static_cast<float>(steps),
                 config.Stream(Config::kFloods).Fork(epoch.samples).Fork(step), context);
      done += epoch.steps * epoch.samples * epoch.samples / steps;
      context.Advance(kRangeWork + kFloodWork * done / work);
    }
    land->Creep(kCreepPasses, context);
    context.Preview([&] { return PreviewMesh(*land, config, context); });
  };
  const bool is_finer = config.terrain == nullptr && CarvingCells(config) > CarvingCells(shared);
  const auto run_shared = [&] {
    const Heightfield coarse = InitialTerrain(shared, context);
    if (!is_finer) terrain = coarse;
    land.emplace(coarse, config, epochs[0].samples, context);
    context.Preview([&] { return PreviewMesh(*land, config, context); });
    for (size_t i = 0; i + 1 < epochs.size(); ++i) {
      if (i > 0) land = land->Refined(coarse, config, epochs[i].samples, context);
      run(epochs[i]);
    }
    fan_count = FindFans(*land, config, std::nullopt, context).size();
  };
  Context::Overlap(run_shared, [&] {
    if (is_finer) terrain = InitialTerrain(config, context);
  });
  land = land->Refined(terrain, config, epochs.back().samples, context);
  run(epochs.back());
  return *std::move(land);
}

// Sets `land.flow`, and returns the discharge of the springs.
Heightfield MeasureFlow(TerrainState& land, Aquifer& aquifer, const Geology& geology,
                        const Config& config, const Context& context) {
  FloodSimulator flood(land, aquifer, geology, config, context);
  for (int step = 0; step < kMeasuringFloods; ++step)
    flood.Step(0, config.Stream(Config::kFloods).Fork(step), context);
  return flood.Springs();
}

// Hard beds stand out of the bare slopes as cliffs, which the floods' grids are too coarse to keep.
void AddCliffBands(const Config& config, TerrainState& land, const Context& context) {
  constexpr float kMinSlope = 0.25F, kFullSlope = 0.7F, kStrength = 0.4F;
  const Heightfield heights = land.Heights();
  const Alluvium rock({}, heights.spacing, config.Stream(Config::kColors).Seed(),
                      config.BedThickness());
  context.ParallelFor(heights.values.size(), 4096, [&](int i) {
    const Vec3 p = heights.Position(i % heights.columns, i / heights.columns);
    const float bare =
        SmoothStep(kMinSlope, kFullSlope, Length(heights.Slope(p, 2 * heights.spacing))) *
        SmoothStep(config.BedThickness() / 4, 0, land.sediment.values[i]);
    if (bare > 0)
      land.initial.values[i] += kStrength * bare * rock.CliffOffset(p + kUp * heights.values[i]);
  });
}

}  // namespace

int LateFloodResolution(const Config& config) {
  constexpr int kMin = 257, kMax = 3073, kUpsampledFrom = 2049;
  return config.resolution > kMax ? kUpsampledFrom : std::max(config.resolution, kMin);
}

SimulationResult Simulate(const Geology& geology, const Config& config, Context& context) {
  Heightfield terrain;
  Aquifer aquifer(config.MakeGrid(kAquiferSamples));
  size_t fan_count = 0;
  TerrainState land = BuildFans(terrain, aquifer, geology, config, fan_count, context);
  land = RefineIfNeeded(std::move(land), terrain, config, LateFloodResolution(config), context);
  RunLateFloods(land, config, context);
  context.Advance((1 + kRangeWork + kFloodWork) / 2);
  SettleMud(land, config, context);
  const Heightfield springs = MeasureFlow(land, aquifer, geology, config, context);
  land.budgets.soaked_away += aquifer.outflow + aquifer.evaporated;
  land = RefineIfNeeded(std::move(land), terrain, config, config.resolution, context);
  if (config.terrain == nullptr) AddCliffBands(config, land, context);

  SimulationResult result = {.land = std::move(land),
                             .water_table = {},
                             .springs = {},
                             .groundwater = Integrate(aquifer.percolating) +
                                            Integrate(aquifer.stored) + Integrate(aquifer.springs),
                             .outflow = aquifer.outflow,
                             .fan_count = fan_count};
  result.springs = result.water_table = result.land.Heights();
  result.springs.Fill(context, [&](Vec3 p) { return springs.Sample(p); });
  RescaleToIntegral(result.springs, Integrate(springs));
  // The depth to the water varies more smoothly than its height, which must stay under the ground.
  Heightfield depth = aquifer.stored;
  for (size_t i = 0; i < depth.values.size(); ++i)
    depth.values[i] = std::max(aquifer.ground[i].surface - aquifer.WaterTable(i), 0.0F);
  const Heightfield fine_depth = depth.Resampled(result.water_table, context);
  for (size_t i = 0; i < fine_depth.values.size(); ++i)
    result.water_table.values[i] -= std::max(fine_depth.values[i], 0.0F);
  return result;
}

}  // namespace lithogen::fan
