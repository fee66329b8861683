// The range, the fan's head and lobes, and the playa.

#include <gmock/gmock.h>

#include <numeric>

#include "tests/core/fan/measures.h"

namespace lithogen::fan {
namespace {

Scene OfSeed(int seed, const std::string& parameters = "") {
  return Quick(parameters, absl::StrCat(R"("seed": )", seed));
}

// The heights less each row's mean, as a unit vector.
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
    const Heightfield heights = RasterOf(scene, "height");
    const Vec3 apex = ApexOf(FansOf(scene).at(0), heights);
    const float radius = FansOf(scene)[0].at("radius");
    int falling = 0, walled = 0;
    for (int azimuth = 0; azimuth < 360; ++azimuth) {
      const Vec3 out = Compass(azimuth);
      int radial = 0;
      for (const float share : {0.2F, 0.4F, 0.6F, 0.8F}) {
        const Vec3 fall = -heights.Slope(apex + out * (share * radius), radius / 20);
        radial += Dot(fall, out) > 0.94F * Length(fall) && Length(fall) < 0.13F;
      }
      falling += radial >= 3;
      walled += heights.Sample(apex + out * 600) > heights.Sample(apex) + 30;
    }
    EXPECT_GT(falling, 80) << seed;
    EXPECT_THAT(walled, testing::AllOf(testing::Gt(45), testing::Lt(180))) << seed;
  }
}

// How far the youngest ground lies under the fan on both sides, around the apex.
float TrenchDepth(const Scene& scene) {
  constexpr float kOut = 350, kHalfWidth = 20;  // In metres, and in degrees.
  const Heightfield heights = RasterOf(scene, "height"), age = RasterOf(scene, "age"),
                    cover = RasterOf(scene, "sediment");
  const Vec3 apex = ApexOf(FansOf(scene).at(0), heights);
  float deepest = 0;
  for (float azimuth = 80; azimuth < 280; azimuth += 2) {
    const Vec3 bed = apex + Compass(azimuth) * kOut,
               left = apex + Compass(azimuth - kHalfWidth) * kOut,
               right = apex + Compass(azimuth + kHalfWidth) * kOut;
    if (age.Sample(bed) > 0.1F || std::min(cover.Sample(left), cover.Sample(right)) < 10) continue;
    deepest = std::max(deepest,
                       std::min(heights.Sample(left), heights.Sample(right)) - heights.Sample(bed));
  }
  return deepest;
}

TEST(FanLandform, HungryFloodsTrenchTheHead) {
  float usual = 0, fed = 0;
  for (const int seed : {1, 2, 3}) {
    const auto depth = [&](const char* more) {
      return TrenchDepth(SceneOf(
          "fan", absl::StrCat(R"("seed": )", seed,
                              R"(, "parameters": {"resolution": 513, "steps": 100)", more, "}")));
    };
    usual += depth("") / 3;
    fed += depth(R"(, "trenching": 0)") / 3;
  }
  EXPECT_GT(usual, 4);
  EXPECT_GT(usual, 2 * fed);
}

TEST(FanLandform, LobesOfSeveralAgesDarkenWithAge) {
  const Scene scene = OfSeed(1);
  const Heightfield age = RasterOf(scene, "age"), grain = RasterOf(scene, "grain_size"),
                    cover = RasterOf(scene, "sediment");
  std::array<double, 4> count = {}, brightness = {};
  for (size_t i = 0; i < age.values.size(); ++i) {
    if (cover.values[i] < 10 || grain.values[i] < 50) continue;
    const int quarter = std::min(Floor(4 * age.values[i]), 3);
    ++count[quarter];
    brightness[quarter] += MeshOf(scene).colors[i].y;
  }
  const double all = std::accumulate(count.begin(), count.end(), 0.0);
  for (int quarter = 0; quarter < 4; ++quarter) {
    EXPECT_GT(count[quarter], 0.05 * all) << quarter;
    brightness[quarter] /= count[quarter];
  }
  EXPECT_TRUE(std::ranges::is_sorted(brightness, std::greater()));
  EXPECT_GT(brightness[0], 2 * brightness[3]);
}

TEST(FanLandform, MudLiesLevelInThePlayaBeyondTheToe) {
  const Scene scene = OfSeed(1);
  const Heightfield heights = RasterOf(scene, "height"), cover = RasterOf(scene, "sediment");
  const Vec3 apex = ApexOf(FansOf(scene).at(0), heights);
  std::vector<float> levels;
  SumOver(RasterOf(scene, "grain_size"), [&](Vec3 p, float size) {
    if (size < 0.06F && cover.Sample(p) > 3 && Length(p - apex) > FansOf(scene)[0].at("radius"))
      levels.push_back(heights.Sample(p));
    return 0;
  });
  ASSERT_GT(levels.size() * Square(heights.spacing), 5e6);
  std::ranges::sort(levels);
  EXPECT_LT(levels[levels.size() * 9 / 10] - levels[levels.size() / 10], 1);
}

TEST(FanLandform, AUsersRangeStaysRecognisableAtAnyCellSize) {
  const Heightfield range = RasterOf(OfSeed(2), "height");
  const float relief = std::ranges::max(range.values) - std::ranges::min(range.values);
  for (const float cell : {2.0F, 30.0F, 250.0F, 2000.0F}) {
    const std::string terrain =
        Upload(257, cell, [&](Vec3 p) { return range.Sample(p * (range.spacing / cell)); });
    const Heightfield after = RasterOf(Quick("", R"("terrain": )" + terrain), "height");
    float most = 0;
    for (size_t i = 0; i < after.values.size(); ++i)
      most = std::max(most, std::abs(after.values[i] - range.values[i]));
    EXPECT_THAT(most / relief, testing::AllOf(testing::Gt(0.001), testing::Lt(0.05))) << cell;
    EXPECT_NEAR(std::ranges::max(after.values), std::ranges::max(range.values), 0.01 * relief)
        << cell;
  }
}

}  // namespace
}  // namespace lithogen::fan
