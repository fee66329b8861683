#include "core/style/surface_style.h"

#include <gmock/gmock.h>

#include "core/base/color.h"
#include "core/geometry/terrain_block.h"
#include "core/job/run.h"
#include "core/schema/json_writer.h"
#include "tests/fixtures/gltf.h"
#include "tests/fixtures/images.h"
#include "tests/fixtures/meshes.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

using testing::HasSubstr;

constexpr const char* kRock =
    R"("parameters": {"width": 5, "height": 4, "depth": 5, "voxel_size": 0.08, "heat_cells": 12})";

// A valley that falls to the south, along x = 0, with a roof over its north-east corner.
Mesh RoofedValley() {
  std::vector<float> lines, heights;
  for (int i = -40; i <= 40; ++i) lines.push_back(static_cast<float>(i) / 4);
  for (const float z : lines) {
    for (const float x : lines) heights.push_back(5 + 0.3F * std::abs(x) - 0.1F * z);
  }
  Mesh mesh = GridBlock(lines, lines, heights, 0), roof = BoxMesh({3, 0.1F, 3});
  for (Vec3& p : roof.positions) p += {6, 10, -6};
  mesh.colors.resize(mesh.positions.size());
  Append(roof, mesh);
  mesh.colors.assign(mesh.positions.size(), Splat(0.3F));
  mesh.bindings.assign(mesh.positions.size(), 0);
  return mesh;
}

Vec3 OnValley(float x, float z) { return {x, 5 + 0.3F * std::abs(x) - 0.1F * z, z}; }

TEST(SurfaceStyle, WaterGathersInAValleyAndDustUnderARoof) {
  const MaterialSet materials = {{{"rock", 1, 64, nullptr}}, {{}}};
  const SurfaceStyle style({.cover = {0.15F, 0.15F, 0.1F}, .palette = {}, .material_seed = {}},
                           materials, RoofedValley(), Context());
  const auto mean = [&](float x, float first_z) {
    Vec3 sum;
    for (int i = 0; i < 16; ++i)
      sum += style.Masks(OnValley(x, first_z + static_cast<float>(i) / 4), kUp) / 16;
    return sum;
  };
  const Vec3 stream = mean(0, 4), ridge = mean(-9, 4), sheltered = mean(7, -8);
  EXPECT_GT(stream.x, 0.9F);
  EXPECT_LT(ridge.x + sheltered.x, 0.05F);
  EXPECT_GT(stream.y, ridge.y + 0.3F);
  EXPECT_GT(sheltered.z, 0.8F);
  EXPECT_LT(stream.z, 0.05F);
  const MaterialBlend wet =
      SurfaceStyle({.cover = {0.15F, 0, 0}, .palette = {}, .material_seed = {}}, materials,
                   RoofedValley(), Context())
          .Apply(MaterialBlend::Of(0, Splat(0.3F)), OnValley(0, 6), kUp);
  EXPECT_LT(wet.MeanColor().y, 0.2F);
  EXPECT_EQ(style.materials().materials[style.materials().bindings[wet.MainBinding()].cap].name,
            "rock_wet");
}

TEST(SurfaceStyle, EachCoverTakesAboutItsShareOfTheMasks) {
  const Image masks = DecodePng(
      FilesOf("columns", std::string(kRock) + R"(, "outputs": ["masks.png"], "output_options":
      {"purpose": "game", "texture_size": 256, "wetness": 1, "moss": 0.2, "dust": 0.6})")
          .at("masks.png"));
  Vec3 sum;
  for (size_t i = 0; i < masks.bytes.size(); ++i) sum[static_cast<int>(i % 3)] += masks.bytes[i];
  EXPECT_NEAR(sum.y / sum.x, 0.2, 0.13);
  EXPECT_NEAR(sum.z / sum.x, 0.6, 0.15);
  EXPECT_THAT(RefusalOf("columns", R"("outputs": ["masks.png"])"),
              HasSubstr("set textures to baked"));
  EXPECT_THAT(
      RefusalOf("columns", R"("outputs": ["masks.png"], "output_options": {"purpose": "game"})"),
      HasSubstr("set wetness"));
}

TEST(SurfaceStyle, ChangesNeitherTheModelNorNeedsASimulation) {
  SceneCache scenes(1e9);
  const auto run = [&](const std::string& options) {
    Context context;
    return lithogen::Run(
               PlanOf("columns",
                      absl::StrCat(
                          kRock, R"(, "outputs": ["volume.vdb", "mesh.glb"], "output_options": {)",
                          options, "}")),
               scenes, "", context)
        .value();
  };
  const JobResult plain = run("");
  EXPECT_THAT(ToJson(plain.report), HasSubstr("cooling\""));
  for (const char* option : {R"("wetness": 0.4)", R"("moss": 0.4)", R"("dust": 0.4)",
                             R"("material_seed": 9)", R"("palette": ["#a0522d"])"}) {
    const JobResult styled = run(option);
    EXPECT_EQ(std::ranges::count(styled.report.stages(), "cooling", &v1::Stage::name), 0) << option;
    EXPECT_EQ(styled.files[0].sha256, plain.files[0].sha256) << option;
    EXPECT_NE(styled.files[1].sha256, plain.files[1].sha256) << option;
  }
  EXPECT_EQ(run("").files[1].sha256, plain.files[1].sha256);
}

TEST(Palette, GivesEachRankItsColourAndKeepsCrevicesDark) {
  std::vector<Vec3> rock;
  for (int i = 0; i <= 900; ++i) rock.push_back(Splat(0.1F + static_cast<float>(i) / 3000));
  const Vec3 dark = {0.2F, 0.05F, 0.02F}, light = {0.6F, 0.5F, 0.3F};
  const PaletteMap map({light, dark}, rock);
  EXPECT_LT(Length(map(rock[50]) - dark), 1e-3F);
  EXPECT_LT(Length(map(rock[450]) - (dark + light) / 2), 1e-3F);
  EXPECT_LT(Length(map(rock[850]) - light), 1e-3F);
  EXPECT_LT(Length(map(rock[50] / 2) - dark / 2), 1e-3F);
}

TEST(Color, MayBeWrittenAsText) {
  const auto color = [](const std::string& text) {
    return LinearColor(PlanOf("columns", R"("output_options": {"palette": [")" + text + "\"]}")
                           .output_options.palette(0));
  };
  EXPECT_EQ(color("#FF3300"), (Vec3{1, SrgbToLinear(0.2F), 0}));
  EXPECT_EQ(color("1, 0.2,0"), color("#ff3300"));
  for (const char* bad : {"#f30", "#ff33zz", "red", "1,2"}) {
    EXPECT_THAT([&] { color(bad); },
                testing::ThrowsMessage<std::exception>(HasSubstr("write #a0522d")))
        << bad;
  }
}

TEST(GameAsset, ReportsItsTexelsAndSpendsNoneOnTheSlab) {
  const auto report = [](const char* options) {
    return ReportOf(
        "columns",
        absl::StrCat(
            kRock,
            R"(, "outputs": ["mesh.glb"], "output_options": {"lods": 0, "max_triangles": 4000, )",
            options, "}"));
  };
  const auto density = [](const v1::Report& own) {
    return own.statistics().fields().at("texels_per_metre").number_value();
  };
  const v1::Report game = report(R"("purpose": "game", "texture_size": 1024)"),
                   small = report(R"("purpose": "game", "texture_size": 128)");
  EXPECT_GT(density(game), 1.03 * density(report(R"("textures": "baked", "texture_size": 1024)")));
  EXPECT_FALSE(game.statistics().fields().contains("warnings"));
  EXPECT_THAT(ToJson(small), HasSubstr("texels a metre"));
}

TEST(TiledGlb, HasVertexColoursThatFillEightBits) {
  const tinygltf::Model model =
      ReadGlb(FilesOf("columns", std::string(kRock) + R"(, "outputs": ["mesh.glb"],
      "output_options": {"textures": "tiled", "texture_size": 64})")
                  .at("mesh.glb"));
  for (const tinygltf::Primitive& primitive : model.meshes[0].primitives) {
    std::vector<int> greens;
    int brightest = 0;
    for (const auto& color :
         ReadAccessor<std::array<uint16_t, 4>>(model, primitive.attributes.at("COLOR_0"))) {
      greens.push_back(color[1] >> 8);
      brightest = std::max({brightest, color[0] >> 8, color[1] >> 8, color[2] >> 8});
    }
    std::ranges::sort(greens);
    EXPECT_EQ(brightest, 255);
    EXPECT_GT(greens[greens.size() / 2], 15) << model.materials[primitive.material].name;
    EXPECT_LT(model.materials[primitive.material].pbrMetallicRoughness.baseColorFactor[0], 1);
  }
}

}  // namespace
}  // namespace lithogen
