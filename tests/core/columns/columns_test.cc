#include <gmock/gmock.h>

#include <absl/strings/str_cat.h>
#include "core/columns/crack_advance.h"
#include "core/geometry/mesh_validation.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

using testing::HasSubstr;

// The share of a pavement's columns that have `least` to `most` sides.
double ShareWithSides(double maturity, int least, int most) {
  const Scene scene = SceneOf("columns", absl::StrCat(R"("parameters": {"height": 2,
      "voxel_size": 0.11, "landform": "block", "maturity": )",
                                                      maturity, "}"));
  double all = 0, wanted = 0;
  for (const auto& [sides, count] : std::get<1>(scene.statistics.at("sides"))) {
    all += count;
    if (std::stoi(sides) >= least && std::stoi(sides) <= most) wanted += count;
  }
  EXPECT_GT(all, 900);
  return wanted / all;
}

TEST(Columns, MostHaveFiveToSevenSides) {
  for (const double maturity : {0.0, 0.4, 1.0}) EXPECT_GE(ShareWithSides(maturity, 5, 7), 0.85);
}

TEST(Columns, MaturityMakesHexagons) {
  EXPECT_NEAR(ShareWithSides(0, 6, 6), 0.4, 0.06);
  EXPECT_NEAR(ShareWithSides(0.5, 6, 6), 0.6, 0.1);
  EXPECT_NEAR(ShareWithSides(1, 6, 6), 0.8, 0.06);
}

TEST(Columns, HaveTheDiameterAskedFor) {
  const Scene scene = SceneOf("columns", R"("parameters": {"width": 10, "height": 3, "depth": 10,
      "voxel_size": 0.15, "column_diameter": 0.7})");
  EXPECT_NEAR(std::get<1>(scene.statistics.at("diameters")).at("mean"), 0.7, 0.035);
}

TEST(Columns, WeatheringPastTheHoldingLimitMakesTalus) {
  const auto scene = [](double limit) {
    return SceneOf("columns", absl::StrCat(R"("preset": "cliff", "parameters": {"width": 12,
        "height": 8, "depth": 12, "voxel_size": 0.12, "holding_limit": )",
                                           limit, "}"));
  };
  const Scene firm = scene(2), weak = scene(0.25);
  EXPECT_EQ(NumberOf(firm, "collapsed_count"), 0);
  EXPECT_GT(NumberOf(weak, "talus_count"), 20);
  EXPECT_EQ(CountComponents(MeshOf(weak)), 1U);
}

TEST(Columns, ScreeIsWhatWeatheringBroughtDown) {
  const auto scree = [](double weathering) {
    return NumberOf(SceneOf("columns", absl::StrCat(R"("preset": "tower", "parameters": {
        "voxel_size": 2.5, "column_diameter": 10, "weathering": )",
                                                    weathering, "}")),
                    "scree_volume");
  };
  EXPECT_EQ(scree(0), 0);
  const double some = scree(0.4);
  EXPECT_GT(some, 1e4);
  EXPECT_GT(scree(0.6), 1.3 * some);
}

TEST(Columns, PiecesAreLightClosedAndAroundTheirPivots) {
  const Scene scene = SceneOf("columns", R"("parameters": {"width": 5, "height": 5, "depth": 5,
      "voxel_size": 0.08})");
  const std::vector<Piece> pieces = scene.pieces.Get(Context());
  ASSERT_GT(pieces.size(), 50U);
  for (const Piece& piece : pieces) {
    EXPECT_EQ(FindDefects(piece.mesh), MeshDefects{}) << piece.name;
    EXPECT_LT(piece.mesh.triangles.size(), 150U);
    EXPECT_TRUE(Bounds(piece.mesh).Contains({}));
  }
}

TEST(Columns, RefuseWhatCannotJoint) {
  EXPECT_THAT(RefusalOf("columns", R"("parameters": {"voxel_size": 0.5})"),
              HasSubstr("voxel_size: 0.5 m is too coarse"));
  EXPECT_THAT(RefusalOf("columns", R"("parameters": {"regions": [{"kind": "cooling",
      "shape": "plane"}]})"),
              HasSubstr("regions[0].normal"));
  EXPECT_THAT(RefusalOf("columns", R"("parameters": {"cooling_temperature": 3000})"),
              HasSubstr("cooling_temperature: 3000 K"));
}

TEST(Columns, SlowerCoolingWidensThemUnlessTheWidthIsStated) {
  const auto width = [](const std::string& more) {
    const Scene scene = SceneOf(
        "columns",
        R"("parameters": {"width": 10, "height": 3, "depth": 10, "cooling_temperature": 1550)" +
            more + "}");
    return std::get<1>(scene.statistics.at("diameters")).at("mean");
  };
  // A quarter of the preset's difference in temperature.
  EXPECT_NEAR(width(""), 2 * 0.46, 0.07);
  EXPECT_NEAR(width(R"(, "column_diameter": 0.6)"), 0.6, 0.04);
}

TEST(Columns, EachFaceHasItsOwnStepsOfTheCrack) {
  const columns::CrackAdvance east(0.1F, Random(1), kUp, {1, 0, 0.1F}),
      west(0.1F, Random(1), kUp, {-1, 0, 0.1F});
  int turns = 0;
  float difference = 0;
  for (int i = 1; i < 2000; ++i) {
    const float depth = 0.005F * static_cast<float>(i), here = east.OffsetAt(depth);
    turns += static_cast<int>((here > east.OffsetAt(depth - 0.005F)) !=
                              (east.OffsetAt(depth + 0.005F) > here));
    difference += std::abs(here - west.OffsetAt(depth)) / 2000;
  }
  EXPECT_NEAR(turns, 100, 2);
  EXPECT_GT(difference, 0.15F);
}

TEST(Columns, WavesPluckAndLoneColumnsTopple) {
  const auto fallen = [](const std::string& more) {
    return NumberOf(
        SceneOf(
            "columns",
            R"("parameters": {"width": 10, "height": 8, "depth": 10, "weathering_bias": 0, "weathering": 0.3, "holding_limit": 0.55, )" +
                more + "}"),
        "collapsed_count");
  };
  const double sheltered = fallen(R"("tide_height": 0)");
  EXPECT_GT(fallen(R"("tide_height": 1)"), sheltered + 10);
  EXPECT_GT(fallen(R"("tide_height": 0, "step_height": 4)"), sheltered + 30);
}

}  // namespace
}  // namespace lithogen
