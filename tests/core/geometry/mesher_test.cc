#include "core/geometry/mesher.h"

#include <gtest/gtest.h>

#include "core/base/noise.h"
#include "core/geometry/budget.h"
#include "core/geometry/convex_union.h"
#include "core/geometry/loose_parts.h"
#include "core/geometry/simplifier.h"
#include "core/geometry/soundness.h"
#include "tests/fixtures/fields.h"

namespace lithogen {
namespace {

float Ball(Vec3 p) { return Length(p - kUp) - 0.8F; }

Mesh SurfaceOf(const SparseField& field, const FacetFinder& facets = {}) {
  Context context;
  Mesh mesh = MeshField(field, context, facets).mesh;
  mesh.colors.assign(mesh.positions.size(), Splat(0.5F));
  MendMesh(mesh, context);
  return mesh;
}

TEST(Mesher, FindsTheVolumeOfABall) {
  const Mesh mesh = SurfaceOf(FieldOf(0.04F, Ball));
  EXPECT_EQ(FindFaults(mesh), MeshFaults{});
  EXPECT_NEAR(Volume(mesh), 4 * kPi / 3 * 0.512, 0.01);
}

TEST(Mesher, StaysManifoldOnNoiseAsFineAsTheVoxels) {
  for (uint32_t seed = 0; seed < 6; ++seed) {
    SparseField field = FieldOf(0.07F, [&](Vec3 p) { return 0.1F * Noise(p * 23, seed) - 0.005F; });
    DropLooseParts(field, Context());
    const Mesh mesh = SurfaceOf(field);
    EXPECT_GT(mesh.triangles.size(), 20000U);
    EXPECT_EQ(FindFaults(mesh), MeshFaults{}) << "seed " << seed;
  }
}

TEST(Mesher, KeepsTheEdgesOfATiltedCubeSharp) {
  const Vec3 u = Normalize({1, 0.4F, 0.3F}), v = Perpendicular(u), w = Cross(u, v);
  std::vector<Facet> facets;
  for (const Vec3 n : {u, v, w, -u, -v, -w}) facets.push_back({Plane::Through(kUp + n * 0.5F, n)});
  Context context;
  SparseField field({{-1, 0, -1}, {1, 2, 1}}, 0.1F);
  ConvexUnion cube;
  cube.Add(facets, field.bounds());
  cube.Index(field, context);
  field.Fill(context, [&](Int3 corner, SparseField::Values& values, SparseField::Owners& owners) {
    values.fill(SparseField::kBand);
    cube.Write(field, corner, values, owners);
    return SparseField::Content::kMixed;
  });
  const auto between = [&](Int3 rock, Int3 air) { return cube.FacetBetween(field, rock, air); };
  EXPECT_NEAR(Volume(SurfaceOf(field, between)), 1, 0.004);
  EXPECT_LT(Volume(SurfaceOf(field)), 0.98);  // Without the facets, the edges melt.
}

TEST(LooseParts, RockInTheAirGoes) {
  SparseField field = FieldOf(0.05F, [](Vec3 p) { return std::min(p.y - 0.1F, Ball(p) + 0.3F); });
  ASSERT_TRUE(field.IsRock(kUp));
  EXPECT_GT(DropLooseParts(field, Context()), 4000U);
  EXPECT_FALSE(field.IsRock(kUp));
  EXPECT_TRUE(field.IsRock({0, 0.05F, 0}));
}

TEST(Soundness, FindsEachFault) {
  const Mesh sound = SurfaceOf(FieldOf(0.2F, Ball));
  Mesh holed = sound, turned = sound, pinched = sound;
  holed.triangles.pop_back();
  for (Triangle& t : turned.triangles) std::swap(t[0], t[1]);
  pinched.positions[sound.triangles[0][0]] = pinched.positions[sound.triangles[0][1]];
  EXPECT_EQ(FindFaults(holed).unpaired_edges, 3U);
  EXPECT_TRUE(FindFaults(turned).inside_out);
  EXPECT_EQ(FindFaults(pinched).coincident_vertices, 1U);
  EXPECT_EQ(FindFaults(pinched).flat_triangles, 2U);
}

TEST(Simplifier, KeepsShapeAndSoundness) {
  Mesh mesh = SurfaceOf(FieldOf(0.04F, Ball));
  const double volume = Volume(mesh);
  ASSERT_TRUE(Simplify(mesh, 1000, Context()));
  EXPECT_LE(mesh.triangles.size(), 1000U);
  EXPECT_GT(mesh.triangles.size(), 900U);
  EXPECT_EQ(FindFaults(mesh), MeshFaults{});
  EXPECT_NEAR(Volume(mesh), volume, 0.02 * volume);
}

TEST(Budget, IsMetWhereHolesNeedMoreTriangles) {
  SparseField field = FieldOf(0.04F, [](Vec3 p) { return 0.1F * Noise(p * 9, 1) - 0.01F; });
  DropLooseParts(field, Context());
  const Mesh whole = SurfaceOf(field);
  const Mesh mesh = MeetBudget(whole, std::move(field), 1000, Context());
  EXPECT_LE(mesh.triangles.size(), 1000U);
  EXPECT_EQ(FindFaults(mesh), MeshFaults{});
}

}  // namespace
}  // namespace lithogen
