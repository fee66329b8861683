#include "core/fan/history.h"

#include "core/fan/flood.h"
#include "core/fan/playa.h"
#include "core/fan/range.h"
#include "core/fan/washes.h"
#include "core/geometry/terrain_block.h"

namespace lithogen::fan {
namespace {

constexpr int kAquiferSamples = 65;
constexpr int kCreepPasses = 4;  // After each lattice. They smooth over about a cell and a half.
// Floods that only find the streams of the finished land. The first wakes the springs.
constexpr int kLastFloods = 2;
// Shares of the work, for the progress.
constexpr double kRangeWork = 0.15, kFloodWork = 0.45;

struct Epoch {
  int samples;
  double steps, time;  // As shares of the whole.
};

std::vector<Epoch> PlanEpochs(const Setting& setting) {
  std::vector<Epoch> epochs = {{129, 0.77, 0.74}, {257, 0.2, 0.23}, {513, 0.03, 0.03}};
  const auto fold_into = [&](size_t kept, size_t dropped) {
    epochs[kept].time += epochs[dropped].time;
    epochs[kept].steps += epochs[dropped].steps;
    epochs.erase(epochs.begin() + static_cast<ptrdiff_t>(dropped));
  };
  if (3 * setting.resolution < 2 * epochs.back().samples) fold_into(1, 2);
  // The coarsest lattice would miss the narrow canyons of a real range.
  if (setting.terrain != nullptr) fold_into(1, 0);
  if (setting.resolution > 257 && 2 * setting.resolution < 3 * epochs.back().samples)
    epochs.back().samples = setting.resolution;
  return epochs;
}

// The land on a lattice of `samples`.
Land Refined(Land land, const Heightfield& terrain, const Setting& setting, int samples,
             const Context& context) {
  if (samples == std::max(land.first.columns, land.first.rows)) return land;
  return land.Refined(terrain, setting, samples, context);
}

Mesh Sketch(const Land& land, const Setting& setting, const Context& context) {
  const Heightfield heights = land.Heights().Resampled(setting.Lattice(129), context);
  Mesh mesh = TerrainBlock(heights, setting.lowest);
  for (const Vec3 p : mesh.positions)
    mesh.colors.push_back(Lerp(Vec3{0.16F, 0.13F, 0.1F}, {0.45F, 0.36F, 0.24F},
                               Saturate(land.sediment.Sample(p) / 5)));
  return mesh;
}

// Grows the fans, on ever finer lattices.
Land BuildFans(const Heightfield& terrain, Aquifer& aquifer, const Geology& geology,
               const Setting& setting, Context& context) {
  const std::vector<Epoch> epochs = PlanEpochs(setting);
  double work = 0, done = 0;
  for (const Epoch& epoch : epochs) work += epoch.steps * epoch.samples * epoch.samples;
  Land land(terrain, setting, epochs[0].samples, context);
  context.Preview([&] { return Sketch(land, setting, context); });
  for (const Epoch& epoch : epochs) {
    if (&epoch != epochs.data()) land = land.Refined(terrain, setting, epoch.samples, context);
    Flood flood(land, aquifer, geology, setting, context);
    const int steps =
        std::max(static_cast<int>(std::lround(epoch.steps * setting.parameters.steps())), 1);
    for (int step = 0; step < steps; ++step) {
      flood.Step(static_cast<float>(epoch.time) * setting.Duration() / static_cast<float>(steps),
                 setting.Stream(Setting::kFloods).Fork(epoch.samples).Fork(step), context);
      done += epoch.steps * epoch.samples * epoch.samples / steps;
      context.Advance(kRangeWork + kFloodWork * done / work);
    }
    land.Creep(kCreepPasses, context);
    context.Preview([&] { return Sketch(land, setting, context); });
  }
  return land;
}

// Sets the land's flow, and returns its springs.
Heightfield FindStreams(Land& land, Aquifer& aquifer, const Geology& geology,
                        const Setting& setting, const Context& context) {
  Flood flood(land, aquifer, geology, setting, context);
  for (int step = 0; step < kLastFloods; ++step)
    flood.Step(0, setting.Stream(Setting::kFloods).Fork(step), context);
  return flood.Springs();
}

}  // namespace

int LateSamples(const Setting& setting) {
  constexpr int kLeast = 257, kMost = 3073, kFilledFrom = 2049;
  return setting.resolution > kMost ? kFilledFrom : std::max(setting.resolution, kLeast);
}

Outcome Simulate(const Geology& geology, const Setting& setting, Context& context) {
  const Heightfield terrain = FirstTerrain(setting, context);
  Aquifer aquifer(setting.Lattice(kAquiferSamples));
  Land land = BuildFans(terrain, aquifer, geology, setting, context);
  land = Refined(std::move(land), terrain, setting, LateSamples(setting), context);
  RunWashes(land, setting, context);
  context.Advance((1 + kRangeWork + kFloodWork) / 2);
  SettleMud(land, setting, context);
  const Heightfield springs = FindStreams(land, aquifer, geology, setting, context);
  land.budgets.soaked_away += aquifer.outflow + aquifer.evaporated;
  land = Refined(std::move(land), terrain, setting, setting.resolution, context);

  Outcome outcome = {
      .land = std::move(land),
      .water_table = {},
      .springs = {},
      .groundwater = Total(aquifer.soaking) + Total(aquifer.stored) + Total(aquifer.springs),
      .outflow = aquifer.outflow};
  outcome.springs = outcome.water_table = outcome.land.Heights();
  outcome.springs.Fill(context, [&](Vec3 p) { return springs.Sample(p); });
  Rescale(outcome.springs, Total(springs));
  // The depth to the water varies more smoothly than its height, which must stay under the ground.
  Heightfield depth = aquifer.stored;
  for (size_t i = 0; i < depth.values.size(); ++i)
    depth.values[i] = std::max(aquifer.ground[i].surface - aquifer.Table(i), 0.0F);
  const Heightfield fine_depth = depth.Resampled(outcome.water_table, context);
  for (size_t i = 0; i < fine_depth.values.size(); ++i)
    outcome.water_table.values[i] -= std::max(fine_depth.values[i], 0.0F);
  return outcome;
}

}  // namespace lithogen::fan
