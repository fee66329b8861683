#include <absl/strings/str_format.h>
#include <gmock/gmock.h>

#include "core/geometry/ray_caster.h"
#include "core/job/setting.h"
#include "tests/fixtures/coarse_presets.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

// The rock and its surroundings, as the files have them.
struct Land {
  Land(const std::string& phenomenon, const std::string& fields)
      : scene(SceneOf(phenomenon, fields)) {}

  const Context context = Context();
  const Scene scene;
  const Asset around = SurroundingsOf(scene, {}, context);
  const RayCaster caster{
      {&MeshOf(scene), around.parts[0].mesh.get()}, {}, {}, RayCaster::Tree::kMorton, context};
};

using Preset = std::pair<const char*, const char*>;
using EveryOutdoorPreset = ::testing::TestWithParam<Preset>;
INSTANTIATE_TEST_SUITE_P(Surroundings, EveryOutdoorPreset,
                         ::testing::Values(Preset{"hoodoos", "amphitheater"},
                                           Preset{"hoodoos", "sentinel"},
                                           Preset{"columns", "causeway"},
                                           Preset{"columns", "cliff"}, Preset{"fan", "single"},
                                           Preset{"cracks", "mud"}, Preset{"cracks", "rock"}),
                         [](const auto& info) { return info.param.second; });

Land LandOf(const Preset& preset) {
  return {preset.first, absl::StrFormat(R"("preset": "%s", "parameters": {%s})", preset.second,
                                        kCoarse.at(preset.second))};
}

TEST_P(EveryOutdoorPreset, MeetTheRockWithNoGap) {
  const Land land = LandOf(GetParam());
  const Box box = land.scene.model->traits().bounds;
  Random random(1);
  for (int i = 0; i < 4000; ++i) {
    // From high above, toward a point of the box's side.
    Vec3 target = random.InBox(box);
    const int axis = i % 2 * 2;
    target[axis] = i % 4 < 2 ? box.low[axis] : box.high[axis];
    const Vec3 down = Normalize(random.InBall() * 0.5F - kUp);
    const auto hit = land.caster.Cast(target - down * (3 * Length(box.Size())), down);
    ASSERT_TRUE(hit) << target.x << " " << target.y << " " << target.z << " " << down.x << " "
                     << down.z;
    const Mesh& mesh = hit->mesh == 0 ? MeshOf(land.scene) : *land.around.parts[0].mesh;
    if (hit->mesh == 1) {
      ASSERT_LT(Dot(Normalize(mesh.AreaNormal(mesh.triangles[hit->triangle])), down), 0.01F) << i;
    }
  }
}

TEST_P(EveryOutdoorPreset, RiseToRangesOnTheHorizon) {
  const Land land = LandOf(GetParam());
  const std::vector<Vec3>& points = land.around.parts[0].mesh->positions;
  const float horizon = land.scene.landscape->horizon();
  EXPECT_GT(horizon, 10000);
  const auto is_far_and_high = [&](Vec3 p) { return Length(p) > horizon / 3 && p.y > 200; };
  EXPECT_GT(std::ranges::count_if(points, is_far_and_high), 100);
  EXPECT_LT(land.around.parts[0].mesh->triangles.size(), 1000000);
}

TEST(Surroundings, AreTheUsersTerrainOnASite) {
  const auto height = [](Vec3 p) { return 500 + 0.2F * p.x + 6 * std::sin(p.z / 25); };
  const Land land("hoodoos", absl::StrFormat(R"("terrain": %s, "site": {"x": 30, "z": -20},
      "parameters": {"width": 40, "depth": 40, "height": 20, "voxel_size": 0.6})",
                                             Upload(201, 2, height)));
  const Table& origin = std::get<Table>(land.scene.statistics.at("origin"));
  const Vec3 shift = {30, static_cast<float>(origin.at("y")), -20};
  int checked = 0;
  for (const Vec3 p : land.around.parts[0].mesh->positions) {
    if (MaxComponent(Abs(p) * Vec3{1, 0, 1}) < 21 ||
        MaxComponent(Abs(p + shift) * Vec3{1, 0, 1}) > 199)
      continue;
    ASSERT_NEAR(p.y + shift.y, height(p + shift), 0.02F);
    ++checked;
  }
  EXPECT_GT(checked, 10000);
}

TEST(Surroundings, TheDefaultCameraStandsOnTheGround) {
  const Land land = LandOf({"hoodoos", "sentinel"});
  EXPECT_NEAR(land.caster.Cast(land.scene.view.eye, -kUp).value().distance, 1.7F, 0.3F);
}

}  // namespace
}  // namespace lithogen
