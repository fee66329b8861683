#include <gmock/gmock.h>

#include <cstring>

#include "core/geometry/ray_caster.h"
#include "core/job/view_options.h"
#include "core/schema/json_writer.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

using Options = v1::OutputOptions;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

TEST(Purpose, PicksOutputsAndOptionsAndWhatIsStatedWins) {
  const Plan game =
      PlanOf("columns", R"("output_options": {"purpose": "game", "max_triangles": 30000})");
  EXPECT_THAT(game.outputs, ElementsAre("mesh.glb", "collision.glb", "preview.png"));
  EXPECT_EQ(game.output_options.textures(), Options::TEXTURES_BAKED);
  EXPECT_EQ(game.output_options.max_triangles(), 30000U);
  EXPECT_EQ(game.output_options.lods(), 2U);
  EXPECT_EQ(ToJson(*MakePlan(*game.request, 1e10, {})->request), ToJson(*game.request));

  const Plan obj = PlanOf(
      "columns",
      R"("outputs": ["mesh.obj"], "output_options": {"purpose": "game", "textures": "none"})");
  EXPECT_THAT(obj.outputs, ElementsAre("mesh.obj"));
  EXPECT_EQ(obj.output_options.textures(), Options::TEXTURES_NONE);
  EXPECT_EQ(obj.output_options.lods(), 0U);
}

TEST(Purpose, ARequestWithoutOneResolvesToNoNewField) {
  EXPECT_THAT(ToJson(*PlanOf("columns", "").request),
              AllOf(Not(HasSubstr("texture")), Not(HasSubstr("purpose")), Not(HasSubstr("print"))));
}

TEST(Purpose, BadOptionsNameTheWayOut) {
  EXPECT_THAT(RefusalOf("fan", R"("output_options": {"texture_size": 1000})"),
              AllOf(HasSubstr("texture_size"), HasSubstr("1024")));
  EXPECT_THAT(RefusalOf("fan", R"("output_options": {"purpose": "games"})"), HasSubstr("game"));
  EXPECT_THAT(RefusalOf("fan", R"("output_options": {"print_size": 0.15})"),
              HasSubstr("millimetres"));
}

TEST(PreviewDistance, BringsTheEyeThatNearToTheRock) {
  Scene scene = SceneOf("cracks", R"("preset": "glaze", "parameters": {"cells": 20})");
  v1::OutputOptions options;
  options.set_preview_distance(0.03);
  const RayCaster caster(MeshOf(scene), Context());
  View view = scene.view;
  for (const float aside : {0.0F, 0.1F}) {
    view.target.y += aside;
    const View& near = scene.view = view;
    ApplyViewOptions(options, scene, Context());
    EXPECT_NEAR(caster.Cast(near.eye, Normalize(near.target - near.eye))->distance, 0.03, 1e-4);
  }
  EXPECT_THAT(RefusalOf("fan", R"("output_options": {"preview_distance": 0.001})"),
              HasSubstr("0.01"));
}

TEST(Purpose, MemoryEstimatesGrowWithTheTextures) {
  const auto bytes = [](const std::string& options) {
    return PlanOf("hoodoos", R"("output_options": {)" + options + "}").memory_bytes;
  };
  // Four materials' maps alone have 7 bytes a texel.
  EXPECT_GT(bytes(R"("textures": "tiled", "texture_size": 4096)") - bytes(""), 4 * 7 * 0x1p24);
  EXPECT_GT(bytes(R"("purpose": "game", "texture_size": 8192)") - bytes(R"("purpose": "game")"),
            8 * 0x1p26 * 15 / 16);
}

TEST(Purpose, PrintStandsUprightOnTheBedInMillimetres) {
  const auto files = FilesOf(
      "hoodoos",
      R"("preset": "sentinel", "parameters": {"voxel_size": 0.3}, "output_options": {"purpose": "print"})");
  const std::string& stl = files.at("mesh.stl");
  Mesh mesh;
  for (size_t at = 84 + 12; at < stl.size(); at += 50) {
    const auto first = static_cast<uint32_t>(mesh.positions.size());
    mesh.positions.resize(first + 3);
    std::memcpy(static_cast<void*>(&mesh.positions[first]), &stl[at], 36);
    mesh.triangles.push_back({first, first + 1, first + 2});
  }
  const Box box = Bounds(mesh);
  EXPECT_NEAR(MaxComponent(box.Size()), 150, 1e-2);
  EXPECT_NEAR(box.low.z, 0, 1e-3);
  EXPECT_GT(Volume(mesh), 0);
  // Its whole floor lies on the bed.
  double bed = 0;
  for (const Triangle& t : mesh.triangles)
    bed -= mesh.positions[t[0]].z < 1e-3F ? std::min(mesh.AreaNormal(t).z, 0.0F) / 2 : 0;
  EXPECT_NEAR(bed / (box.Size().x * box.Size().y), 1, 0.02);
}

TEST(Purpose, WebIsOneFileOfAtMostThreeMegabytes) {
  const auto files = FilesOf(
      "columns",
      R"("parameters": {"width": 9, "height": 9, "depth": 9, "voxel_size": 0.08}, "output_options": {"purpose": "web"})");
  ASSERT_EQ(files.size(), 1U);
  EXPECT_THAT(files.at("web.glb").size(), AllOf(testing::Gt(1'500'000U), testing::Le(3'000'000U)));
}

}  // namespace
}  // namespace lithogen
