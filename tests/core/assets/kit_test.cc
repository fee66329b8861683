#include <gmock/gmock.h>

#include "core/geometry/mesh_validation.h"
#include "tests/fixtures/gltf.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

constexpr const char* kFan = R"("parameters": {"resolution": 65, "steps": 20})";

// Each node's mesh around its pivot, welded.
std::map<std::string, Mesh> MeshesOf(const std::string& glb) {
  const tinygltf::Model model = ReadGlb(glb);
  std::map<std::string, Mesh> meshes;
  for (const tinygltf::Node& node : model.nodes) {
    if (node.mesh >= 0) meshes[node.name] = WeldedMesh(model, node.mesh);
  }
  return meshes;
}

std::vector<std::string> NamesIn(const std::string& glb) {
  std::vector<std::string> names;
  for (const auto& [name, mesh] : MeshesOf(glb)) names.push_back(name);
  return names;
}

std::map<std::string, std::string> KitOf(const std::string& phenomenon, const std::string& fields,
                                         const std::string& options, int threads = 2) {
  return FilesOf(
      phenomenon,
      fields +
          R"(, "output_options": {"purpose": "kit", "texture_size": 64, "max_triangles": 2000, )" +
          options + "}",
      threads);
}

struct KitCase {
  const char *phenomenon, *fields;
  std::vector<std::string> kinds;
};

class EveryKit : public testing::TestWithParam<KitCase> {};

TEST_P(EveryKit, HasClosedAssetsThatDifferAndStandOnTheirPivots) {
  const auto files = KitOf(GetParam().phenomenon, GetParam().fields, R"("kit_count": 6)");
  const auto meshes = MeshesOf(files.at("kit.glb")), coarser = MeshesOf(files.at("kit_lod1.glb"));
  ASSERT_EQ(meshes.size(), 6);
  EXPECT_TRUE(files == KitOf(GetParam().phenomenon, GetParam().fields, R"("kit_count": 6)", 1));
  for (const std::string& kind : GetParam().kinds)
    EXPECT_THAT(NamesIn(files.at("kit.glb")), Contains(StartsWith(kind)));
  EXPECT_EQ(NamesIn(files.at("kit_collision.glb")), NamesIn(files.at("kit.glb")));
  std::set<double> volumes;
  for (const auto& [name, mesh] : meshes) {
    EXPECT_LE(mesh.triangles.size(), 2000) << name;
    EXPECT_LE(coarser.at(name).triangles.size(), 500) << name;
    EXPECT_EQ(FindDefects(mesh).unpaired_edges, 0) << name;
    const Box box = Bounds(mesh);
    EXPECT_EQ(
        name.starts_with("drapery") || name.starts_with("stalactite") ? box.high.y : box.low.y, 0)
        << name;
    EXPECT_EQ(PlanDistance(box, {}), 0) << name;
    volumes.insert(Volume(mesh));
  }
  EXPECT_EQ(volumes.size(), 6);
  EXPECT_GT(*volumes.begin(), 0);
  EXPECT_GT(*volumes.rbegin(), 1.3 * *volumes.begin());
}

INSTANTIATE_TEST_SUITE_P(
    Kit, EveryKit,
    testing::Values(
        KitCase{"columns",
                R"("parameters": {"width": 8, "height": 5, "depth": 8, "heat_cells": 12})",
                {"module", "boulder"}},
        KitCase{
            "hoodoos", R"("parameters": {"width": 70, "depth": 60})", {"hoodoo", "fin", "boulder"}},
        KitCase{"speleothems",
                R"("parameters": {"width": 10, "height": 6, "depth": 10})",
                {"stalagmite", "drapery", "stalactite"}},
        KitCase{"speleothems", R"("preset": "stalagmite")", {"stalagmite"}},
        KitCase{"cracks", R"("parameters": {"cells": 30, "voxels": 200})", {"plate"}},
        KitCase{"cracks",
                R"("preset": "rock", "parameters": {"voxels": 80, "cells": 12})",
                {"fragment"}},
        KitCase{"fan", kFan, {"boulder"}}));

TEST(Kit, SeedsShareMapsThroughTheMaterialSeed) {
  const auto maps = [](int seed, const std::string& option) {
    return ReadGlb(
               KitOf("fan", absl::StrCat(kFan, R"(, "seed": )", seed), R"("kit_count": 1)" + option)
                   .at("kit.glb"))
        .images.at(0)
        .image;
  };
  EXPECT_NE(maps(1, ""), maps(2, ""));
  EXPECT_EQ(maps(1, R"(, "material_seed": 5)"), maps(2, R"(, "material_seed": 5)"));
  EXPECT_NE(maps(1, R"(, "material_seed": 5)"), maps(1, R"(, "material_seed": 6)"));
}

TEST(Kit, SaysHowManyPiecesASmallSceneHas) {
  EXPECT_THAT(
      [] {
        KitOf("cracks", R"("parameters": {"cells": 6, "levels": 1, "voxels": 100})",
              R"("kit_count": 60)");
      },
      testing::ThrowsMessage<std::exception>(HasSubstr("kit_count: the scene has only")));
}

TEST(Engine, NamesWhatItsImporterLooksFor) {
  const auto kit = [](const std::string& engine) {
    return KitOf("fan", kFan, R"("kit_count": 1, "engine": ")" + engine + '"').at("kit.glb");
  };
  EXPECT_THAT(NamesIn(kit("godot")), ElementsAre("boulder_01", "boulder_01-colonly"));
  EXPECT_THAT(NamesIn(kit("unity")),
              ElementsAre("boulder_01_LOD0", "boulder_01_LOD1", "boulder_01_LOD2"));
  const auto game = FilesOf(
      "columns",
      R"("parameters": {"width": 4, "height": 3, "depth": 4, "voxel_size": 0.1, "heat_cells": 12},
      "outputs": ["mesh.glb"], "output_options": {"purpose": "game", "texture_size": 128, "engine": "unity"})");
  EXPECT_THAT(NamesIn(game.at("mesh.glb")), ElementsAre("rock_LOD0", "rock_LOD1", "rock_LOD2"));
  EXPECT_EQ(ReadGlb(game.at("mesh.glb")).materials.size(), 3);
}

TEST(Engine, UnrealGetsConvexHullsThatHugTheRock) {
  auto meshes = MeshesOf(KitOf("fan", kFan, R"("kit_count": 1, "engine": "unreal")").at("kit.glb"));
  const Mesh rock = meshes.extract("boulder_01").mapped();
  const float size = Length(Bounds(rock).Size());
  const auto outside = [](const Mesh& hull, Vec3 p) {
    float most = -kInfinity;
    for (const Triangle& t : hull.triangles) {
      if (Length(hull.AreaNormal(t)) > 1e-5F)
        most = Larger(most, Dot(Normalize(hull.AreaNormal(t)), p - hull.positions[t[0]]));
    }
    return most;
  };
  ASSERT_GE(meshes.size(), 4);
  for (const auto& [name, hull] : meshes) {
    EXPECT_THAT(name, testing::MatchesRegex("UCX_boulder_01_[0-9][0-9]"));
    for (const Vec3 p : hull.positions) {
      ASSERT_LT(outside(hull, p), 1e-3F * size);
      ASSERT_TRUE(Bounds(rock).Grown(0.02F * size).Contains(p));
    }
  }
  for (const Vec3 p : rock.positions) {
    ASSERT_TRUE(std::ranges::any_of(
        meshes, [&](const auto& hull) { return outside(hull.second, p) < 0.02F * size; }));
  }
}

}  // namespace
}  // namespace lithogen
