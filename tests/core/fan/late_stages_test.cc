// The late floods and the playa book their net change to `exported`, so the scene's budget balances
// whatever they do. These tests check each against an independent count.

#include <gtest/gtest.h>

#include "core/fan/late_floods.h"
#include "core/fan/playa.h"
#include "core/fan/simulation.h"
#include "tests/fixtures/requests.h"

namespace lithogen::fan {
namespace {

TEST(LateFloods, LeaveWhatTheirParticlesBringAndDoNotCarryOff) {
  auto parameters =
      ParametersOf<Parameters>("fan", R"("parameters": {"resolution": 257, "steps": 100})");
  const uint32_t lobes = parameters.lobes();
  parameters.set_lobes(0);
  Context context;
  const Config config(parameters, {}, 1);
  TerrainState land = Simulate(Geology(config, context), config, context).land;
  const double before = Integrate(land.sediment);
  parameters.set_lobes(lobes);
  const LateFloodBudget budget = RunLateFloods(land, config, context);
  EXPECT_GT(budget.supplied, 1e-3 * before);
  EXPECT_NEAR(Integrate(land.sediment) - before, budget.supplied - budget.carried_off,
              0.002 * budget.supplied);
}

TEST(Playa, FillsAClosedBasinAsFarAsThereIsMud) {
  // A paraboloid in a plain holds half the volume of the cylinder around it.
  constexpr float kRadius = 1500, kDepth = 10;
  constexpr double kBasin = kPi * kRadius * kRadius * kDepth / 2;
  const auto parameters = ParametersOf<Parameters>("fan", "");
  const Config config(parameters, {}, 1);
  const Context context;
  Heightfield terrain = config.MakeGrid(257);
  terrain.Fill(context, [](Vec3 p) { return kDepth * Saturate(LengthSquared(p / kRadius)); });
  for (const double supply : {0.3 * kBasin, 10 * kBasin}) {
    TerrainState land(terrain, config, 257, context);
    land.budgets.exported = supply;
    SettleMud(land, config, context);
    const double settled = Integrate(land.Heights()) - Integrate(terrain);
    // The crust's swells add up to 16 cm to the basin's depth of 10 m.
    EXPECT_NEAR(settled, std::min(supply, 1.03 * kBasin), 0.01 * kBasin);
    EXPECT_NEAR(land.budgets.exported, supply - settled, 1e-3 * kBasin);
  }
}

}  // namespace
}  // namespace lithogen::fan
