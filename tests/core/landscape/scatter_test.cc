#include "core/landscape/scatter.h"

#include <absl/strings/numbers.h>
#include <absl/strings/str_format.h>
#include <absl/strings/str_split.h>
#include <gmock/gmock.h>

#include <set>

#include "core/geometry/ray_caster.h"
#include "core/job/setting.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

constexpr const char* kHoodoos =
    R"("parameters": {"width": 60, "depth": 60, "height": 40, "voxel_size": 0.3, "vegetation": 1})";

struct Case {
  const char* name;
  const char* phenomenon;
  const char* fields;
  float tolerance;  // In metres, beyond a share of the instance's size.
};

using EveryScatter = ::testing::TestWithParam<Case>;
INSTANTIATE_TEST_SUITE_P(
    Scatter, EveryScatter,
    ::testing::Values(
        Case{"Hoodoos", "hoodoos", kHoodoos, 0.2F},
        Case{"Columns", "columns", R"("preset": "chevron", "parameters": {"voxel_size": 0.12})",
             0.1F},
        Case{"Cave", "speleothems", R"("parameters": {"voxel_size": 0.08, "drip_density": 4})",
             0.05F},
        Case{
            "Fan", "fan",
            R"("parameters": {"width": 600, "depth": 600, "relief": 60, "resolution": 257, "steps": 40})",
            0.4F},
        Case{"Mud", "cracks", R"("parameters": {"cells": 30, "voxels": 128})", 0.02F}),
    [](const auto& info) { return info.param.name; });

TEST_P(EveryScatter, RestsOnTheMeshesOfTheFiles) {
  const Context context;
  const Scene scene = SceneOf(GetParam().phenomenon, GetParam().fields);
  std::vector<const Mesh*> meshes = {&MeshOf(scene)};
  const bool is_outdoors = scene.landscape->traits().is_outdoors;
  const Asset around = is_outdoors ? SurroundingsOf(scene, {}, context) : Asset();
  if (is_outdoors) meshes.push_back(around.parts[0].mesh.get());
  const RayCaster caster(meshes, {}, {}, RayCaster::Tree::kMorton, context);
  const Scatter scatter = ScatterOf(scene, context);
  ASSERT_GT(scatter.instances.size(), 200);
  // A stone may be buried, but next to none may float.
  size_t floating = 0, resting = 0;
  for (const Instance& instance : scatter.instances) {
    const float slack = GetParam().tolerance + 0.2F * instance.scale;
    const auto hit = caster.Cast(instance.position + kUp * slack, -kUp);
    if (!hit) continue;
    const Mesh& mesh = *meshes[hit->mesh];
    const bool is_top = mesh.AreaNormal(mesh.triangles[hit->triangle]).y > 0;
    (hit->distance <= 2 * slack ? resting : floating) += is_top ? 1 : 0;
  }
  EXPECT_LT(floating, scatter.instances.size() / 50);
  EXPECT_GT(resting, scatter.instances.size() * 85 / 100);
}

// The lines of scatter.csv whose positions lie in `box`.
std::set<std::string> LinesIn(const Box& box, const std::string& fields) {
  std::set<std::string> lines;
  const std::string csv =
      FilesOf("hoodoos", R"("outputs": ["scatter.csv"], )" + fields).at("scatter.csv");
  for (const auto line : absl::StrSplit(csv, '\n', absl::SkipEmpty())) {
    const std::vector<std::string> words = absl::StrSplit(line, ',');
    Vec3 p;
    if (absl::SimpleAtof(words.at(1), &p.x) && absl::SimpleAtof(words.at(2), &p.y) &&
        absl::SimpleAtof(words.at(3), &p.z) && box.Contains(p))
      lines.emplace(line);
  }
  return lines;
}

TEST(Scatter, DoesNotDependOnTheWindowOrTheVoxels) {
  const Box shared = {{-10, 0, -20}, {10, 40, 20}};
  const auto in_window = [&](int west, int east) {
    return LinesIn(shared, absl::StrFormat(R"(%s, "output_options": {"detail": 0.1,
        "window": [%d, 0, -20, %d, 40, 20]})",
                                           kHoodoos, west, east));
  };
  const std::set<std::string> western = in_window(-25, 10);
  EXPECT_GT(western.size(), 50);
  EXPECT_EQ(western, in_window(-10, 28));
  // The whole scene has smaller stones too, since its detail is not stated.
  const std::set<std::string> draft =
      LinesIn(shared, absl::StrCat(kHoodoos, R"(, "output_options": {"draft": true})"));
  EXPECT_TRUE(std::ranges::includes(draft, western));
}

size_t CountPlants(const Scene& scene, const Box& box) {
  const Scatter scatter = ScatterOf(scene, Context());
  return std::ranges::count_if(scatter.instances, [&](const Instance& instance) {
    return PlanDistance(box, instance.position) == 0 &&
           !scatter.prototypes.parts[instance.prototype].name.starts_with("stone");
  });
}

TEST(Scatter, PlantsFollowVegetationAndItsMask) {
  const auto scene = [](const char* vegetation, const std::string& more = "") {
    return SceneOf("hoodoos", absl::StrFormat(R"("preset": "sentinel", "parameters":
        {"voxel_size": 0.5, "width": 80, "depth": 80, "vegetation": %s}%s)",
                                              vegetation, more));
  };
  const Box west = {{-40, 0, -40}, {-2, 0, 40}}, east = {{2, 0, -40}, {40, 0, 40}};
  EXPECT_EQ(CountPlants(scene("0"), west.Grown(1000)), 0);
  const size_t thick = CountPlants(scene("1"), east);
  EXPECT_GT(thick, 2 * CountPlants(scene("0.3"), east));
  const Scene masked =
      scene("1", R"(, "masks": [{"name": "vegetation", "input": )" +
                     Upload(81, 1, [](Vec3 p) { return p.x > 0 ? 1.0F : 0.0F; }) + "}]");
  EXPECT_EQ(CountPlants(masked, west), 0);
  EXPECT_EQ(CountPlants(masked, east), thick);
}

TEST(Scatter, StonesAreOfTheRock) {
  const Scene scene =
      SceneOf("hoodoos", R"("parameters": {"width": 40, "depth": 40, "voxel_size": 0.6,
      "beds": [{"thickness": 3, "hardness": 1.6, "color": [0, 0, 0.9]}]})");
  int stones = 0;
  for (const Asset::Part& part : ScatterOf(scene, Context()).prototypes.parts) {
    if (!part.name.starts_with("stone")) continue;
    ++stones;
    EXPECT_GT(part.mesh->colors[0].z, 10 * part.mesh->colors[0].x);
  }
  EXPECT_GT(stones, 3);
}

TEST(Scatter, FilesAreTheSameAtAnyThreadCount) {
  const std::string fields = R"("preset": "mushrooms", "parameters": {"voxel_size": 0.3},
      "outputs": ["scatter.csv", "scatter.glb", "scatter.usdz", "surroundings.glb"])";
  const auto files = FilesOf("hoodoos", fields, 1);
  EXPECT_TRUE(files == FilesOf("hoodoos", fields, 4));
  EXPECT_TRUE(files.at("scatter.csv").starts_with("prototype,x,y,z,qx,qy,qz,qw,scale\n"));
  EXPECT_NE(files.at("scatter.usdz").find("def PointInstancer"), std::string::npos);
}

TEST(Scatter, IsRefusedForASpecimen) {
  EXPECT_THAT(RefusalOf("speleothems", R"("preset": "stalactite", "outputs": ["scatter.csv"])"),
              HasSubstr("has no scatter.csv"));
  EXPECT_THAT(RefusalOf("cracks", R"("preset": "glaze", "outputs": ["surroundings.glb"])"),
              HasSubstr("has no surroundings.glb"));
  EXPECT_THAT(RefusalOf("cracks", R"("outputs": ["surroundings.glb"])"), Not(HasSubstr("has no")));
}

TEST(Rotation, TurnsAboutTheVerticalAndThenTipsOver) {
  const Vec3 up = Normalize({0.4F, 1, -0.7F});
  const Rotation rotation = Rotation::Upright(up, 1.1F);
  EXPECT_LT(Length(rotation(kUp) - up), 1e-6F);
  EXPECT_NEAR(LengthSquared(rotation.imaginary) + Square(rotation.real), 1, 1e-6F);
  EXPECT_LT(Length(Rotation::Upright(kUp, kPi / 2)({1, 0, 0}) - Vec3{0, 0, -1}), 1e-6F);
}

}  // namespace
}  // namespace lithogen
