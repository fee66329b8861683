#include <absl/strings/str_cat.h>
#include <gmock/gmock.h>

#include "core/geometry/mesh.h"
#include "core/hoodoos/badland.h"
#include "core/schema/json_writer.h"
#include "core/schema/validate.h"
#include "tests/fixtures/meshes.h"
#include "tests/fixtures/requests.h"
#include "tests/fixtures/skyline.h"

namespace lithogen::hoodoos {
namespace {

using testing::HasSubstr;

// Level ground 19.4 m high: a cap down to 17 m, then hard, weak (from 13 m to 11 m) and hard beds.
std::string Plateau(const std::string& more) {
  auto request = RequestOf("hoodoos", R"("parameters": {"width": 24, "height": 20, "depth": 24,
      "voxel_size": 0.4, "landform": "plateau", "roughness": 0, "base_depth": 16, "dip": 0,
      "patchiness": 0, "lamination": 0, "ruggedness": 0, "joint_variation": 0, "talus": 0,
      "rain": 1, "ice": 1, "acid": 0.5, "caprock": 0.85, "cross_joints": 0.8, "overhang_limit": 1.2,
      "joint_azimuth": 0, "beds": [{"thickness": 3, "hardness": 1.9, "dolomite": true},
      {"thickness": 4, "hardness": 1.7}, {"thickness": 2, "hardness": 0.9},
      {"thickness": 11, "hardness": 1.7}]})");
  Override(*RequestOf("hoodoos", R"("parameters": {)" + more + "}"), *request);
  const std::string json = ToJson(*request);
  return json.substr(1, json.size() - 2);
}

struct Eroded {
  explicit Eroded(const std::string& fields)
      : parameters(ParametersOf<Parameters>("hoodoos", fields)) {}

  const Hoodoo& Middle() const {
    return *std::ranges::min_element(land.hoodoos, {},
                                     [](const Hoodoo& h) { return Length(h.block().core); });
  }

  Parameters parameters;
  Context context;
  Badland land{Config(parameters, 1), context};
};

// The number of voxels that are rock in `a` and air in `b`.
int OnlyIn(const SparseSdf& a, const SparseSdf& b) {
  int count = 0;
  for (int z = 0; z < a.size().z; ++z) {
    a.inside().ForEachInSlice(z, [&](Int3 v) { count += !b.IsRock(a.Position(v)); });
  }
  return count;
}

TEST(Hoodoos, WeakBedsEndNarrowerThanStrongOnes) {
  const Scene scene = SceneOf("hoodoos", Plateau(R"("voxel_size": 0.2, "acid": 1.5)"));
  const SparseSdf& field = FieldOf(scene);
  const auto width = [&](float height) {
    float x = 0;
    while (x < 5 && field.IsRock({x, height, 0})) x += 0.05F;
    return x;
  };
  EXPECT_GT(width(12), 0);
  EXPECT_LT(width(12), 0.85F * std::min(width(10), width(14)));
}

TEST(Hoodoos, ACapProlongsLife) {
  const auto lifetime = [](int caprock) {
    double age = 0.05;
    for (; age < 0.99; age += 0.05) {
      if (Eroded(Plateau(absl::StrCat(R"("erosion_rate": 0.01, "rain": 1.5, "caprock": )", caprock,
                                      R"(, "age": )", age)))
              .Middle()
              .top() < 15)
        break;
    }
    return age;
  };
  EXPECT_GT(lifetime(1), lifetime(0) + 0.09);
}

TEST(Hoodoos, ANeckTooThinCollapses) {
  const std::string thin = R"("acid": 3, "rain": 0, "neck_strength": 4, "collapse": )";
  EXPECT_GT(Eroded(Plateau(thin + "false")).Middle().top(), 19);
  const Eroded fallen(Plateau(thin + "true"));
  EXPECT_NEAR(fallen.Middle().top(), 12, 1.2);
  EXPECT_EQ(fallen.Middle().collapses(), 1);
}

TEST(Hoodoos, AnOverhangPastItsLimitCollapses) {
  const std::string limit = R"("acid": 2, "rain": 0, "neck_strength": 1000, "overhang_limit": )";
  EXPECT_GT(Eroded(Plateau(limit + "4")).Middle().top(), 19);
  EXPECT_LT(Eroded(Plateau(limit + "0.2")).Middle().top(), 17.5);
}

TEST(Hoodoos, RockNeverGrowsWithAge) {
  const auto rock = [](double age) {
    return SceneOf("hoodoos", absl::StrCat(R"("parameters": {"width": 50, "depth": 50,
        "voxel_size": 0.7, "talus": 0, "age": )",
                                           age, "}"));
  };
  Scene younger = rock(0);
  for (const double age : {0.1, 0.25, 0.41, 0.42, 0.7, 1.0}) {
    Scene older = rock(age);
    EXPECT_EQ(OnlyIn(FieldOf(older), FieldOf(younger)), 0) << age;
    EXPECT_GT(OnlyIn(FieldOf(younger), FieldOf(older)), 0) << age;
    younger = std::move(older);
  }
}

TEST(Hoodoos, IndestructibleRockIsUntouched) {
  const Scene scene = SceneOf("hoodoos", Plateau(R"("age": 1, "rain": 4, "ice": 4, "acid": 4,
      "wind": 4, "ruggedness": 2, "beds": [{"thickness": 8, "hardness": 1},
      {"thickness": 12, "hardness": 2}])"));
  for (float x = -11.5F; x < 12; ++x) {
    for (float z = -11.5F; z < 12; ++z) {
      const Vec3 top = {x, 11.8F, z};
      ASSERT_TRUE(FieldOf(scene).IsRock(top));
      ASSERT_EQ(scene.voxels.quantities.at(0).value(FieldOf(scene), FieldOf(scene).VoxelAt(top)),
                2);
      ASSERT_FALSE(FieldOf(scene).IsRock({x, 14, z}));
    }
  }
}

TEST(Hoodoos, EachProcessWorksAloneAndCanBeTurnedOff) {
  const auto removed = [](int rain, int ice, int acid, int wind) {
    const Eroded eroded(Plateau(absl::StrCat(R"("age": 1, "rain": )", rain, R"(, "ice": )", ice,
                                             R"(, "acid": )", acid, R"(, "wind": )", wind)));
    float sum = 0;
    for (const Hoodoo& hoodoo : eroded.land.hoodoos) sum += hoodoo.removed_volume();
    return sum / static_cast<float>(eroded.land.hoodoos.size());
  };
  EXPECT_EQ(removed(0, 0, 0, 0), 0);
  EXPECT_GT(std::min({removed(2, 0, 0, 0), removed(0, 2, 0, 0), removed(0, 0, 2, 0),
                      removed(0, 0, 0, 2)}),
            5);
}

TEST(Hoodoos, WindCutsTheWindwardSideNearTheGround) {
  const Eroded blown(Plateau(R"("rain": 0, "ice": 0, "acid": 0, "wind": 2, "wind_azimuth": 90)"));
  const Hoodoo& hoodoo = blown.Middle();
  const int east = hoodoo.block().sides[0].normal.x > 0 ? 0 : 1;
  EXPECT_LT(hoodoo.Reach(east, 7), 0.8F * hoodoo.Reach(1 - east, 7));
  EXPECT_LT(hoodoo.Reach(east, 7), 0.7F * hoodoo.Reach(east, 18));
}

TEST(Hoodoos, TalusIsNoSteeperThanTheAngleOfRepose) {
  const Eroded eroded(R"("preset": "sentinel", "parameters": {"repose_angle": 30})");
  const Heightfield &ground = eroded.land.talus.ground, &base = eroded.land.terrain.base;
  int buried = 0;
  for (int row = 1; row < ground.rows; ++row) {
    for (int column = 1; column < ground.columns; ++column) {
      if (ground.At(column, row) < base.At(column, row) + 0.01F) continue;
      ++buried;
      ASSERT_LT(ground.At(column, row) - ground.At(column - 1, row), 0.58F * ground.spacing);
    }
  }
  EXPECT_GT(buried, 1000);
}

TEST(Hoodoos, TalusIsItsShareOfWhatFell) {
  const auto scene_with = [](const std::string& more) {
    return SceneOf("hoodoos",
                   R"("parameters": {"width": 60, "depth": 60, "voxel_size": 0.7, )" + more + "}");
  };
  const double bare = Volume(MeshOf(scene_with(R"("talus": 0)")));
  const double fell = Volume(MeshOf(scene_with(R"("talus": 0, "age": 0)"))) - bare;
  for (const double share : {0.1, 0.5, 1.0}) {
    const Scene scene = scene_with(absl::StrCat(R"("talus": )", share));
    const double talus = Volume(MeshOf(scene)) - bare;
    EXPECT_NEAR(talus / fell, share, 0.07 * share);
    EXPECT_NEAR(NumberOf(scene, "talus_volume"), talus, 0.07 * talus);
    EXPECT_GT(NumberOf(scene, "boulder_count"), 100 * share);
  }
}

TEST(Hoodoos, BouldersComeFromTheHardBeds) {
  const Eroded eroded(Plateau(R"("talus": 0.5, "width": 48, "depth": 48)"));
  const std::vector<Boulder>& boulders = eroded.land.talus.boulders;
  ASSERT_GT(boulders.size(), 20);
  // The cap is a sixth of the height, and the weak bed an eighth.
  const auto from = [&](float low, float high) {
    return static_cast<size_t>(std::ranges::count_if(
        boulders, [&](const Boulder& b) { return b.source.y > low && b.source.y < high; }));
  };
  EXPECT_GT(from(17, 20), boulders.size() / 3);
  EXPECT_LT(from(11.2F, 12.8F), boulders.size() / 40 + 1);
}

TEST(Hoodoos, RunoffWearsTheGulliesAndSparesTheDivides) {
  const Eroded eroded(R"("parameters": {"width": 80, "depth": 80, "landform": "plateau"})");
  std::array<double, 2> heights = {}, counts = {};
  for (const Hoodoo& hoodoo : eroded.land.hoodoos) {
    const bool in_gully = eroded.land.terrain.runoff.Sample(hoodoo.block().core) > 0.5F;
    heights[in_gully] += hoodoo.top() - hoodoo.base();
    ++counts[in_gully];
  }
  EXPECT_LT(heights[1] / counts[1], 0.5 * heights[0] / counts[0]);
}

TEST(Hoodoos, RainStripsTheThesissSoil) {
  const auto volume = [](const std::string& more) {
    return Volume(MeshOf(SceneOf("hoodoos", R"("preset": "thesis", "parameters": {"width": 300,
        "depth": 300, "voxel_size": 5)" + more + "}")));
  };
  EXPECT_GT(volume(R"(, "rain": 0)"), 1.1 * volume(""));
}

TEST(Hoodoos, FinsHaveWindowsToSeeThrough) {
  const Scene scene = SceneOf("hoodoos", R"("preset": "fins", "parameters": {"voxel_size": 0.4})");
  const SparseSdf& field = FieldOf(scene);
  const Vec3 along = Compass(62), across = Cross(along, kUp);
  const auto meets = [&](Vec3 p, Vec3 way, float reach) {
    for (float t = 0; t < reach; t += 0.2F) {
      if (field.IsRock(p + way * t)) return true;
    }
    return false;
  };
  // A window has rock above, below and to both sides, and none before or behind it.
  std::vector<Vec3> windows;
  Random random(1);
  for (int i = 0; i < 100000; ++i) {
    const Vec3 p = random.InBox(field.bounds());
    if (meets(p, across, 5) || meets(p, -across, 5) || !meets(p, kUp, 4) || !meets(p, -kUp, 5) ||
        !meets(p, along, 3) || !meets(p, -along, 3))
      continue;
    if (std::ranges::none_of(windows, [&](Vec3 other) { return Length(other - p) < 4; }))
      windows.push_back(p);
  }
  EXPECT_GE(windows.size(), 3U);
}

TEST(Hoodoos, HalvingTheVoxelKeepsTheLandform) {
  const auto scene = [](double voxel) {
    return SceneOf(
        "hoodoos",
        absl::StrCat(R"("parameters": {"width": 60, "depth": 60, "voxel_size": )", voxel, "}"));
  };
  const Scene coarse = scene(0.7), fine = scene(0.35);
  EXPECT_GT(Correlation(Skyline(MeshOf(coarse), 20), Skyline(MeshOf(fine), 20)), 0.93);
  EXPECT_NEAR(Volume(MeshOf(coarse)) / Volume(MeshOf(fine)), 1, 0.02);
  EXPECT_GT(MeshOf(fine).triangles.size(), 3 * MeshOf(coarse).triangles.size());
  const double voxels = Volume(MeshOf(coarse)) / std::pow(0.7, 3);
  EXPECT_LT(OnlyIn(FieldOf(coarse), FieldOf(fine)), 0.02 * voxels);
  EXPECT_LT(OnlyIn(FieldOf(fine), FieldOf(coarse)), 0.02 * 8 * voxels);
}

TEST(Hoodoos, TheThesisDrawsThreeToFiveWeakBedsAndNotchesTallHoodoos) {
  for (int seed = 0; seed < 20; ++seed) {
    const std::vector<float> low = DrawBeds(120, false, Random(seed)),
                             tall = DrawBeds(120, true, Random(seed));
    int weak = 0;
    for (size_t k = 1; k < low.size(); ++k) weak += low[k] < 1.9F && low[k - 1] == 1.9F;
    EXPECT_THAT(weak, testing::AllOf(testing::Ge(3), testing::Le(5)));
    EXPECT_GT(std::ranges::count(tall, 0.9F), std::ranges::count(low, 0.9F) + 2);
  }
}

TEST(Hoodoos, TheThesissPrismsRiseFromTheFloorToTheTerrainLessItsOverburden) {
  const Scene scene =
      SceneOf("hoodoos", R"("preset": "thesis", "parameters": {"width": 200, "depth": 200,
      "voxel_size": 2, "roughness": 0, "ruggedness": 0, "collapse": false, "talus": 0})");
  EXPECT_NEAR(Bounds(MeshOf(scene)).high.y, 0.97 * 250 - 40, 4);
  EXPECT_EQ(NumberOf(scene, "hoodoo_count"), 16);
  EXPECT_GT(std::get<Table>(scene.statistics.at("heights")).at("min"), 185);
}

TEST(Hoodoos, RefuseWhatCannotErode) {
  const auto refusal = [](const std::string& fields) {
    return RefusalOf("hoodoos", R"("parameters": {)" + fields + "}");
  };
  EXPECT_THAT(refusal(R"("beds": [{"thickness": 0, "hardness": 1}])"),
              HasSubstr("beds[0].thickness"));
  EXPECT_THAT(refusal(R"("beds": [{"hardness": 1}])"), HasSubstr("beds[0].thickness: missing"));
  EXPECT_THAT(refusal(R"("base_depth": -5)"), HasSubstr("base_depth"));
  EXPECT_THAT(refusal(R"("base_depth": 500)"), HasSubstr("base_depth: 500 m"));
  EXPECT_THAT(refusal(R"("voxel_size": 3)"), HasSubstr("voxel_size: 3 m"));
}

TEST(Hoodoos, ASlenderMeshComesBackAsAPillarWithNoSlab) {
  for (const int seed : {1, 2, 3}) {
    const Scene scene =
        SceneOf("hoodoos", absl::StrCat(R"("parameters": {"voxel_size": 0.2}, "seed": )", seed,
                                        R"(, "surface": )", Upload(BoxMesh({1.5F, 6, 1.5F}))));
    const Mesh& mesh = MeshOf(scene);
    EXPECT_GT(Bounds(mesh).Size().y, 11);
    EXPECT_GT(Volume(mesh), 0.45 * 108);
    EXPECT_LT(Volume(mesh), 108);
    const Box box = FieldOf(scene).bounds();
    EXPECT_FALSE(FieldOf(scene).IsRock(box.low + Splat(0.1F)));
  }
}

TEST(Hoodoos, TheHeightsIncludeTheSentinel) {
  for (int seed = 1; seed <= 6; ++seed) {
    const Scene scene = SceneOf("hoodoos", absl::StrCat(R"("preset": "sentinel", "seed": )", seed));
    EXPECT_GT(std::get<Table>(scene.statistics.at("heights")).at("max"), 15) << seed;
  }
}

TEST(Hoodoos, RunoffCutsUprightFlutesAndCarriesMudBelowAWeakBed) {
  const Eroded eroded(Plateau(R"("ruggedness": 1, "rain": 0)"));
  const Hoodoo& hoodoo = eroded.Middle();
  const Walls& walls = eroded.land.walls[&hoodoo - eroded.land.hoodoos.data()];
  const auto depth = [&](Walls::Meridian line, float y) {
    const float level = (y - walls.lowest()) / walls.step();
    const uint8_t* at = walls.depths() + Floor(level) * Walls::kStride + line.angle;
    return Lerp(Lerp<float>(at[0], at[1], line.share),
                Lerp<float>(at[Walls::kStride], at[Walls::kStride + 1], line.share),
                level - std::floor(level));
  };
  float down = 0, around = 0, mud_above = 0, mud_below = 0;
  for (float angle = 0; angle < 360; ++angle) {
    // The face is about 10 m around, so the two steps are equally long.
    const Walls::Meridian line = Walls::MeridianAt(Compass(angle)),
                          next = Walls::MeridianAt(Compass(angle + 12));
    for (float y = 5; y < 10; y += 0.5F) {
      down += std::abs(depth(line, y) - depth(line, y + 0.33F));
      around += std::abs(depth(line, y) - depth(next, y));
    }
    mud_above += walls.Mud(line, 14.5F) / 360;
    mud_below += walls.Mud(line, 9.5F) / 360;
  }
  EXPECT_GT(around, 1.5F * down);
  EXPECT_EQ(mud_above, 0);
  EXPECT_GT(mud_below, 0.15F);
}

TEST(Hoodoos, RainStripsTheSoilFromChannelsFirst) {
  const Eroded eroded(
      R"("preset": "thesis", "parameters": {"width": 400, "depth": 400, "age": 0.15})");
  std::vector<float> soil = eroded.land.terrain.soil.values;
  std::ranges::sort(soil);
  EXPECT_GT(40 - soil[soil.size() / 10], 1.5F * (40 - soil[soil.size() * 9 / 10]));
  EXPECT_LT(soil.back(), 40);
}

TEST(Hoodoos, ErosionRateSetsThePaceOfTheSidesAndNotOfTheRain) {
  const Eroded eroded(Plateau(R"("erosion_rate": 0, "caprock": 0)"));
  EXPECT_LT(eroded.Middle().top(), Eroded(Plateau(R"("rain": 0)")).Middle().top() - 1);
  EXPECT_GT(eroded.Middle().Reach(0, 12), eroded.Middle().block().sides[0].distance);
}

}  // namespace
}  // namespace lithogen::hoodoos
