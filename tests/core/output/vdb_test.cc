#include <gtest/gtest.h>
#include <openvdb/openvdb.h>

#include <filesystem>
#include <fstream>

#include "absl/strings/str_cat.h"
#include "tests/fixtures/coarse_presets.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

struct Case {
  std::string phenomenon, preset;
  std::vector<std::string> grids;
};

using EveryVolume = testing::TestWithParam<Case>;
INSTANTIATE_TEST_SUITE_P(Vdb, EveryVolume,
                         testing::Values(Case{"columns", "causeway", {"column_id", "surface"}},
                                         Case{"hoodoos", "sentinel", {"hardness", "surface"}},
                                         Case{"speleothems", "cave", {"surface"}},
                                         Case{"speleothems", "pillar", {"surface"}},
                                         Case{"fan", "single", {"surface"}},
                                         Case{"cracks", "mud", {"surface"}},
                                         Case{"cracks", "rock", {"surface"}}),
                         [](const auto& info) { return info.param.preset; });

// Counts the voxels of `sdf` at which the grid differs from `expected(voxel)`, or is active outside
// the narrow band.
template <typename Grid, typename Expected>
size_t CountMismatches(openvdb::io::File& file, const std::string& name, const SparseSdf& sdf,
                       const Expected& expected) {
  const auto grid = openvdb::gridPtrCast<Grid>(file.readGrid(name));
  if (!grid) return SIZE_MAX;
  const auto values = grid->getConstAccessor();
  size_t mismatches = 0, active = 0;
  for (size_t block = 0; block < sdf.block_count(); ++block) {
    for (int i = 0; i < SparseSdf::kBlockVoxels; ++i) {
      const Int3 voxel = sdf.BlockCorner(block) + SparseSdf::VoxelInBlock(i);
      const Vec3 p = sdf.Position(voxel);
      const openvdb::Coord index = grid->transform().worldToIndexCellCentered({p.x, p.y, p.z});
      const bool in_band = std::abs(sdf.Value(voxel)) < SparseSdf::kBand;
      active += in_band;
      mismatches += values.isValueOn(index) != in_band ||
                    ((in_band || name == "surface") && values.getValue(index) != expected(voxel));
    }
  }
  EXPECT_GT(active, 1000U) << name;
  EXPECT_EQ(grid->activeVoxelCount(), active) << name;
  return mismatches;
}

TEST_P(EveryVolume, ReadsBackGridByGrid) {
  const auto& [phenomenon, preset, grids] = GetParam();
  const std::string fields = absl::StrCat(R"("outputs": ["volume.vdb"], "preset": ")", preset,
                                          R"(", "parameters": {)", kCoarse.at(preset), "}");
  const std::string path = testing::TempDir() + "lithogen_" + preset + ".vdb";
  std::ofstream(path, std::ios::binary) << FilesOf(phenomenon, fields).at("volume.vdb");
  openvdb::initialize();
  openvdb::io::File file(path);
  file.open(/*delayLoad=*/false);
  std::vector<std::string> names;
  for (auto name = file.beginName(); name != file.endName(); ++name) names.push_back(*name);
  EXPECT_EQ(names, grids);

  const Scene scene = SceneOf(phenomenon, fields);
  const SparseSdf& sdf = FieldOf(scene);
  const auto distance = [&](Int3 voxel) { return sdf.Value(voxel) * sdf.voxel_size(); };
  EXPECT_EQ(CountMismatches<openvdb::FloatGrid>(file, "surface", sdf, distance), 0U);
  for (const auto& label : scene.voxels.labels) {
    const auto value = [&](Int3 voxel) { return label.value(sdf, voxel); };
    EXPECT_EQ(CountMismatches<openvdb::Int32Grid>(file, label.name, sdf, value), 0U);
  }
  for (const auto& quantity : scene.voxels.quantities) {
    const auto value = [&](Int3 voxel) { return quantity.value(sdf, voxel); };
    EXPECT_EQ(CountMismatches<openvdb::FloatGrid>(file, quantity.name, sdf, value), 0U);
  }
  std::filesystem::remove(path);
}

}  // namespace
}  // namespace lithogen
