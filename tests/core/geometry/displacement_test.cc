#include "core/geometry/displacement.h"

#include <gmock/gmock.h>

namespace lithogen {
namespace {

TEST(Displace, HoldsBackOnlyWhatWouldFold) {
  Mesh mesh;
  mesh.positions = {{0, 0, 0}, {0, 0, 1}, {1, 0, 0}, {5, 0, 0}, {5, 0, 1}, {6, 0, 0}};
  mesh.triangles = {{0, 1, 2}, {3, 4, 5}};
  std::vector<Vec3> targets = mesh.positions;
  targets[2].x = -0.5F;
  targets[5].x = 5.1F;
  Displace(mesh, targets, Context());
  EXPECT_THAT(mesh.positions[2].x, testing::AllOf(testing::Gt(0), testing::Lt(0.5F)));
  EXPECT_EQ(mesh.positions[5], targets[5]);
}

}  // namespace
}  // namespace lithogen
