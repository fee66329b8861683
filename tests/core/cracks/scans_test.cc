// Tests meshes with the defects that scanners and assemblies leave.

#include <gmock/gmock.h>

#include "core/geometry/mesh_validation.h"
#include "tests/fixtures/meshes.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

Mesh Concatenate(Mesh mesh, const Mesh& other, Vec3 shift) {
  const auto first = static_cast<uint32_t>(mesh.positions.size());
  for (const Vec3 p : other.positions) mesh.positions.push_back(p + shift);
  for (const Triangle& t : other.triangles)
    mesh.triangles.push_back({t[0] + first, t[1] + first, t[2] + first});
  return mesh;
}

TEST(Scans, BreakAsTheSolidThatTheyStandFor) {
  const Mesh box = BoxMesh({1, 1, 1});
  Mesh holed = box;
  holed.triangles.pop_back();
  for (const auto& [mesh, volume] : {std::pair(holed, 8), std::pair(TurnedOver(box), 8),
                                     std::pair(Concatenate(box, box, {1, 1, 1}), 15),
                                     std::pair(Concatenate(box, TurnedOver(box), {3, 0, 0}), 16)}) {
    const Scene scene = SceneOf(
        "cracks", R"("preset": "rock", "parameters": {"cells": 4, "voxels": 60}, "surface": )" +
                      Upload(mesh));
    EXPECT_NEAR(NumberOf(scene, "solid_volume"), volume, 0.02 * volume);
    EXPECT_NEAR(NumberOf(scene, "pieces_volume"), volume, 0.1 * volume);
    EXPECT_EQ(FindDefects(MeshOf(scene)), MeshDefects{});
  }
}

TEST(Scans, GetCracksInEachQuarterOfThePictureWhateverTheirUvs) {
  // The UVs have no area, or straddle the origin, or lie far from it.
  for (const auto& [scale, offset] :
       {std::pair(0.0F, 0.0F), std::pair(0.5F, 0.0F), std::pair(0.5F, 7.25F)}) {
    Mesh sheet = SheetMesh(1);
    for (const Triangle& t : sheet.triangles) {
      for (const uint32_t v : t)
        sheet.uvs.push_back(
            {scale * sheet.positions[v].x + offset, scale * sheet.positions[v].z + offset});
    }
    const Scene scene = SceneOf(
        "cracks",
        R"("preset": "glaze", "parameters": {"cells": 100, "resolution": 256}, "surface": )" +
            Upload(sheet));
    const Image mask = scene.maps.pictures.at("mask")(Context());
    std::array<int, 4> cracked = {};
    for (int i = 0; i < 256 * 256; ++i)
      cracked[i % 256 / 128 + i / 256 / 128 * 2] += mask.bytes[i] > 0;
    EXPECT_GT(scale > 0 ? std::ranges::min(cracked) : std::ranges::max(cracked), 300)
        << scale << " " << offset;
  }
}

}  // namespace
}  // namespace lithogen
