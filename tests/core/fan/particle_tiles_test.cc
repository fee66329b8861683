#include "core/fan/particle_tiles.h"

#include <gtest/gtest.h>
#include <tbb/task_arena.h>

#include <numeric>

#include "core/base/random.h"

namespace lithogen::fan {
namespace {

constexpr int kSide = 128, kParticles = 500, kSteps = 200;

// Random walkers, each of which is turned by the footprints of the others.
std::vector<int> Footprints(int threads) {
  struct Walker {
    Vec3 position;
    Random random;
    int steps = kSteps;
  };
  std::vector<int> footprints(size_t{kSide} * kSide);
  ParticleTiles<Walker> tiles(kSide, kSide, 8);
  for (int i = 0; i < kParticles; ++i) tiles.Add({{64, 0, 64}, Random(i)});
  const auto advance = [&](Walker& walker) {
    const Int3 at = Floor(walker.position);
    const uint32_t way = (walker.random.Below(4) + footprints[at.z * kSide + at.x]++) % 4;
    float& along = way < 2 ? walker.position.x : walker.position.z;
    along = std::clamp<float>(along + (way % 2 == 0 ? 1.0F : -1.0F), 0, kSide - 1);
    return --walker.steps > 0;
  };
  int retired = 0;
  tbb::task_arena(threads).execute([&] {
    while (!tiles.empty())
      tiles.RunRound(
          advance, [&](const Walker&) { ++retired; }, Context());
  });
  EXPECT_EQ(retired, kParticles);
  return footprints;
}

TEST(ParticleTiles, LoseNoStepAndDoNotDependOnTheThreads) {
  const std::vector<int> alone = Footprints(1);
  EXPECT_EQ(std::accumulate(alone.begin(), alone.end(), 0), kParticles * kSteps);
  EXPECT_EQ(Footprints(4), alone);
}

}  // namespace
}  // namespace lithogen::fan
