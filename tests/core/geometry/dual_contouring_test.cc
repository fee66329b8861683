#include "core/geometry/dual_contouring.h"

#include <gtest/gtest.h>

#include "core/base/noise.h"
#include "core/geometry/connected_components.h"
#include "core/geometry/convex_union.h"
#include "core/geometry/mesh_validation.h"
#include "core/geometry/simplifier.h"
#include "core/geometry/triangle_budget.h"
#include "tests/fixtures/fields.h"

namespace lithogen {
namespace {

float Ball(Vec3 p) { return Length(p - kUp) - 0.8F; }

Mesh SurfaceOf(const SparseSdf& field, const FacetFinder& facets = {}) {
  Context context;
  Mesh mesh = DualContour(field, context, facets).mesh;
  mesh.colors.assign(mesh.positions.size(), Splat(0.5F));
  FixDegeneracies(mesh, context);
  return mesh;
}

TEST(Mesher, FindsTheVolumeOfABall) {
  const Mesh mesh = SurfaceOf(FieldOf(0.04F, Ball));
  EXPECT_EQ(FindDefects(mesh), MeshDefects{});
  EXPECT_NEAR(Volume(mesh), 4 * kPi / 3 * 0.512, 0.01);
}

TEST(Mesher, StaysManifoldOnNoiseAsFineAsTheVoxels) {
  for (uint32_t seed = 0; seed < 6; ++seed) {
    SparseSdf field = FieldOf(0.07F, [&](Vec3 p) { return 0.1F * Noise(p * 23, seed) - 0.005F; });
    RemoveFloatingComponents(field, Context());
    const Mesh mesh = SurfaceOf(field);
    EXPECT_GT(mesh.triangles.size(), 20000U);
    EXPECT_EQ(FindDefects(mesh), MeshDefects{}) << "seed " << seed;
  }
}

TEST(Mesher, KeepsTheEdgesOfATiltedCubeSharp) {
  const Vec3 u = Normalize({1, 0.4F, 0.3F}), v = Perpendicular(u), w = Cross(u, v);
  std::vector<Facet> facets;
  for (const Vec3 n : {u, v, w, -u, -v, -w}) facets.push_back({Plane::Through(kUp + n * 0.5F, n)});
  Context context;
  SparseSdf field({{-1, 0, -1}, {1, 2, 1}}, 0.1F);
  ConvexUnion cube;
  cube.Add(facets, field.bounds());
  cube.Index(field, context);
  field.Fill(context, [&](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels& labels) {
    values.fill(SparseSdf::kBand);
    cube.Write(field, corner, values, labels);
    return SparseSdf::Content::kMixed;
  });
  const auto between = [&](Int3 rock, Int3 air) { return cube.FacetBetween(field, rock, air); };
  EXPECT_NEAR(Volume(SurfaceOf(field, between)), 1, 0.004);
  EXPECT_LT(Volume(SurfaceOf(field)), 0.98);  // Without the facets, the edges melt.
}

TEST(LooseParts, RockInTheAirGoes) {
  SparseSdf field = FieldOf(0.05F, [](Vec3 p) { return std::min(p.y - 0.1F, Ball(p) + 0.3F); });
  ASSERT_TRUE(field.IsRock(kUp));
  EXPECT_GT(RemoveFloatingComponents(field, Context()), 4000U);
  EXPECT_FALSE(field.IsRock(kUp));
  EXPECT_TRUE(field.IsRock({0, 0.05F, 0}));
}

TEST(Soundness, FindsEachFault) {
  const Mesh sound = SurfaceOf(FieldOf(0.2F, Ball));
  Mesh holed = sound, turned = sound, pinched = sound;
  holed.triangles.pop_back();
  for (Triangle& t : turned.triangles) std::swap(t[0], t[1]);
  pinched.positions[sound.triangles[0][0]] = pinched.positions[sound.triangles[0][1]];
  EXPECT_EQ(FindDefects(holed).unpaired_edges, 3U);
  EXPECT_TRUE(FindDefects(turned).inside_out);
  EXPECT_EQ(FindDefects(pinched).coincident_vertices, 1U);
  EXPECT_EQ(FindDefects(pinched).flat_triangles, 2U);
}

TEST(Simplifier, KeepsShapeAndSoundness) {
  Mesh mesh = SurfaceOf(FieldOf(0.04F, Ball));
  const double volume = Volume(mesh);
  ASSERT_TRUE(Simplify(mesh, 1000, Context()));
  EXPECT_LE(mesh.triangles.size(), 1000U);
  EXPECT_GT(mesh.triangles.size(), 900U);
  EXPECT_EQ(FindDefects(mesh), MeshDefects{});
  EXPECT_NEAR(Volume(mesh), volume, 0.02 * volume);
}

TEST(Budget, IsMetWhereHolesNeedMoreTriangles) {
  SparseSdf field = FieldOf(0.04F, [](Vec3 p) { return 0.1F * Noise(p * 9, 1) - 0.01F; });
  RemoveFloatingComponents(field, Context());
  const Mesh whole = SurfaceOf(field);
  const Mesh mesh = ReduceToBudget(
      whole, [&](const Context&) -> const SparseSdf& { return field; }, {}, 1000, Context());
  EXPECT_LE(mesh.triangles.size(), 1000U);
  EXPECT_EQ(FindDefects(mesh), MeshDefects{});
}

}  // namespace
}  // namespace lithogen
