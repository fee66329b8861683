#include <absl/strings/str_cat.h>
#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "core/geometry/mesh_validation.h"
#include "tests/core/fan/measures.h"

namespace lithogen::fan {
namespace {

std::string Terrain(int columns, int rows, const std::function<float(int, int)>& height) {
  v1::Input input;
  v1::TerrainInput& terrain = *input.mutable_terrain();
  terrain.set_columns(columns);
  terrain.set_rows(rows);
  terrain.set_cell_size(30);
  for (int i = 0; i < columns * rows; ++i) terrain.add_heights(height(i % columns, i / columns));
  return Upload(input);
}

TEST(Fan, BudgetsClose) {
  for (const std::string more :
       {R"("groundwater": true)", R"("groundwater": false, "uplift": 200)"}) {
    const Scene scene =
        SceneOf("fan", R"("parameters": {"resolution": 300, "steps": 100, )" + more + "}");
    const double eroded = Entry(scene, "sediment_budget", "eroded"),
                 exported = Entry(scene, "sediment_budget", "exported");
    const double deposited = Integrate(RasterOf(scene, "sediment"));
    EXPECT_GT(deposited, 1e8);
    EXPECT_NEAR(deposited + exported, eroded, 0.001 * eroded);
    EXPECT_NEAR(Integrate(RasterOf(scene, "initial_height")) - Integrate(RasterOf(scene, "height")),
                exported - Entry(scene, "sediment_budget", "uplifted"), 0.001 * eroded);
    const auto water = [&](const char* name) { return Entry(scene, "water_budget", name); };
    EXPECT_NEAR(water("runoff") + water("groundwater") + water("soaked_away"), water("rain"),
                0.001 * water("rain"));
    EXPECT_GT(water("groundwater") + water("soaked_away"), 0.01 * water("rain"));
  }
}

TEST(Fan, IsAConeThatFinesTowardItsToeAtAnyResolution) {
  const Scene coarse = SceneOf("fan", R"("parameters": {"resolution": 257})"),
              fine = SceneOf("fan", R"("parameters": {"resolution": 513})");
  const Table fan = std::get<std::vector<Table>>(coarse.statistics.at("fans")).at(0);
  const Heightfield heights = RasterOf(coarse, "height"), detailed = RasterOf(fine, "height"),
                    grain = RasterOf(coarse, "grain_size");
  const Vec3 apex = heights.Position(fan.at("apex_column"), fan.at("apex_row"));
  const float radius = fan.at("radius");
  EXPECT_GT(radius, 1500);
  for (const float azimuth : {130, 155, 180, 205, 230}) {
    const Vec3 near = apex + Compass(azimuth) * (0.2F * radius),
               far = apex + Compass(azimuth) * (0.9F * radius);
    const float degrees =
        std::atan2(heights.Sample(near) - heights.Sample(far), 0.7F * radius) * 180 / kPi;
    EXPECT_THAT(degrees, testing::AllOf(testing::Gt(1), testing::Lt(6))) << azimuth;
    EXPECT_GT(grain.Sample(near), 1.5F * grain.Sample(far)) << azimuth;
    EXPECT_NEAR(detailed.Sample(near), heights.Sample(near), 0.1F * heights.Sample(apex))
        << azimuth;
  }
}

TEST(Fan, FlatTinyAndCliffEdgedTerrainStayFinite) {
  for (const std::string& terrain :
       {Terrain(20, 20, [](int, int) { return 5; }), Terrain(2, 2, [](int x, int) { return x; }),
        Terrain(400, 2, [](int x, int) { return x; }),
        Terrain(40, 30, [](int x, int z) { return x == 0 || z > 20 ? -400 : 8000; })}) {
    const Scene scene = SceneOf("fan", R"("parameters": {"steps": 30}, "terrain": )" + terrain);
    for (const auto& [name, raster] : scene.maps.rasters) {
      EXPECT_TRUE(std::ranges::all_of(raster().values, [](float v) { return std::isfinite(v); }))
          << name << " of " << terrain;
    }
    EXPECT_EQ(FindDefects(MeshOf(scene)), MeshDefects{}) << terrain;
  }
}

TEST(Terrain, ShapesColumnsAndHoodoos) {
  const std::string ramp = Terrain(9, 9, [](int x, int) { return 100 + x; });
  const Scene columns = SceneOf(
      "columns",
      R"("parameters": {"width": 4, "height": 4, "depth": 4, "weathering": 0}, "terrain": )" +
          ramp);
  const Scene hoodoos = SceneOf(
      "hoodoos",
      R"("parameters": {"width": 40, "depth": 40, "base_depth": 32, "voxel_size": 0.8, "age": 0}, "terrain": )" +
          ramp);
  const auto top = [](const Scene& scene, float from, float to) {
    float height = 0;
    for (const Vec3 p : MeshOf(scene).positions)
      height = p.x > from && p.x < to ? std::max(height, p.y) : height;
    return height;
  };
  EXPECT_GT(top(columns, 1, 2), top(columns, -2, -1) + 0.3F);
  EXPECT_NEAR(top(hoodoos, -20, -18), 33, 2);
  EXPECT_NEAR(top(hoodoos, 18, 20), 60, 2);
}

TEST(Terrain, AWeatheringMapScalesCollapse) {
  const auto collapsed = [](float most) {
    const std::string map =
        Terrain(9, 9, [&](int x, int z) { return x + z == 0 ? 1 - most : most; });
    return NumberOf(SceneOf("columns", absl::StrCat(kSmallColumns, R"(, "weathering_map": )", map)),
                    "collapsed_count");
  };
  EXPECT_EQ(collapsed(0), 0);
  EXPECT_GT(collapsed(1), 5);
}

}  // namespace
}  // namespace lithogen::fan
