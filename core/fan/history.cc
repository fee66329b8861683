#include "core/fan/history.h"

#include "core/fan/flood.h"
#include "core/geometry/terrain_block.h"

namespace lithogen::fan {
namespace {

constexpr int kAquiferSamples = 65;
// The last floods are the strongest, so their channels stay cut into the fan.
constexpr float kLateVigour = 1.5F;

struct Epoch {
  int samples;
  double steps, time;  // As shares of the whole.
};

std::vector<Epoch> PlanEpochs(const Setting& setting) {
  // A lattice finer than the last is filled in, and not simulated.
  std::vector<Epoch> epochs = {{129, 0.66, 0.55},
                               {257, 0.25, 0.28},
                               {513, 0.066, 0.11},
                               {1025, 0.016, 0.04},
                               {2049, 0.008, 0.02}};
  const auto fold_into = [&](size_t kept, size_t dropped) {
    epochs[kept].time += epochs[dropped].time;
    epochs[kept].steps += epochs[dropped].steps;
    epochs.erase(epochs.begin() + static_cast<ptrdiff_t>(dropped));
  };
  while (epochs.size() > 2 && 3 * setting.resolution < 2 * epochs.back().samples)
    fold_into(epochs.size() - 2, epochs.size() - 1);
  // The coarsest lattice would miss the narrow canyons of a real range.
  if (setting.terrain != nullptr) fold_into(1, 0);
  if (setting.resolution > 257 && 2 * setting.resolution < 3 * epochs.back().samples)
    epochs.back().samples = setting.resolution;
  return epochs;
}

Mesh Sketch(const Land& land, const Setting& setting, const Context& context) {
  const Heightfield heights = land.Heights().Resampled(setting.Lattice(129), context);
  Mesh mesh = TerrainBlock(heights, setting.lowest);
  for (const Vec3 p : mesh.positions)
    mesh.colors.push_back(Lerp(Vec3{0.16F, 0.13F, 0.1F}, {0.45F, 0.36F, 0.24F},
                               Saturate(land.sediment.Sample(p) / 5)));
  return mesh;
}

}  // namespace

Outcome Simulate(const Geology& geology, const Setting& setting, Context& context) {
  const std::vector<Epoch> epochs = PlanEpochs(setting);
  double work = 0, done = 0;
  for (const Epoch& epoch : epochs) work += epoch.steps * epoch.samples * epoch.samples;
  Land land(setting, epochs[0].samples, context);
  Aquifer aquifer(setting.Lattice(kAquiferSamples));
  Heightfield springs;
  for (const Epoch& epoch : epochs) {
    if (&epoch != epochs.data()) land = land.Refined(setting, epoch.samples, context);
    Flood flood(land, aquifer, geology, setting, epoch.samples > 400 ? kLateVigour : 1, context);
    const int steps =
        std::max(static_cast<int>(std::lround(epoch.steps * setting.parameters.steps())), 1);
    for (int step = 0; step < steps; ++step) {
      flood.Step(static_cast<float>(epoch.time) * setting.Duration() / static_cast<float>(steps),
                 setting.Stream(Setting::kFloods).Fork(epoch.samples).Fork(step), context);
      done += epoch.steps * epoch.samples * epoch.samples / steps;
      context.Advance(done / work);
    }
    springs = flood.Springs();
    if (epoch.samples < 1000) context.Preview([&] { return Sketch(land, setting, context); });
  }
  if (setting.resolution != epochs.back().samples)
    land = land.Refined(setting, setting.resolution, context);

  Outcome outcome = {std::move(land),
                     {},
                     {},
                     Total(aquifer.soaking) + Total(aquifer.stored) + Total(aquifer.springs)};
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
