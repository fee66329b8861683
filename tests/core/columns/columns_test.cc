#include <gmock/gmock.h>

#include <absl/strings/str_cat.h>
#include "core/geometry/soundness.h"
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
  EXPECT_EQ(CountParts(MeshOf(weak)), 1U);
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
    EXPECT_EQ(FindFaults(piece.mesh), MeshFaults{}) << piece.name;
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

}  // namespace
}  // namespace lithogen
