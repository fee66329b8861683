// Tests the water's momentum, and its flow through the ground.

#include <gmock/gmock.h>

#include "core/fan/aquifer.h"
#include "tests/core/fan/measures.h"

namespace lithogen::fan {
namespace {

TEST(FanWater, RunsOnFromItsCanyonAcrossTheSlope) {
  // A canyon falls east, and opens at x = 0 on a plain that falls south.
  const std::string terrain = Upload(129, 30, [](Vec3 p) {
    const float inside = std::max(-p.x, 0.0F);
    return 0.2F * inside + Saturate(inside / 60) * 0.4F * std::abs(p.z + 1000) - 0.02F * p.z -
           0.002F * p.x;
  });
  const auto reach = [&](const char* friction) {
    const Heightfield flow =
        RasterOf(Quick(absl::StrCat(R"("age": 0, "collision": 0, "friction": )", friction),
                       R"("terrain": )" + terrain),
                 "flow");
    const auto below = [](Vec3 p, float water) {
      return p.x > -100 && p.z > 0 && p.z < 500 ? Square(water) : 0;
    };
    return SumOver(flow, [&](Vec3 p, float water) { return p.x * below(p, water); }) /
           SumOver(flow, below);
  };
  const double slow = reach("1"), usual = reach("0.5"), fast = reach("0.05");
  EXPECT_GT(usual, slow + 30);
  EXPECT_GT(fast, usual + 200);
}

TEST(FanWater, CutsTheOutsideOfABend) {
  // A valley winds south. The outside of each bend is the side away from x = 0.
  const auto course = [](float z) { return 150 * std::sin(z / 130); };
  const std::string terrain =
      Upload(257, 15, [&](Vec3 p) { return 0.3F * std::abs(p.x - course(p.z)) - 0.4F * p.z; });
  const auto heights = [&](const char* collision) {
    return RasterOf(
        Quick(
            absl::StrCat(R"("age": 3, "transport": 10, "friction": 0.1, "lobes": 0, "collision": )",
                         collision),
            R"("terrain": )" + terrain),
        "height");
  };
  const Heightfield without = heights("0"), with = heights("4");
  const auto cut = [&](float side) {
    return SumOver(with, [&](Vec3 p, float height) {
      const float out = side * (p.x - course(p.z)) * std::copysign(1.0F, course(p.z));
      return std::abs(course(p.z)) > 100 && out > 0 && out < 90 ? without.Sample(p) - height : 0;
    });
  };
  EXPECT_GT(cut(1), 0);
  EXPECT_GT(cut(1), 2 * cut(-1));
}

TEST(FanWater, TheTableBetweenTwoDitchesIsDupuits) {
  constexpr float kRecharge = 0.002F, kConductivity = 5, kDitch = 4, kLength = 400;
  Aquifer aquifer(Heightfield::Centered(41, 2, 10));
  for (size_t i = 0; i < aquifer.ground.size(); ++i)
    aquifer.ground[i] = {i % 41 % 40 == 0 ? kDitch : 20, 0, 0.2F, kConductivity};
  for (int step = 0; step < 3000; ++step) {
    for (float& percolating : aquifer.percolating.values) percolating += kRecharge;
    aquifer.Step();
  }
  for (int i = 0; i <= 40; ++i) {
    const float x = 10.0F * i;
    EXPECT_NEAR(aquifer.WaterTable(i),
                std::sqrt(Square(kDitch) + kRecharge / kConductivity * x * (kLength - x)), 0.02)
        << i;
  }
}

TEST(FanWater, LeavesThroughTheEdgeByDarcysLaw) {
  constexpr float kRecharge = 0.002F, kConductivity = 50, kSlope = 0.02F, kCell = 10;
  Aquifer aquifer(Heightfield::Centered(41, 2, kCell));
  for (size_t i = 0; i < aquifer.ground.size(); ++i) {
    const float base = -kSlope * kCell * static_cast<float>(i % 41);
    aquifer.ground[i] = {base + 5, base, 0.2F, kConductivity, i % 41 == 40 ? kSlope : 0};
  }
  double before = 0;
  for (int step = 0; step < 1000; ++step) {
    for (float& percolating : aquifer.percolating.values) percolating += kRecharge;
    before = aquifer.outflow;
    aquifer.Step();
  }
  EXPECT_NEAR(aquifer.outflow - before, kRecharge * 82 * kCell * kCell, 0.1);
  EXPECT_EQ(Integrate(aquifer.springs), 0);
  const float wet = kRecharge * 41 * kCell / (kConductivity * kSlope);
  EXPECT_NEAR(aquifer.WaterTable(40) - aquifer.ground[40].base, wet, 0.1 * wet);
}

// Measures the permeable half of the plain in the paper's experiment.
struct EastPlain {
  explicit EastPlain(const std::string& parameters) {
    constexpr float kWest = 1000, kFront = -500, kRiver = 5000;  // In metres, and in m³ a step.
    const Scene scene =
        SceneOf("fan", R"("preset": "paper", "seed": 2, "parameters": {"resolution": 257, )" +
                           parameters + "}");
    const auto within = [](Vec3 p) { return p.x > kWest && p.z > kFront; };
    const Heightfield flow = RasterOf(scene, "flow");
    const float area = Square(flow.spacing);
    springs = area * SumOver(RasterOf(scene, "springs"),
                             [&](Vec3 p, float water) { return within(p) ? water : 0; });
    covered = area * SumOver(RasterOf(scene, "sediment"),
                             [&](Vec3 p, float cover) { return within(p) && cover > 0.5F; });
    // Rivers are counted where they cross a line, well out on the plain.
    for (float z = 2000; z < 3500; z += flow.spacing) {
      int crossings = 0;
      for (float x = kWest; x < flow.Position(flow.columns - 1, 0).x; x += flow.spacing)
        crossings +=
            flow.Sample({x, 0, z}) > kRiver && flow.Sample({x - flow.spacing, 0, z}) <= kRiver;
      max_rivers = std::max(max_rivers, crossings);
      min_rivers = std::min(min_rivers, crossings);
    }
    outflow = NumberOf(scene, "groundwater_outflow");
  }

  double springs, covered, outflow;
  int min_rivers = INT32_MAX, max_rivers = 0;
};

TEST(FanWater, SpringsFeedBranchingRiversAcrossThePlainOnlyByDarcyFlow) {
  const EastPlain flowing(R"("groundwater": true)");
  EXPECT_GT(flowing.springs, 1e5);
  EXPECT_GT(flowing.outflow, 1e7);
  EXPECT_GE(flowing.min_rivers, 2);
  EXPECT_GT(flowing.max_rivers, flowing.min_rivers + 1);
  for (const char* still : {R"("recession": 1)", R"("groundwater": false)"}) {
    const EastPlain dry(still);
    EXPECT_LT(dry.springs, 0.01 * flowing.springs) << still;
    EXPECT_EQ(dry.min_rivers, 0) << still;
    EXPECT_GT(flowing.covered, 1.5 * dry.covered) << still;
  }
}

}  // namespace
}  // namespace lithogen::fan
