// Times the loops that run on Highway, on one thread: with its scalar target, and with the best.

#include <absl/strings/str_format.h>
#include <hwy/targets.h>
#include <tbb/global_control.h>

#include <chrono>
#include <iostream>

#include "core/base/noise.h"
#include "core/fan/flood.h"
#include "core/fan/range.h"
#include "core/geometry/convex_union.h"
#include "core/job/plan.h"
#include "core/speleothems/slice.h"

namespace lithogen {
namespace {

double Seconds(const std::function<void()>& work) {
  using Clock = std::chrono::steady_clock;
  work();
  const Clock::time_point start = Clock::now();
  int turns = 0;
  for (; Clock::now() - start < std::chrono::milliseconds(300); ++turns) work();
  return std::chrono::duration<double>(Clock::now() - start).count() / turns;
}

void Compare(const char* name, int items, const std::function<void()>& work) {
  hwy::DisableTargets(~HWY_STATIC_TARGET);
  const double scalar = Seconds(work) * 1e9 / items;
  hwy::DisableTargets(0);
  const double best = Seconds(work) * 1e9 / items;
  std::cout << absl::StrFormat("| %s | %.1f ns | %.1f ns | %.1f |\n", name, scalar, best,
                               scalar / best);
}

void DistanceFields() {
  const SparseSdf field(Box::Standing(8, 8, 8), 1);
  ConvexUnion solids;
  std::vector<Facet> facets(8);
  for (int i = 0; i < 8; ++i) facets[i] = {{Compass(45.0F * static_cast<float>(i)), 3}};
  solids.Add(facets, field.bounds());
  solids.Index(field, Context());
  SparseSdf::Values values;
  SparseSdf::Labels labels = {};
  Compare("Distance to a column, a voxel", 512, [&] {
    values.fill(SparseSdf::kBand);
    solids.Write(field, field.VoxelAt({0.5F, 0.5F, 0.5F}), values, labels);
  });
  const std::vector<float> radii(48, 3);
  const speleothems::Slice slice = {radii.data(), 24, 0.5F, -3.5F, -3.5F, 9, 4, -4, 1, 0, 0, 1, 1,
                                    2.8F,         3,  1};
  Compare("Distance to a stalagmite, a voxel", 512, [&] {
    values.fill(SparseSdf::kBand);
    for (int y = 0; y < 64; y += 8) FuseSlice(slice, &values[y], &labels[y]);
  });
}

void Terrain() {
  const Context context;
  const Plan plan = MakePlan(v1::GenerateFanRequest(), 1e10, {}).value();
  const fan::Config config(dynamic_cast<const fan::Parameters&>(*plan.parameters), {}, 1);
  const fan::Geology geology(config, context);
  fan::TerrainState land(fan::InitialTerrain(config, context), config, 257, context);
  fan::Aquifer aquifer(config.MakeGrid(65));
  fan::FloodSimulator flood(land, aquifer, geology, config, context);
  Compare("A whole step of erosion, a node", 257 * 257,
          [&] { flood.Step(1e-3F, Random(1), context); });
  Compare("A step of groundwater, a node", 65 * 65, [&] { aquifer.Step(); });
  std::vector<float> row(1025);
  Compare("A row of a raster, a pixel", 1025, [&] {
    land.initial.SampleRow(land.initial.Position(0, 9), land.initial.spacing / 4, 1025, row.data());
  });
}

}  // namespace
}  // namespace lithogen

int main() {
  const tbb::global_control alone(tbb::global_control::max_allowed_parallelism, 1);
  const int64_t targets = hwy::SupportedTargets() & HWY_TARGETS;
  std::cout << "\n| Loop | Scalar | " << hwy::TargetName(targets & -targets)
            << " | Gain |\n|---|---|---|---|\n";
  volatile float sink = 0;
  lithogen::Compare("Noise, a sample", 1000, [&] {
    for (int i = 0; i < 1000; ++i)
      sink = lithogen::Noise(lithogen::Splat(0.37F * static_cast<float>(i)), 1);
  });
  lithogen::DistanceFields();
  lithogen::Terrain();
}
