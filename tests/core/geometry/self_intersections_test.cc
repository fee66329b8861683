#include "core/geometry/self_intersections.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/geometry/mesh_validation.h"
#include "core/geometry/self_intersection_repair.h"
#include "tests/fixtures/meshes.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

TEST(Crossings, AreTrianglesThatPierceAndNotThoseThatPassBy) {
  for (const float low : {-0.1F, 0.1F}) {
    Mesh mesh = SheetMesh(1);
    mesh.positions.insert(mesh.positions.end(), {{-0.5, low, 0.5}, {-0.6, 1, 0.5}, {-0.4, 1, 0.5}});
    mesh.triangles.push_back({4, 5, 6});
    const std::vector<uint32_t> found = FindSelfIntersections(mesh, Pairs::kAll, Context());
    if (low < 0) {
      EXPECT_THAT(found, ElementsAre(0, 2));
    } else {
      EXPECT_THAT(found, IsEmpty());
    }
  }
  EXPECT_THAT(FindSelfIntersections(BoxMesh({1, 2, 3}), Pairs::kAll, Context()), IsEmpty());
}

TEST(Crossings, GoFromARoughenedMeshAndLeaveItClosed) {
  Mesh mesh = MeshOf(SceneOf("columns", kSmallColumns));
  for (size_t v = 0; v < mesh.positions.size(); v += 47) mesh.positions[v].x += 0.15F;
  ASSERT_GT(FindSelfIntersections(mesh, Pairs::kAll, Context()).size(), 100);
  EXPECT_TRUE(RepairAllSelfIntersections(mesh, Context()));
  EXPECT_THAT(FindSelfIntersections(mesh, Pairs::kDisjoint, Context()), IsEmpty());
  EXPECT_EQ(FindDefects(mesh), MeshDefects{});
}

}  // namespace
}  // namespace lithogen
