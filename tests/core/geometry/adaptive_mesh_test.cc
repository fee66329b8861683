#include "core/geometry/adaptive_mesh.h"

#include <gtest/gtest.h>

#include "core/geometry/mesh_validation.h"
#include "core/geometry/ray_caster.h"
#include "core/geometry/tube.h"

namespace lithogen {
namespace {

constexpr int kSides = 96, kRings = 120;
constexpr float kStep = 0.05F;

// The positions of an upright tube of radius 1, with a ridge around it at a height of 3.
std::vector<Vec3> RidgedTube() {
  std::vector<Vec3> positions;
  for (int ring = 0; ring < kRings; ++ring) {
    for (int side = 0; side < kSides; ++side)
      positions.push_back(Spoke(side, kSides) * (ring == 60 ? 1.1F : 1) +
                          kUp * (kStep * static_cast<float>(ring)));
  }
  positions.insert(positions.end(), {{0, -1, 0}, {0, kStep * kRings + 1, 0}});
  return positions;
}

Mesh Joined(std::vector<Vec3> positions, int sides) {
  Mesh mesh;
  mesh.positions = std::move(positions);
  JoinRings(sides, mesh);
  mesh.uvs.clear();
  if (FindDefects(mesh).inside_out) {
    for (Triangle& t : mesh.triangles) std::swap(t[1], t[2]);
  }
  return mesh;
}

// The radius of the mesh at a height, over a few directions.
std::pair<float, float> Radii(const Mesh& mesh, float height) {
  const RayCaster caster(mesh, Context());
  std::vector<float> radii(37);
  for (int i = 0; i < 37; ++i)
    radii[i] =
        caster.Cast(kUp * height, Normalize(Spoke(i, 37) + Vec3{0, 0, 1e-3F})).value().distance;
  return {std::ranges::min(radii), std::ranges::max(radii)};
}

TEST(AdaptiveMesh, ThinsOutWhatIsFlatAndKeepsRidgesAndColours) {
  Mesh mesh = Joined(RidgedTube(), kSides);
  const auto is_stripe = [](Vec3 p) { return std::abs(p.y - 1) < kStep / 2; };
  for (const Vec3 p : mesh.positions) mesh.colors.push_back(Splat(is_stripe(p) ? 0.1F : 0.5F));
  const Mesh before = mesh;
  const std::vector<VertexTolerance> tolerances(mesh.positions.size(), {0.01F, 0.1F});
  const std::vector<uint32_t> former = RemoveFlatVertices(mesh, tolerances, 6 * kStep, Context());

  EXPECT_LT(mesh.triangles.size(), before.triangles.size() / 2);
  EXPECT_EQ(FindDefects(mesh), MeshDefects());
  for (size_t v = 0; v < former.size(); ++v)
    ASSERT_EQ(mesh.positions[v], before.positions[former[v]]);
  EXPECT_EQ(std::ranges::count_if(mesh.positions, is_stripe), kSides);
  EXPECT_GT(Radii(mesh, 3.001F).first, 1.08F);
  EXPECT_GT(Radii(mesh, 4.52F).first, 0.985F);
}

TEST(ThinOutRings, StaysWithinItsTolerance) {
  std::vector<Vec3> positions = RidgedTube();
  const int sides = ThinOutRings(kSides, 0.01F, positions);
  EXPECT_LT(positions.size(), kSides * kRings / 20);
  const Mesh mesh = Joined(positions, sides);
  EXPECT_EQ(FindDefects(mesh), MeshDefects());
  EXPECT_GT(Radii(mesh, 3.001F).first, 1.07F);
  EXPECT_GT(Radii(mesh, 4.52F).first, 0.975F);
  EXPECT_LT(Radii(mesh, 2.9F).second, 1.011F);
}

}  // namespace
}  // namespace lithogen
