#include <absl/strings/str_format.h>
#include <gmock/gmock.h>

#include "core/geometry/mesh_validation.h"
#include "core/geometry/ray_caster.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

float Hillside(Vec3 p) { return 1200 - 0.7F * p.z + 3 * std::sin(p.x / 11); }

struct Case {
  const char* phenomenon;
  const char* parameters;
  float side, voxel;
  float depth;  // It cuts at least so deep somewhere.
};

// A carved site, in the terrain's frame.
struct CarvedSite {
  CarvedSite(const Case& c, float east)
      : scene(SceneOf(
            c.phenomenon,
            absl::StrFormat(R"("terrain": %1$s, "site": {"x": %2$f, "z": 3.3},
          "parameters": {"carve": true, "width": %3$f, "depth": %3$f, "voxel_size": %4$f, %5$s})",
                            Upload(151, 2, Hillside), east, c.side, c.voxel, c.parameters))),
        origin{east, static_cast<float>(std::get<Table>(scene.statistics.at("origin")).at("y")),
               3.3F} {}

  const Scene scene;
  const Vec3 origin;
};

using Carved = ::testing::TestWithParam<Case>;
INSTANTIATE_TEST_SUITE_P(Carve, Carved,
                         ::testing::Values(Case{"hoodoos", R"("age": 0.47)", 45, 0.4F, 8},
                                           Case{"columns", R"("height": 12, "relief": 0.5)", 12,
                                                0.08F, 2}),
                         [](const auto& info) { return info.param.phenomenon; });

TEST_P(Carved, RockStaysUnderTheTerrainAndReachesIt) {
  const CarvedSite site(GetParam(), 7);
  const Mesh& mesh = MeshOf(site.scene);
  float highest = -kInfinity, lowest = kInfinity;
  for (const Vec3 local : mesh.positions) {
    const Vec3 p = local + site.origin;
    highest = std::max(highest, p.y - Hillside(p));
    if (MaxComponent(Abs(local) * Vec3{1, 0, 1}) < 0.45F * GetParam().side && local.y > 0.1F)
      lowest = std::min(lowest, p.y - Hillside(p));
  }
  EXPECT_NEAR(highest, 0, GetParam().voxel);
  EXPECT_LT(lowest, -GetParam().depth);
  EXPECT_GT(Volume(mesh), 0);
}

TEST_P(Carved, OverlappingSitesHaveOneSurface) {
  const Case& c = GetParam();
  const CarvedSite west(c, 7), east(c, 7 + 0.61F * c.side);
  const Context context;
  const RayCaster of_west(MeshOf(west.scene), context), of_east(MeshOf(east.scene), context);
  constexpr int kSamples = 2000;
  Random random(1);
  int same = 0;
  for (int i = 0; i < kSamples; ++i) {
    const Vec3 p =
        Vec3{7, 1300, 3.3F} + random.InBox({{0.13F, 0, -0.48F}, {0.48F, 0, 0.48F}}) * c.side;
    const float step = of_west.Cast(p - west.origin, -kUp).value().distance -
                       of_east.Cast(p - east.origin, -kUp).value().distance;
    same += std::abs(step) < c.voxel / 4 ? 1 : 0;
  }
  // Fallen columns come to rest within their own site.
  EXPECT_GT(same, kSamples * 9 / 10);
}

// Each mesh has the section of the rock half a voxel inside its own wall. So the step at the seam
// is what the rock itself rises or falls over one voxel.
TEST_P(Carved, NeighbouringSitesJoin) {
  const Case& c = GetParam();
  const float seam = 7 + c.side / 2;
  const CarvedSite west(c, 7), east(c, 7 + c.side), across(c, seam);
  const auto profile = [&](const CarvedSite& site, float aside) {
    const Context context;
    const RayCaster caster(MeshOf(site.scene), context);
    std::vector<float> depths;
    for (float z = -0.49F * c.side; z < 0.49F * c.side; z += c.voxel / 4)
      depths.push_back(
          caster.Cast(Vec3{seam + aside, 1300, 3.3F + z} - site.origin, -kUp).value().distance);
    return depths;
  };
  const auto mean_step = [](const std::vector<float>& a, const std::vector<float>& b) {
    float sum = 0;
    for (size_t i = 0; i < a.size(); ++i) sum += std::abs(a[i] - b[i]);
    return sum / static_cast<float>(a.size());
  };
  const float own = mean_step(profile(across, -c.voxel / 2), profile(across, c.voxel / 2));
  EXPECT_LT(mean_step(profile(west, -c.voxel / 100), profile(east, c.voxel / 100)), 1.3F * own);
}

TEST_P(Carved, NeedsASite) {
  EXPECT_THAT(RefusalOf(GetParam().phenomenon, R"("parameters": {"carve": true})"),
              ::testing::HasSubstr("give --terrain and --site"));
}

}  // namespace
}  // namespace lithogen
