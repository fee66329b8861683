#include <gmock/gmock.h>
#include <openvdb/io/Stream.h>
#include <openvdb/openvdb.h>

#include <set>
#include <sstream>

#include "tests/fixtures/gltf.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

std::string FileOf(const std::string& name) {
  return FilesOf("columns", std::string(kSmallColumns) + R"(, "outputs": [")" + name + R"("])")
      .at(name);
}

TEST(Glb, HoldsTheMeshWithUnitNormalsAndARockMaterial) {
  const Mesh mesh = MeshOf(SceneOf("columns", kSmallColumns));
  const tinygltf::Model model = ReadGlb(FileOf("mesh.glb"));
  const tinygltf::Primitive& part = model.meshes.at(0).primitives.at(0);
  const auto positions = ReadAccessor<Vec3>(model, part.attributes.at("POSITION"));
  const auto indices = ReadAccessor<uint32_t>(model, part.indices);
  ASSERT_EQ(indices.size(), 3 * mesh.triangles.size());
  for (size_t i = 0; i < indices.size(); ++i) {
    ASSERT_EQ(positions.at(indices[i]), mesh.positions[mesh.triangles[i / 3][i % 3]]);
  }
  for (const Vec3 normal : ReadAccessor<Vec3>(model, part.attributes.at("NORMAL"))) {
    ASSERT_NEAR(Length(normal), 1, 1e-4);
  }
  EXPECT_TRUE(part.attributes.contains("COLOR_0"));
  EXPECT_EQ(model.materials.at(part.material).pbrMetallicRoughness.metallicFactor, 0);
}

TEST(Glb, MeetsTheTriangleBudget) {
  const auto files = FilesOf("columns", R"("parameters": {"width": 5, "height": 5, "depth": 5,
      "voxel_size": 0.1}, "outputs": ["mesh.glb"], "output_options": {"max_triangles": 5000})");
  const tinygltf::Model model = ReadGlb(files.at("mesh.glb"));
  const size_t corners = model.accessors.at(model.meshes.at(0).primitives.at(0).indices).count;
  EXPECT_THAT(corners / 3, testing::AllOf(testing::Le(5000U), testing::Gt(2500U)));
}

TEST(MeshFormats, HoldEveryTriangle) {
  const Mesh mesh = MeshOf(SceneOf("columns", kSmallColumns));
  const size_t count = mesh.triangles.size();
  EXPECT_EQ(FileOf("mesh.stl").size(), 84 + 50 * count);
  EXPECT_THAT(FileOf("mesh.ply").substr(0, 400),
              testing::HasSubstr("element face " + std::to_string(count)));
  std::istringstream obj(FileOf("mesh.obj"));
  size_t faces = 0;
  for (std::string line; std::getline(obj, line);) faces += line.starts_with("f ");
  EXPECT_EQ(faces, count);
}

TEST(Vdb, LiesOnTheMeshAndLabelsTheRock) {
  openvdb::initialize();
  std::istringstream file(FileOf("volume.vdb"));
  const auto grids = openvdb::io::Stream(file, /*delayLoad=*/false).getGrids();
  const auto surface =
      openvdb::gridPtrCast<openvdb::FloatGrid>(openvdb::findGridByName(*grids, "surface"));
  const auto ids =
      openvdb::gridPtrCast<openvdb::Int32Grid>(openvdb::findGridByName(*grids, "column_id"));
  ASSERT_TRUE(surface && ids);
  EXPECT_EQ(surface->getGridClass(), openvdb::GRID_LEVEL_SET);
  EXPECT_NEAR(surface->voxelSize()[0], 0.08, 1e-7);

  const auto distance = [&](Vec3 p) {
    return surface->tree().getValue(surface->transform().worldToIndexCellCentered({p.x, p.y, p.z}));
  };
  const Mesh mesh = MeshOf(SceneOf("columns", kSmallColumns));
  double sum = 0;
  for (const Vec3 p : mesh.positions) sum += std::abs(distance(p));
  EXPECT_LT(sum / mesh.positions.size(), 0.6 * 0.08);
  EXPECT_LT(distance({0, 0.12F, 0}), 0);
  EXPECT_GT(distance({0, 3.9F, 0}), 0);

  std::set<int> seen;
  for (auto voxel = surface->cbeginValueOn(); voxel; ++voxel) {
    if (*voxel < 0) seen.insert(ids->tree().getValue(voxel.getCoord()));
  }
  EXPECT_GT(*seen.begin(), 0);
  EXPECT_GT(seen.size(), 30U);
}

}  // namespace
}  // namespace lithogen
