// Tests the direction in which each parameter changes the result.

#include <gmock/gmock.h>

#include "tests/core/fan/measures.h"

namespace lithogen::fan {
namespace {

using Measure = std::function<double(const Scene&)>;

Measure Budget(const char* table, const char* name) {
  return [=](const Scene& scene) { return Entry(scene, table, name); };
}

Measure OfLargestFan(const char* name) {
  return [=](const Scene& scene) { return FansOf(scene).at(0).at(name); };
}

// Returns the area of a raster in which `holds(position, value)` is true.
Measure Area(const char* raster, const std::function<bool(Vec3, float)>& holds) {
  return [=](const Scene& scene) {
    const Heightfield field = RasterOf(scene, raster);
    return SumOver(field, holds) * Square(field.spacing);
  };
}

double Summit(const Scene& scene) { return std::ranges::max(RasterOf(scene, "height").values); }

double SteepArea(const Scene& scene) {
  const Heightfield heights = RasterOf(scene, "height");
  return SumOver(heights,
                 [&](Vec3 p, float) { return Length(heights.Slope(p, heights.spacing)) > 0.55F; });
}

// Returns the third largest fan's volume, relative to that of the largest.
double ThirdFan(const Scene& scene) {
  return FansOf(scene).at(2).at("volume") / FansOf(scene)[0].at("volume");
}

// Returns the sediment on the plain's east half, relative to that on its west half.
double EastFraction(const Scene& scene) {
  const Heightfield cover = RasterOf(scene, "sediment");
  return SumOver(cover, [](Vec3 p, float v) { return p.x > 0 && p.z > 0 ? v : 0; }) /
         SumOver(cover, [](Vec3 p, float v) { return p.x < 0 && p.z > 0 ? v : 0; });
}

std::string Rock(const char* properties) {
  return absl::StrCat(R"("layers": [{)", properties, "}]");
}

std::string Alluvium(const char* properties) {
  return absl::StrCat(R"("alluvium": {)", properties, "}");
}

std::string Porous(const char* porosity) {
  return absl::StrCat(R"("alluvium": {"porosity": )", porosity, R"(}, "layers": [{"porosity": )",
                      porosity, "}]");
}

std::string SoftOverHard(int thickness) {
  return absl::StrCat(R"("layers": [{"thickness": )", thickness,
                      R"(, "hardness": 1}, {"hardness": 10}])");
}

// The measure is at least `factor` times as large with `more` as with `less`.
struct Effect {
  std::string name, less, more;
  Measure measure;
  double factor;
};

std::vector<Effect> Effects() {
  const Measure eroded = Budget("sediment_budget", "eroded"),
                runoff = Budget("water_budget", "runoff"),
                stored = Budget("water_budget", "groundwater");
  const Measure range = Area("height", [](Vec3, float height) { return height > 300; });
  return {
      {"WidthLengthensTheRange", R"("width": 6000)", R"("width": 12000)", range, 1.6},
      {"DepthThickensTheRange", R"("depth": 6000)", R"("depth": 12000)", range, 1.6},
      {"RangeShareThickensIt", R"("range_share": 0.25)", R"("range_share": 0.5)", range, 1.6},
      {"ReliefRaisesTheSummit", R"("relief": 600)", R"("relief": 1200)", Summit, 1.8},
      {"UpliftRaisesTheSummit", R"("uplift": 0)", R"("uplift": 500)", Summit, 1.2},
      {"CanyonsFeedMoreFans", R"("canyons": 1)", R"("canyons": 3)", ThirdFan, 2},
      {"PlainSlopeLiftsTheRange", R"("plain_slope": 0)", R"("plain_slope": 3)", Summit, 1.2},
      {"AgeGrowsTheFan", R"("age": 0.4)", R"("age": 1.2)", OfLargestFan("volume"), 2},
      {"RainErodes", R"("rainfall": 0.02)", R"("rainfall": 0.2)", eroded, 2.5},
      {"TransportLengthensTheFan", R"("transport": 0.3)", R"("transport": 3)",
       OfLargestFan("radius"), 1.15},
      {"TransportFlattensTheFan", R"("transport": 3)", R"("transport": 0.3)", OfLargestFan("slope"),
       1.3},
      {"LeastSlopeSteepensTheFan", R"("least_slope": 0.5)", R"("least_slope": 3)",
       OfLargestFan("slope"), 1.2},
      {"CoarseGrainsSteepenTheFan", R"("grain_size": 10)", R"("grain_size": 250)",
       OfLargestFan("slope"), 1.5},
      {"FailureSlopeKeepsCliffs", R"("failure_slope": 25)", R"("failure_slope": 60)", SteepArea,
       1.5},
      {"AHardBeltResists", R"("belt_hardness": 10)", R"("belt_hardness": 1)", eroded, 1.2},
      {"HardnessResists", Rock(R"("hardness": 4)"), Rock(R"("hardness": 1)"), eroded, 2},
      {"InstabilityErodes", Rock(R"("instability": 0)"), Rock(R"("instability": 1)"), eroded, 1.4},
      {"AThickSoftLayerErodes", SoftOverHard(5), SoftOverHard(200), eroded, 2},
      {"HardRockInTheEastShedsLess", Rock(R"("east_hardness": 20)"), Rock(R"("east_hardness": 1)"),
       EastFraction, 1.3},
      {"InfiltrationTakesRunoff", Alluvium(R"("infiltration": 0.1)"),
       Alluvium(R"("infiltration": 0.002)"), runoff, 1.5},
      {"SoDoesThatOfTheEast", Alluvium(R"("east_infiltration": 10)"),
       Alluvium(R"("east_infiltration": 0.1)"), runoff, 1.2},
      {"ThinCoverLeavesTheTightRockBare", Alluvium(R"("thickness": 0.5)"),
       Alluvium(R"("thickness": 1000)"), runoff, 1.2},
      {"PorosityStoresWater", Porous("0.02"), Porous("0.4"), stored, 2},
      {"RecessionDrainsTheAquifer", R"("recession": 100)", R"("recession": 10000)",
       [](const Scene& scene) { return NumberOf(scene, "groundwater_outflow"); }, 10},
      {"LobesRenewTheFan", R"("lobes": 1)", R"("lobes": 12)",
       Area("age", [](Vec3 p, float age) { return p.z < 1500 && age < 0.9F; }), 1.2},
      {"AHollowHoldsAPlaya", R"("playa_depth": 0)", R"("playa_depth": 0.03)",
       Area("age", [](Vec3, float age) { return age == 0; }), 3},
  };
}

using FanEffect = testing::TestWithParam<size_t>;
INSTANTIATE_TEST_SUITE_P(Parameters, FanEffect, testing::Range<size_t>(0, Effects().size()),
                         [](const auto& info) { return Effects()[info.param].name; });

TEST_P(FanEffect, GoesTheRightWay) {
  const Effect effect = Effects()[GetParam()];
  EXPECT_GT(effect.measure(Quick(effect.more)), effect.factor * effect.measure(Quick(effect.less)));
}

TEST(FanMasks, ABlackHalfIsDryOrSoft) {
  const std::string west_white = Upload(9, 1, [](Vec3 p) { return p.x < 0 ? 1.0F : 0.0F; });
  const auto worn_in_east = [](const std::string& fields) {
    const Scene scene = Quick("", fields);
    const Heightfield after = RasterOf(scene, "height");
    return SumOver(RasterOf(scene, "initial_height"), [&](Vec3 p, float before) {
      return p.x > 1000 ? std::max(before - after.Sample(p), 0.0F) : 0;
    });
  };
  const auto masked = [&](const char* name) {
    return worn_in_east(
        absl::StrCat(R"("masks": [{"name": ")", name, R"(", "input": )", west_white, "}]"));
  };
  const double plain = worn_in_east(R"("seed": 1)");
  EXPECT_LT(masked("rainfall"), 0.3 * plain);
  EXPECT_GT(masked("hardness"), 1.5 * plain);
}

}  // namespace
}  // namespace lithogen::fan
