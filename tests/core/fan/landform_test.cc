// Tests the shapes of the range, the fan's head and lobes, and the playa.

#include <gmock/gmock.h>

#include <numeric>

#include "tests/core/fan/measures.h"

namespace lithogen::fan {
namespace {

Scene OfSeed(int seed, const std::string& parameters = "") {
  return Quick(parameters, absl::StrCat(R"("seed": )", seed));
}

// Returns the heights minus each row's mean, normalised to a unit vector.
std::vector<float> Relief(const Scene& scene) {
  Heightfield heights = RasterOf(scene, "height");
  for (int row = 0; row < heights.rows; ++row) {
    const std::span<float> line(&heights.At(0, row), heights.columns);
    const float mean = std::accumulate(line.begin(), line.end(), 0.0F) / heights.columns;
    for (float& height : line) height -= mean;
  }
  const double length = std::sqrt(SumOver(heights, [](Vec3, float v) { return v * v; }));
  for (float& height : heights.values) height /= length;
  return heights.values;
}

TEST(FanLandform, EachSeedHasItsOwnRange) {
  std::vector<std::vector<float>> reliefs;
  double sum = 0;
  for (int seed = 1; seed <= 6; ++seed) {
    const std::vector<float> relief = Relief(OfSeed(seed));
    for (const std::vector<float>& other : reliefs)
      sum += std::inner_product(relief.begin(), relief.end(), other.begin(), 0.0);
    reliefs.push_back(relief);
  }
  EXPECT_LT(sum / 15, 0.6);
}

TEST(FanLandform, TheApexHasWallsBehindItAndACone) {
  for (const int seed : {1, 2, 3, 4, 5, 6, 7, 8, 9, 90417}) {
    const Scene scene = OfSeed(seed);
    Heightfield heights = RasterOf(scene, "height");
    heights.Blur(8);  // The blur removes the lobes and leaves the cone.
    const Vec3 apex = ApexOf(FansOf(scene).at(0), heights);
    const float radius = FansOf(scene)[0].at("radius");
    int falling = 0, walled = 0;
    for (int azimuth = 0; azimuth < 360; ++azimuth) {
      const Vec3 out = Compass(azimuth);
      int radial = 0;
      for (const float fraction : {0.2F, 0.4F, 0.6F, 0.8F}) {
        const Vec3 fall = -heights.Slope(apex + out * (fraction * radius), radius / 20);
        radial += Dot(fall, out) > 0.94F * Length(fall) && Length(fall) < 0.13F;
      }
      falling += radial >= 3;
      walled += heights.Sample(apex + out * 600) > heights.Sample(apex) + 30;
    }
    // In degrees. A tilted plane has 40, and a point in the canyon has walls nearly all round.
    EXPECT_GT(falling, 70) << seed;
    EXPECT_THAT(walled, testing::AllOf(testing::Gt(45), testing::Lt(220))) << seed;
  }
}

// Returns the greatest depth of young ground below the fan on both sides, well downstream of the
// apex.
float TrenchDepth(const Scene& scene) {
  const Heightfield heights = RasterOf(scene, "height"), cover = RasterOf(scene, "sediment");
  const Vec3 apex = ApexOf(FansOf(scene).at(0), heights);
  float deepest = 0;
  SumOver(RasterOf(scene, "age"), [&](Vec3 p, float age) {
    if (age > 0.15F || p.z < apex.z || Length(p - apex) < 200 || Length(p - apex) > 800) return 0;
    const Vec3 aside = Cross(Normalize(p - apex), kUp) * 100;
    if (std::min(cover.Sample(p + aside), cover.Sample(p - aside)) < 10) return 0;
    deepest = std::max(deepest, std::min(heights.Sample(p + aside), heights.Sample(p - aside)) -
                                    heights.Sample(p));
    return 0;
  });
  return deepest;
}

TEST(FanLandform, HungryFloodsTrenchTheHead) {
  const auto scene = [](const char* trenching, int seed = 1) {
    return SceneOf(
        "fan", absl::StrCat(R"("seed": )", seed, R"(, "parameters": {"steps": 200, "trenching": )",
                            trenching, "}"));
  };
  const Scene hungry = scene("0.9"), fed = scene("0");
  EXPECT_GT((TrenchDepth(hungry) + TrenchDepth(scene("0.9", 2)) + TrenchDepth(scene("0.9", 3))) / 3,
            4);
  const Heightfield before = RasterOf(fed, "height");
  const Vec3 apex = ApexOf(FansOf(fed).at(0), before);
  const double lost = SumOver(RasterOf(hungry, "height"), [&](Vec3 p, float height) {
    return Length(p - apex) < 800 ? before.Sample(p) - height : 0;
  });
  EXPECT_GT(lost * Square(before.spacing), 5e5);
}

TEST(FanLandform, LobesOfSeveralAgesDarkenWithAge) {
  const Scene scene = OfSeed(1);
  const Heightfield age = RasterOf(scene, "age"), grain = RasterOf(scene, "grain_size"),
                    cover = RasterOf(scene, "sediment");
  std::array<double, 4> count = {}, brightness = {};
  const Mesh& mesh = MeshOf(scene);
  for (size_t v = 0; v < mesh.positions.size(); ++v) {
    const Vec3 p = mesh.positions[v];
    if (cover.Sample(p) < 10 || grain.Sample(p) < 50) continue;
    const int quarter = std::min(Floor(4 * age.Sample(p)), 3);
    ++count[quarter];
    brightness[quarter] += mesh.colors[v].y;
  }
  const double all = std::accumulate(count.begin(), count.end(), 0.0);
  for (int quarter = 0; quarter < 4; ++quarter) {
    EXPECT_GT(count[quarter], 0.03 * all) << quarter;
    brightness[quarter] /= count[quarter];
  }
  EXPECT_TRUE(std::ranges::is_sorted(brightness, std::greater()));
  EXPECT_GT(brightness[0], 2 * brightness[3]);
}

TEST(FanLandform, MudLiesLevelInThePlayaBeyondTheToe) {
  std::vector<float> slopes;
  for (int seed = 1; seed <= 4; ++seed) {
    const Scene scene = OfSeed(seed);
    const Heightfield heights = RasterOf(scene, "height"), cover = RasterOf(scene, "sediment");
    const Vec3 apex = ApexOf(FansOf(scene).at(0), heights);
    SumOver(RasterOf(scene, "grain_size"), [&](Vec3 p, float size) {
      if (size < 0.06F && cover.Sample(p) > 3 && Length(p - apex) > FansOf(scene)[0].at("radius"))
        slopes.push_back(Length(heights.Slope(p, 200)));
      return 0;
    });
    ASSERT_GT(slopes.size() * Square(heights.spacing), 5e6 * seed);
  }
  std::ranges::sort(slopes);
  // The plain's own slope is 0.004.
  EXPECT_LT(slopes[slopes.size() * 3 / 4], 0.002);
}

TEST(FanLandform, AUsersRangeStaysRecognisableAtAnyCellSize) {
  const Heightfield range = RasterOf(OfSeed(2), "height");
  const float relief = std::ranges::max(range.values) - std::ranges::min(range.values);
  for (const float cell : {2.0F, 30.0F, 250.0F, 2000.0F}) {
    const std::string terrain =
        Upload(257, cell, [&](Vec3 p) { return range.Sample(p * (range.spacing / cell)); });
    const Heightfield after = RasterOf(Quick("", R"("terrain": )" + terrain), "height");
    std::vector<float> moved;
    for (size_t i = 0; i < after.values.size(); ++i)
      moved.push_back(std::abs(after.values[i] - range.values[i]) / relief);
    std::ranges::sort(moved);
    // Pits in the canyons fill, and move the most.
    EXPECT_THAT(moved.back(), testing::AllOf(testing::Gt(0.001), testing::Lt(0.1))) << cell;
    EXPECT_LT(moved[moved.size() * 99 / 100], 0.02) << cell;
    EXPECT_NEAR(std::ranges::max(after.values), std::ranges::max(range.values), 0.01 * relief)
        << cell;
  }
}

}  // namespace
}  // namespace lithogen::fan
