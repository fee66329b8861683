#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "core/schema/json_writer.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

using Json = nlohmann::json;

Json Reported(const std::string& fields) {
  return Json::parse(ToJson(ReportOf("columns", fields)));
}

std::string FieldsOf(const Json& request) {
  const std::string text = request.dump();
  return text.substr(1, text.size() - 2);
}

constexpr const char* kSmall = R"("outputs": ["mesh.glb", "preview.png"],
    "parameters": {"width": 4, "height": 4, "depth": 4, "heat_cells": 12},
    "output_options": {"preview_width": 96, "preview_height": 60)";

TEST(DraftReport, GivesTheDraftAgainOrTheFinalRock) {
  const Json draft = Reported(absl::StrCat(kSmall, R"(, "draft": true})")),
             full = Reported(absl::StrCat(kSmall, "}"));
  EXPECT_GT(draft["statistics"]["draft"]["voxel_size"],
            full["request"]["parameters"]["voxel_size"]);
  EXPECT_LT(draft["statistics"]["triangles"].get<double>(),
            full["statistics"]["triangles"].get<double>() / 2);
  Json request = draft["request"];
  EXPECT_EQ(Reported(FieldsOf(request))["artifacts"], draft["artifacts"]);
  request["output_options"]["draft"] = false;
  EXPECT_EQ(Reported(FieldsOf(request))["artifacts"], full["artifacts"]);
}

TEST(ViewOptions, StayOutOfTheRequestUnlessStatedAndComeBackInTheStatistics) {
  const Json plain = Reported(absl::StrCat(kSmall, "}"));
  for (const char* name : {"window", "detail", "camera_position", "camera_target", "field_of_view",
                           "sun_azimuth", "sun_elevation", "screen_error"})
    EXPECT_FALSE(plain["request"]["output_options"].contains(name)) << name;
  const Json view = {{"camera_position", {5, 4, 3}},
                     {"camera_target", {0, 1, 0.5}},
                     {"field_of_view", 50},
                     {"sun_azimuth", 90},
                     {"sun_elevation", 30}};
  const Json stated = Reported(absl::StrCat(kSmall, ", ", FieldsOf(view), "}"));
  EXPECT_EQ(stated["statistics"]["view"], view);
  // Each option alone changes the picture.
  for (const auto& [name, value] : view.items()) {
    const Json one = Reported(absl::StrCat(kSmall, ", ", FieldsOf({{name, value}}), "}"));
    EXPECT_NE(one["artifacts"][1]["sha256"], plain["artifacts"][1]["sha256"]) << name;
  }
}

TEST(WindowReport, HoldsTheVoxelSizeThatFollowedTheDetail) {
  const Json first =
      Reported(absl::StrCat(kSmall, R"(, "window": [0, 0, 0, 1, 2, 1], "detail": 0.02})"));
  EXPECT_EQ(first["request"]["parameters"]["voxel_size"], 0.02);
  EXPECT_EQ(Reported(FieldsOf(first["request"]))["artifacts"], first["artifacts"]);
}

TEST(Budget, HoldsForATiledFileWithItsPuddles) {
  const std::string glb =
      FilesOf("columns", R"("outputs": ["mesh.glb"], "parameters": {"width": 6, "depth": 6},
      "output_options": {"max_triangles": 8000, "textures": "tiled", "texture_size": 64})")
          .at("mesh.glb");
  const Json gltf = Json::parse(glb.substr(20, glb.find("BIN") - 24));
  size_t triangles = 0;
  for (const Json& mesh : gltf["meshes"]) {
    for (const Json& primitive : mesh["primitives"])
      triangles += gltf["accessors"][primitive["indices"].get<size_t>()]["count"].get<size_t>() / 3;
  }
  EXPECT_LE(triangles, 8000U);
  EXPECT_GT(triangles, 7000U);
}

TEST(Volume, AloneMeshesNothing) {
  const Json report =
      Reported(R"("outputs": ["volume.vdb"], "parameters": {"width": 4, "height": 4, "depth": 4})");
  EXPECT_EQ(report["statistics"]["triangles"], 0);
  for (const Json& stage : report["stages"]) EXPECT_NE(stage["name"], "meshing");
}

}  // namespace
}  // namespace lithogen
