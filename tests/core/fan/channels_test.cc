#include "core/fan/channels.h"

#include <gmock/gmock.h>

#include "tests/fixtures/requests.h"

namespace lithogen::fan {
namespace {

// A plane of coarse gravel that falls to the south, with a trench along x = 0.
struct Slope {
  Slope(float age, float trench) {
    land.initial.Fill(
        context, [&](Vec3 p) { return -0.06F * p.z - trench * SmoothStep(25, 0, std::abs(p.x)); });
    std::ranges::fill(land.sediment.values, 50);
    std::ranges::fill(land.grain.values, 1);
    std::ranges::fill(land.age.values, age);
    heights = land.Heights();
  }

  const Parameters parameters = ParametersOf<Parameters>(
      "fan", R"("parameters": {"width": 1280, "depth": 1280, "relief": 200})");
  const Inputs inputs = {};
  const Config config{parameters, inputs, 1};
  Context context;
  TerrainState land{config.MakeGrid(129), config, 129, context};
  Heightfield heights;
};

// The mean change of height over a step.
float Roughness(const Slope& slope, Vec3 step, float spacing = 0.1F) {
  const Channels channels(slope.land, slope.heights, slope.config);
  Random random(1);
  float sum = 0;
  for (int i = 0; i < 2000; ++i) {
    const Vec3 p = random.InBox({{-300, 0, -300}, {300, 0, 300}});
    sum += std::abs(channels.At(p + step, spacing).offset - channels.At(p, spacing).offset);
  }
  return sum / 2000;
}

TEST(Channels, BraidsRunDownhillAndFadeFromOldSurfaces) {
  const Slope fresh(0, 0), old(1, 0);
  const float across = Roughness(fresh, {2, 0, 0});
  EXPECT_GT(across, 0.15F);
  EXPECT_GT(across, 2 * Roughness(fresh, {0, 0, 2}));
  EXPECT_GT(across, 1.5F * Roughness(old, {2, 0, 0}));
  EXPECT_EQ(Roughness(fresh, {2, 0, 0}, 40), 0);
}

TEST(Channels, ATrenchHasScarpsSteeperThanItsSimulatedBanks) {
  const auto steepest = [](bool with_channels) {
    const Slope slope(1, 12);
    const Channels channels(slope.land, slope.heights, slope.config);
    const auto height = [&](float x) {
      return slope.heights.SampleCubic({x, 0, 0}) +
             (with_channels ? channels.At({x, 0, 0}, 0.1F).offset : 0);
    };
    float most = 0;
    for (float x = 0; x < 30; x += 0.1F) most = std::max(most, height(x + 0.3F) - height(x));
    return most;
  };
  EXPECT_GT(steepest(true), 2 * steepest(false));
}

}  // namespace
}  // namespace lithogen::fan
