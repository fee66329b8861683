#include <gmock/gmock.h>
#include <meshoptimizer.h>

#include <nlohmann/json.hpp>

#include "core/geometry/point_grid.h"
#include "tests/fixtures/gltf.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

size_t TrianglesIn(const std::string& glb) {
  const tinygltf::Model model = ReadGlb(glb);
  return model.accessors.at(model.meshes.at(0).primitives.at(0).indices).count / 3;
}

TEST(WebGlb, UnpacksToTheMeshsOwnVertices) {
  const auto files =
      FilesOf("columns", std::string(kSmallColumns) + R"(, "outputs": ["mesh.glb", "web.glb"])");
  const std::string& glb = files.at("web.glb");
  EXPECT_LT(glb.size(), files.at("mesh.glb").size() / 4);
  uint32_t length = 0;
  std::memcpy(&length, &glb[12], sizeof(length));
  const auto json = nlohmann::json::parse(glb.substr(20, length));
  const auto& primitive = json["meshes"][0]["primitives"][0];
  const auto& accessor = json["accessors"][primitive["attributes"]["POSITION"].get<int>()];
  const auto& packed = json["bufferViews"][accessor["bufferView"].get<int>()]["extensions"]
                           ["EXT_meshopt_compression"];
  std::vector<std::array<uint16_t, 4>> levels(packed["count"].get<size_t>());
  const auto* bytes =
      reinterpret_cast<const unsigned char*>(&glb[28 + length + packed.value("byteOffset", 0)]);
  ASSERT_EQ(
      meshopt_decodeVertexBuffer(levels.data(), levels.size(), 8, bytes, packed["byteLength"]), 0);

  const Mesh mesh = MeshOf(SceneOf("columns", kSmallColumns));
  EXPECT_EQ(json["accessors"][primitive["indices"].get<int>()]["count"], 3 * mesh.triangles.size());
  PointGrid vertices(Bounds(mesh), 0.1F);
  for (const Vec3 p : mesh.positions) vertices.Insert(p, 0);
  const auto& node = json["nodes"][0];
  for (const auto& level : levels) {
    Vec3 p;
    for (int i = 0; i < 3; ++i)
      p[i] = node["translation"][i].get<float>() + node["scale"][i].get<float>() * level[i];
    ASSERT_TRUE(vertices.AnyNear(p, 0.01F, [](uint32_t, Vec3) { return true; }));
  }
}

TEST(WebGlb, UsesOnlyTheCodecsThatItsExtensionAllows) {
  const std::string glb =
      FilesOf("columns", std::string(kSmallColumns) + R"(, "outputs": ["web.glb"])").at("web.glb");
  uint32_t length = 0;
  std::memcpy(&length, &glb[12], sizeof(length));
  const auto views = nlohmann::json::parse(glb.substr(20, length))["bufferViews"];
  ASSERT_GE(views.size(), 4U);
  for (const auto& view : views) {
    const auto& packed = view["extensions"]["EXT_meshopt_compression"];
    const auto header = static_cast<uint8_t>(glb.at(28 + length + packed.value("byteOffset", 0)));
    EXPECT_EQ(header, packed["mode"] == "ATTRIBUTES" ? 0xa0 : 0xe1) << view;
  }
}

TEST(Lods, EachHasAQuarterOfTheOneBefore) {
  const auto files = FilesOf("hoodoos", R"("preset": "sentinel", "parameters": {"voxel_size": 0.3},
      "outputs": ["mesh.glb", "web.glb"], "output_options": {"lods": 2})");
  const double whole = TrianglesIn(files.at("mesh.glb"));
  EXPECT_NEAR(TrianglesIn(files.at("mesh_lod1.glb")) / whole, 0.25, 0.02);
  EXPECT_NEAR(TrianglesIn(files.at("mesh_lod2.glb")) / whole, 0.0625, 0.01);
  EXPECT_LT(files.at("web_lod2.glb").size(), files.at("web_lod1.glb").size() / 2);
}

TEST(Draft, IsCoarserAndItsResolvedRequestIsNoDraft) {
  const Plan full = PlanOf("hoodoos", ""),
             draft = PlanOf("hoodoos", R"("output_options": {"draft": true})");
  EXPECT_LT(draft.memory_bytes, full.memory_bytes / 3);
  const Plan again = MakePlan(*draft.request, 1e10, {}).value();
  EXPECT_EQ(again.parameters->SerializeAsString(), draft.parameters->SerializeAsString());
}

}  // namespace
}  // namespace lithogen
