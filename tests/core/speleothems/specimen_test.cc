#include "core/speleothems/specimen.h"

#include <absl/strings/str_cat.h>
#include <gmock/gmock.h>

#include "core/geometry/mesh_validation.h"
#include "core/speleothems/dam_growth.h"
#include "core/speleothems/growth_layers.h"
#include "core/speleothems/pillar.h"
#include "tests/fixtures/gltf.h"
#include "tests/fixtures/requests.h"

namespace lithogen::speleothems {
namespace {

std::string Fields(const std::string& preset, const std::string& parameters) {
  return absl::StrCat(R"("preset": ")", preset, R"(", "parameters": {)", parameters, "}");
}

Formation Grown(const std::string& preset, const std::string& parameters, uint64_t seed = 1) {
  return GrowSpecimen(ParametersOf<Parameters>("speleothems", Fields(preset, parameters)), seed,
                      0)[0];
}

TEST(Stalactite, FollowsItsProfileAndEndsInAStraw) {
  for (const double exponent : {0.75, 1.0}) {
    const Formation f = Grown("stalactite", absl::StrCat(R"("length": 0.6, "radius": 0.05,
        "straw_length": 0.1, "ripple_depth": 0, "profile_exponent": )",
                                                         exponent));
    EXPECT_NEAR(f.Tip().y, -0.6, 1e-5);
    for (int ring = 0; ring < f.rings(); ++ring) {
      const double share = std::max(1 + f.axis[ring].y / 0.5, 0.0);
      ASSERT_NEAR(f.Radius(ring, 3), 0.00255 + (0.05 - 0.00255) * std::pow(share, exponent), 1e-5);
    }
  }
}

TEST(Stalactite, RipplesAreACentimetreApartAndDoNotRepeat) {
  const Formation f = Grown("stalactite", R"("length": 1, "rings": 2000)");
  std::vector<float> bend;  // It leaves out the slow changes of the profile.
  for (int ring = 10; ring < 1500; ++ring)
    bend.push_back(2 * f.Radius(ring, 0) - f.Radius(ring - 10, 0) - f.Radius(ring + 10, 0));
  int crests = 0;
  for (size_t i = 1; i < bend.size(); ++i) crests += bend[i - 1] < 0 && bend[i] >= 0;
  EXPECT_NEAR(f.Step() * bend.size() / crests, 0.01, 0.002);
  const auto correlation = [&](size_t lag) {
    double sum = 0;
    for (size_t i = 0; i < 900; ++i) sum += bend[i] * bend[i + lag];
    return sum;
  };
  for (size_t lag = 60; lag < 580; ++lag) ASSERT_LT(correlation(lag), 0.6 * correlation(0)) << lag;
}

TEST(Stalactite, DriftsLessTowardTheTip) {
  float upper = 0, lower = 0;
  for (int seed = 0; seed < 10; ++seed) {
    const Formation f = Grown("stalactite", R"("drift": 1)", seed);
    const auto plan = [&](int from, int to) {
      return Length((f.axis[to] - f.axis[from]) * Vec3{1, 0, 1});
    };
    upper += plan(0, 70);
    lower += plan(140, 210);
  }
  EXPECT_GT(upper, 3 * lower);
  EXPECT_GT(lower, 0);
}

TEST(Stalagmite, AFasterDripIsWiderAndFlatter) {
  // A stalagmite widens until its top uses up each drop before the next one falls: its area, times
  // the rate constant of deposition, times the interval, is the volume of a drop.
  constexpr double kDropVolume = 1e-7, kRateConstant = 1.3e-7;  // 0.1 ml; m/s at 10 degrees C.
  for (const int interval : {10, 60, 300}) {
    constexpr int kSeeds = 12;  // Each has its own history of drips around that mean.
    double section = 0;
    for (int seed = 0; seed < kSeeds; ++seed) {
      const Mesh mesh = ToMesh(
          Grown("stalagmite", absl::StrCat(R"("knobs": 0, "drip_interval": )", interval), seed));
      // By the divergence theorem, a section has the plan area of the surface above it.
      const float level = 0.75F * Bounds(mesh).high.y;
      for (const Triangle& t : mesh.triangles)
        section += mesh.positions[t[0]].y > level ? mesh.AreaNormal(t).y / (2 * kSeeds) : 0;
    }
    EXPECT_NEAR(std::sqrt(section * kRateConstant * interval / kDropVolume), 1, 0.2) << interval;
  }
  const Formation fast = Grown("stalagmite", R"("drip_interval": 10)"),
                  slow = Grown("stalagmite", R"("drip_interval": 300)");
  const float wide = fast.MeanRadius(fast.rings() - 1), narrow = slow.MeanRadius(slow.rings() - 1);
  EXPECT_GT(wide, 4 * narrow);
  EXPECT_LT(fast.shoulder / wide, 0.8F * slow.shoulder / narrow);
}

TEST(Stalagmite, IsRougherAtItsFootAndKnobsOnlyAdd) {
  const Formation f = Grown("stalagmite", R"("knobs": 0, "ripple_depth": 0)");
  const auto roughness = [&](int first) {
    float sum = 0;
    for (int i = first * f.sides; i < (first + 20) * f.sides; ++i)
      sum += std::abs(f.radii[i + 1] - f.radii[i]);
    return sum;
  };
  EXPECT_GT(roughness(0), 2 * roughness(f.rings() - 21));
  EXPECT_GT(Volume(ToMesh(Grown("stalagmite", R"("knobs": 20, "ripple_depth": 0)"))),
            1.01 * Volume(ToMesh(f)));
}

TEST(Stalagmite, HeadsCupsAndSideGrowthsAreOneSolid) {
  const Scene plain = SceneOf("speleothems", Fields("stalagmite", R"("voxel_size": 0.007)"));
  const Scene odd =
      SceneOf("speleothems",
              Fields("stalagmite",
                     R"("voxel_size": 0.007, "heads": 3, "side_growths": 3, "splash_cup": 1)"));
  EXPECT_EQ(FindDefects(MeshOf(odd)), MeshDefects{});
  EXPECT_EQ(CountComponents(MeshOf(odd)), 1U);
  EXPECT_GT(Volume(MeshOf(odd)), 1.02 * Volume(MeshOf(plain)));
  const Mesh cupped = ToMesh(Grown("stalagmite", R"("splash_cup": 1)"));
  EXPECT_LT(cupped.positions.back().y, Bounds(cupped).high.y - 0.01F);
}

TEST(Gasket, MidpointsReachFurtherThanCorners) {
  const std::vector<Vec3> vertices = Gasket(2, Random(1));
  ASSERT_EQ(vertices.size(), 15U);
  for (int i = 0; i < 3; ++i) {
    const Vec3 a = vertices[i], b = vertices[(i + 1) % 3], middle = vertices[3 + i];
    EXPECT_FLOAT_EQ(middle.x, (a.x + b.x) / 2);
    EXPECT_GE(middle.y, std::max(a.y, b.y));
  }
}

TEST(Kit, HasVariantsWithUvsAndPivotsAtTheirRoots) {
  const tinygltf::Model kit = ReadGlb(
      FilesOf("speleothems", Fields("stalactite", R"("count": 5, "sides": 8, "rings": 20)") +
                                 R"(, "outputs": ["pieces.glb"])")
          .at("pieces.glb"));
  ASSERT_EQ(kit.meshes.size(), 5U);
  std::set<double> lengths;
  for (const tinygltf::Mesh& mesh : kit.meshes) {
    const tinygltf::Primitive& part = mesh.primitives.at(0);
    EXPECT_EQ(kit.accessors.at(part.indices).count, 3U * 2 * 8 * 20);
    EXPECT_NEAR(kit.accessors.at(part.attributes.at("POSITION")).maxValues[1], 0, 1e-5);
    lengths.insert(kit.accessors.at(part.attributes.at("POSITION")).minValues[1]);
    const auto uvs = ReadAccessor<Uv>(kit, part.attributes.at("TEXCOORD_0"));
    EXPECT_EQ(std::ranges::min(uvs)[0], 0);
    EXPECT_EQ(std::ranges::max(uvs)[0], 1);
  }
  EXPECT_EQ(lengths.size(), 5U);
}

TEST(Stalactite, RefusesAStrawLongerThanItself) {
  EXPECT_THAT(RefusalOf("speleothems", Fields("stalactite", R"("straw_length": 2)")),
              testing::HasSubstr("straw_length: a straw of 2 m is longer than its stalactite"));
}

TEST(GrowthLayers, SeedsDifferInOutlineAndMostTaper) {
  std::vector<float> tapers;
  for (int seed = 0; seed < 20; ++seed) {
    const GrowthLayers layers(20, Random(seed));
    for (float height = 0; height < 20; height += 0.1F) ASSERT_GT(layers.RadiusAt(height), 0.3F);
    tapers.push_back(layers.RadiusAt(18) / layers.RadiusAt(3));
  }
  std::ranges::sort(tapers);
  EXPECT_LT(tapers[15], 0.95F);
  EXPECT_GT(tapers[18], 1.5F * tapers[1]);
}

TEST(Dams, CoarsenIntoLevelPoolsAlongTheContours) {
  std::vector<Lobe> lobes;
  Random random(1);
  for (int i = 0; i < 400; ++i) {
    const Vec3 place = ToVec3({i % 20, 0, i / 20}) * 0.3F;
    lobes.push_back({place + kUp * (0.01F * random.Signed() - 0.12F * place.z), 0.3F});
  }
  const int pools = GrowDams(lobes, 0.08F, random);
  EXPECT_GT(pools, 5);
  EXPECT_LT(pools, 80);
  int along = 0, down = 0;
  for (int i = 0; i < 380; ++i) {
    along += static_cast<int>(lobes[i].pool == lobes[i + 1].pool);
    down += static_cast<int>(lobes[i].pool == lobes[i + 20].pool);
    if (lobes[i].pool == lobes[i + 20].pool) {
      EXPECT_EQ(lobes[i].middle.y, lobes[i + 20].middle.y);
    }
  }
  EXPECT_GT(along, 3 * down / 2);
}

}  // namespace
}  // namespace lithogen::speleothems
