// Columns and hoodoos in the seed's own place, and in the user's.

#include <absl/strings/str_cat.h>
#include <gmock/gmock.h>

#include "core/base/random.h"
#include "core/geometry/mesh_validation.h"
#include "tests/fixtures/coarse_presets.h"
#include "tests/fixtures/meshes.h"
#include "tests/fixtures/requests.h"
#include "tests/fixtures/skyline.h"

namespace lithogen {
namespace {

using testing::HasSubstr;

struct Rock {
  std::string phenomenon, preset;
  float width, voxel;
  std::string more;

  std::string Parameters(const std::string& extra = "") const {
    return absl::StrCat(R"("parameters": {"width": )", width, R"(, "depth": )", width,
                        R"(, "voxel_size": )", voxel, more, extra, "}");
  }
  // A slope with a swell on it, far above the sea.
  float Terrain(Vec3 p) const {
    return 1500 + 0.12F * p.x + 0.03F * width * std::sin(3 * p.z / width);
  }
  // The terrain is four scenes wide, and the site lies one to the east of its middle.
  std::string Site() const {
    return absl::StrCat(R"("terrain": )",
                        Upload(129, width / 32, [this](Vec3 p) { return Terrain(p); }),
                        R"(, "site": {"x": )", width, R"(, "z": 0}, )");
  }
  // For the terrain of Site().
  std::string Mask(const std::string& name, const std::function<float(Vec3)>& grey) const {
    return absl::StrCat(R"("masks": [{"name": ")", name, R"(", "input": )",
                        Upload(257, width / 64, grey), "}], ");
  }
  // Each vertex of the top in the terrain's frame, with y its height over the terrain.
  std::vector<Vec3> OverTerrain(const Scene& scene) const {
    const Table& origin = std::get<Table>(scene.statistics.at("origin"));
    const Box inner = Bounds(MeshOf(scene)).Grown(-0.6F * voxel);
    std::vector<Vec3> points;
    for (Vec3 p : MeshOf(scene).positions) {
      if (!inner.Contains(p)) continue;
      p += Vec3{static_cast<float>(origin.at("x")), static_cast<float>(origin.at("y")),
                static_cast<float>(origin.at("z"))};
      points.push_back(p - kUp * Terrain(p));
    }
    return points;
  }
};

using Place = testing::TestWithParam<Rock>;
INSTANTIATE_TEST_SUITE_P(Rocks, Place,
                         testing::Values(Rock{"columns", "causeway", 10, 0.11F, R"(, "height": 6)"},
                                         Rock{"hoodoos", "amphitheater", 60, 0.6F, ""}),
                         [](const auto& info) { return info.param.phenomenon; });

TEST_P(Place, TheRimOfASiteLiesOnTheTerrain) {
  const Rock& rock = GetParam();
  const Scene scene = SceneOf(rock.phenomenon, rock.Site() + rock.Parameters());
  EXPECT_EQ(FindDefects(MeshOf(scene)), MeshDefects{});
  int on_rim = 0;
  float highest = 0;
  for (const Vec3 p : rock.OverTerrain(scene)) {
    highest = std::max(highest, p.y);
    if (std::max(std::abs(p.x - rock.width), std::abs(p.z)) < rock.width / 2 - 2 * rock.voxel)
      continue;
    ++on_rim;
    ASSERT_LT(std::abs(p.y), rock.voxel) << p.x << " " << p.z;
  }
  EXPECT_GT(on_rim, 300);
  EXPECT_GT(highest, 0.1 * rock.width);
}

TEST_P(Place, RockKeepsWithinItsMask) {
  const Rock& rock = GetParam();
  const Vec3 middle = {1.1F * rock.width, 0, -0.1F * rock.width};
  const auto beyond = [&](Vec3 p) {
    return Length((p - middle) * Vec3{1, 0, 1}) - 0.25F * rock.width;
  };
  const Scene scene = SceneOf(rock.phenomenon, rock.Site() + rock.Mask("rock", [&](Vec3 p) {
    return beyond(p) < 0;
  }) + rock.Parameters());
  int standing = 0;
  for (const Vec3 p : rock.OverTerrain(scene)) {
    standing += p.y > 3 * rock.voxel;
    if (beyond(p) > rock.width / 64 + rock.voxel) {
      ASSERT_LT(std::abs(p.y), rock.voxel) << p.x << " " << p.z;
    }
  }
  EXPECT_GT(standing, 1000);
}

TEST_P(Place, AMeshIsTheBodyOfRockInItsOwnFrame) {
  const Vec3 middle = {300, 40, -120}, half = {6, 4, 3};
  Mesh block = BoxMesh(half);
  for (Vec3& p : block.positions) p += middle;
  const Scene scene = SceneOf(GetParam().phenomenon, R"("surface": )" + Upload(block) +
                                                         R"(, "output_options": {"draft": true})");
  EXPECT_EQ(FindDefects(MeshOf(scene)), MeshDefects{});
  const Box box = Bounds(MeshOf(scene));
  EXPECT_LT(Length((box.Center() - middle) * Vec3{1, 0, 1}), 1);
  EXPECT_NEAR(box.high.y, middle.y + half.y, 0.8);
  Random random(1);
  int inside = 0, outside = 0;
  for (int i = 0; i < 1000; ++i) {
    const Vec3 p = random.InBox({middle - half, middle + half});
    inside += FieldOf(scene).IsRock(p - scene.voxels.shift);
    outside +=
        FieldOf(scene).IsRock(Vec3{p.x, p.y + 1, middle.z + half.z + 0.6F} - scene.voxels.shift);
  }
  EXPECT_GT(inside, 550);
  EXPECT_LT(outside, 20);
}

TEST_P(Place, WhatIsSizedToAMeshSuitsAStatedVoxel) {
  EXPECT_EQ(RefusalOf(GetParam().phenomenon, R"("parameters": {"voxel_size": 0.1}, "surface": )" +
                                                 Upload(BoxMesh(Splat(1.5F)))),
            "");
}

TEST_P(Place, SaysWhatIsWrongWithASiteOrAMask) {
  const Rock& rock = GetParam();
  const auto refusal = [&](const std::string& fields) {
    return RefusalOf(rock.phenomenon, fields + rock.Parameters());
  };
  const std::string flat = R"("terrain": )" + Upload(9, rock.width / 4, [](Vec3) { return 0; });
  EXPECT_THAT(refusal(flat + R"(, "site": {"x": 900}, )"), HasSubstr("off the terrain"));
  EXPECT_THAT(refusal(R"("site": {"x": 0}, )"), HasSubstr("--terrain"));
  EXPECT_THAT(refusal(rock.Mask("rock", [](Vec3) { return 0.2F; })), HasSubstr("no white"));
  EXPECT_THAT(refusal(rock.Site() + rock.Mask("rock", [](Vec3 p) { return p.x < 0; })),
              HasSubstr("no white at this site"));
  EXPECT_THAT(refusal(rock.Mask("rok", [](Vec3) { return 1; })), HasSubstr("rock"));
  const std::string dot = rock.Mask("rock", [](Vec3 p) { return LengthSquared(p) == 0; });
  EXPECT_THAT([&] { SceneOf(rock.phenomenon, dot + rock.Parameters()); },
              testing::ThrowsMessage<std::runtime_error>(HasSubstr("nowhere wide enough")));
}

TEST_P(Place, SkylinesDifferFromSeedToSeedHoweverTheyAreTurned) {
  constexpr int kCells = 40, kSeeds = 6;
  std::vector<std::vector<float>> skylines;
  for (int seed = 1; seed <= kSeeds; ++seed) {
    const Scene scene =
        SceneOf(GetParam().phenomenon, absl::StrCat(R"("seed": )", seed, R"(, "parameters": {)",
                                                    kCoarse.at(GetParam().preset), "}"));
    skylines.push_back(Skyline(MeshOf(scene), kCells));
  }
  const auto turned = [](const std::vector<float>& skyline, int way) {
    std::vector<float> result;
    for (int i = 0; i < kCells * kCells; ++i) {
      const int a = (way & 1) != 0 ? kCells - 1 - i % kCells : i % kCells,
                b = (way & 2) != 0 ? kCells - 1 - i / kCells : i / kCells;
      result.push_back(skyline[(way & 4) != 0 ? a * kCells + b : b * kCells + a]);
    }
    return result;
  };
  double sum = 0;
  for (int a = 0; a < kSeeds; ++a) {
    for (int b = 0; b < a; ++b) {
      double best = -1;
      for (int way = 0; way < 8; ++way)
        best = std::max(best, Correlation(skylines[a], turned(skylines[b], way)));
      sum += best;
    }
  }
  const double mean = 2 * sum / (kSeeds * (kSeeds - 1));
  RecordProperty("correlation", std::to_string(mean));
  EXPECT_LE(mean, 0.6);
}

// Of a scene whose mask is `grey` in the east, and white in the west.
Scene Masked(const std::string& phenomenon, const std::string& mask, float grey,
             const std::string& fields) {
  return SceneOf(phenomenon, absl::StrCat(R"("masks": [{"name": ")", mask, R"(", "input": )",
                                          Upload(33, 1, [=](Vec3 p) { return p.x < 0 ? 1 : grey; }),
                                          "}], ", fields));
}

TEST(Masks, ScaleWhatTheyName) {
  const auto ratio = [](const std::string& phenomenon, const std::string& mask, float grey,
                        const std::string& fields, const std::string& statistic) {
    return NumberOf(Masked(phenomenon, mask, grey, fields), statistic) /
           NumberOf(Masked(phenomenon, mask, 1, fields), statistic);
  };
  const std::string columns =
      R"("parameters": {"width": 12, "height": 4, "depth": 12, "relief": 0.8,
      "voxel_size": 0.11, "column_diameter": 0.9, "landform": "block", "weathering": 1})";
  EXPECT_NEAR(ratio("columns", "column_diameter", 0.5F, columns, "column_count"), 2.5, 0.5);
  EXPECT_NEAR(ratio("columns", "weathering", 0, columns, "collapsed_count"), 0.5, 0.2);
  const std::string hoodoos = R"("parameters": {"width": 50, "depth": 50, "height": 25,
      "voxel_size": 0.4, "landform": "plateau", "patchiness": 0})";
  EXPECT_NEAR(ratio("hoodoos", "age", 0, hoodoos, "volume_removed"), 0.5, 0.12);
  EXPECT_GT(ratio("hoodoos", "joint_spacing", 0.5F, hoodoos, "hoodoo_count"), 1.5);
  const std::string cave = R"("parameters": {)" + kCoarse.at("cave") + "}";
  EXPECT_THAT(ratio("speleothems", "drip_density", 0, cave, "drip_count"),
              testing::AllOf(testing::Gt(0.2), testing::Lt(0.8)));
}

}  // namespace
}  // namespace lithogen
