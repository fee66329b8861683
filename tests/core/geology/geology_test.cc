#include <absl/strings/str_format.h>
#include <gtest/gtest.h>

#include <map>

#include "core/geology/clast.h"
#include "core/geology/gullies.h"
#include "core/geology/joint_sets.h"
#include "core/geology/stratigraphy.h"
#include "core/geometry/polyhedron.h"
#include "core/job/setting.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

TEST(Stratigraphy, HardBedsMakeCliffs) {
  const Stratigraphy beds({.beds = {{4, 1.9F, {}}, {4, 1, {}}}, .top = 64, .step = 0.25F},
                          Random(1));
  // The rise of a terraced slope in each kind of bed, over the run that it takes.
  std::array<float, 2> rises = {}, runs = {};
  const auto terraced = [&](float y) { return y + beds.TerraceOffset(kUp * y); };
  for (float y = 8; y < 56; y += 0.1F) {
    const bool is_hard = beds.At(terraced(y)).hardness > 1.45F;
    rises[is_hard] += terraced(y + 0.1F) - terraced(y);
    ++runs[is_hard];
  }
  EXPECT_GT(rises[1] / runs[1], 1.3F * rises[0] / runs[0]);
}

// One blue bed lies from 14 to 18 m, among red ones.
TEST(Stratigraphy, ABedRunsOnThroughTwoWindowsAndTheSurroundings) {
  const auto scene = [](const std::string& options) {
    return SceneOf("hoodoos", absl::StrFormat(R"("output_options": {%s}, "parameters": {"width": 50,
        "depth": 50, "height": 30, "voxel_size": 0.3, "dip": 0, "talus": 0, "landform": "plateau", "beds": [
        {"thickness": 12, "hardness": 1.6, "color": [0.9, 0, 0]},
        {"thickness": 4, "hardness": 1.6, "color": [0, 0, 0.9]},
        {"thickness": 40, "hardness": 1.6, "color": [0.9, 0, 0]}]})",
                                              options));
  };
  const auto median_blue_height = [](const Mesh& mesh) {
    std::vector<float> heights;
    for (size_t v = 0; v < mesh.positions.size(); ++v) {
      if (mesh.colors[v].z > 1.5F * mesh.colors[v].x && Length(mesh.positions[v]) < 200)
        heights.push_back(mesh.positions[v].y);
    }
    std::ranges::sort(heights);
    return heights.at(heights.size() / 2);
  };
  EXPECT_NEAR(median_blue_height(MeshOf(scene(R"("window": [-20, 0, -9, 0, 30, 9])"))), 16, 1);
  EXPECT_NEAR(median_blue_height(MeshOf(scene(R"("window": [0, 0, -9, 20, 30, 9])"))), 16, 1);
  EXPECT_NEAR(median_blue_height(*SurroundingsOf(scene(""), {}, Context()).parts[0].mesh), 16,
              1.5F);
}

TEST(JointSets, ABlockDoesNotDependOnTheBoxThatAsksForIt) {
  const JointSets joints({.spacing = 2, .azimuth = 30, .variation = 1}, Random(5));
  const auto blocks_in = [&](const Box& box) {
    std::map<uint64_t, std::array<float, 4>> blocks;
    joints.ForEachBlock(box, [&](const JointSets::Bounds& bounds, Random random) {
      EXPECT_GT(bounds[1].place - bounds[0].place, 0.3F);
      const Vec3 corner = joints.Position(bounds[0].place, bounds[2].place);
      if (PlanDistance({{-5, 0, -5}, {5, 0, 5}}, corner) == 0)
        blocks[random.Bits()] = {bounds[0].place, bounds[1].place, bounds[2].place,
                                 bounds[3].place};
    });
    return blocks;
  };
  const auto blocks = blocks_in({{-60, 0, -5}, {5, 0, 5}});
  EXPECT_NEAR(blocks.size(), 25, 8);
  EXPECT_EQ(blocks, blocks_in({{-5, 0, -5}, {8, 0, 90}}));
}

TEST(JointSets, APointFindsTheBlockThatHoldsIt) {
  const JointSets joints({.spacing = 2, .azimuth = 30, .variation = 1}, Random(5));
  int count = 0;
  joints.ForEachBlock(
      {{-40, 0, -40}, {40, 0, 40}}, [&](const JointSets::Bounds& bounds, Random random) {
        const float along = (bounds[2].place + bounds[3].place) / 2;
        const Vec3 middle = joints.Position((bounds[0].place + bounds[1].place) / 2, along);
        JointSets::Cell cell = joints.CellAt(middle + kUp * 7);
        ASSERT_EQ(cell.random.Bits(), random.Bits());
        ASSERT_LT(Length(cell.middle - middle), 1e-3F);
        ASSERT_NEAR(Length(cell.to_joint[1]), bounds[3].place - bounds[2].place, 1e-3F);
        ASSERT_LT(Length(joints.CellAt(joints.Position(bounds[0].place, along)).to_joint[0]), 0.1F);
        ++count;
      });
  EXPECT_GT(count, 1600);
}

TEST(Clast, LiesWithinItsRadiusAndKeepsMostOfItsBox) {
  const Vec3 half = {3, 1, 2};
  Random random(2);
  for (int i = 0; i < 300; ++i) {
    const Clast clast({.up = {0, 0, 1}, .along = kUp, .half_size = half}, random);
    Polyhedron solid({}, 20);
    for (const Plane& face : clast.faces) solid.Cut(face, 0);
    for (const Vec3 corner : solid.corners()) ASSERT_LT(Length(corner), clast.radius);
    const Vec3 kept = solid.Bounds().Size() / Vec3{2 * half.z, 2 * half.x, 2 * half.y};
    ASSERT_GT(MinComponent(kept), 0.85F);
    ASSERT_LT(MaxComponent(kept), 1.6F);
  }
}

TEST(Gullies, RunDownhillAndSpareLevelGround) {
  const GullyParams params = {.widest = 4, .narrowest = 1, .depth = 0.1F, .seed = 3};
  float across = 0, down = 0;
  Random random(1);
  for (int i = 0; i < 2000; ++i) {
    const Vec3 p = random.InBox({{}, {200, 0, 200}});
    const auto cut = [&](Vec3 step) { return CutGullies(p + step, {0.7F, 0, 0}, params).offset; };
    down += std::abs(cut({0.5F, 0, 0}) - cut({}));
    across += std::abs(cut({0, 0, 0.5F}) - cut({}));
    ASSERT_EQ(CutGullies(p, {}, params).offset, 0);
  }
  EXPECT_GT(across, 2 * down);
}

}  // namespace
}  // namespace lithogen
