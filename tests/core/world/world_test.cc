#include <filesystem>
#include <fstream>

#include "core/geometry/mesh_validation.h"
#include "tests/core/world/worlds.h"

namespace lithogen::world {
namespace {

// The levels of the stratigraphy at the nodes for which `holds`, sorted.
template <typename Holds>
std::vector<float> LevelsWhere(const Ground& ground, const Holds& holds) {
  std::vector<float> levels;
  const Land& land = ground.land();
  for (size_t node = 0; node < land.units.size(); ++node) {
    if (holds(node))
      levels.push_back(land.heights.values[node] +
                       ground.rock().strata->Lift(land.PositionOf(node)));
  }
  std::ranges::sort(levels);
  return levels;
}

// How high the rock of one kind stands over the ground near `place`.
float TallestNear(const OpenWorld& world, Address::Kind kind, Vec3 place, float reach) {
  float tallest = 0;
  for (const Vec3 p : world.MeshOf(world.TilesNear(kind, 64, place, reach)).positions) {
    if (Length((p - place) * kPlan) < reach)
      tallest = std::max(tallest, p.y - world.ground().Height(p));
  }
  return tallest;
}

TEST(World, HasAllFiveKindsOfLandmark) {
  const OpenWorld desert(SceneOf("world", SmallWorld()));
  std::set<std::string> kinds;
  for (const nlohmann::json& landmark : desert.landmarks) {
    kinds.insert(landmark["kind"].get<std::string>());
    const Vec3 eye = OpenWorld::PointOf(landmark["view"]["eye"]);
    EXPECT_NEAR(eye.y - desert.ground().Height(eye), 2.2, 0.6);
  }
  EXPECT_EQ(kinds, (std::set<std::string>{"columns", "cracks", "fan", "hoodoos", "speleothems"}));
  EXPECT_GT(TallestNear(desert, Address::kHoodoos, desert.FirstOf("hoodoos"), 15), 10);
  EXPECT_GT(TallestNear(desert, Address::kColumns, desert.FirstOf("columns"), 4), 4);
}

TEST(World, ExposesItsUnitsInStratigraphicOrder) {
  const std::string peak = Upload(129, 20, [](Vec3 p) { return 900 - 0.55F * Length(p); });
  const OpenWorld own(
      SceneOf("world", SmallWorld(R"(, "preset": "coast", "terrain": )" + peak,
                                  R"(, "hoodoos": 0.2, "caves": 0.3, "columns": 0)")));
  const Land& land = own.ground().land();
  const auto beds = LevelsWhere(own.ground(),
                                [&](size_t node) { return land.units[node] == kBedded; }),
             limestone = LevelsWhere(own.ground(),
                                     [&](size_t node) { return land.units[node] == kLimestone; }),
             rims =
                 LevelsWhere(own.ground(), [&](size_t node) { return land.rims.values[node] > 0; });
  ASSERT_GT(rims.size(), 100);
  EXPECT_LE(beds.back(), limestone.front() + 0.01);
  EXPECT_NEAR(static_cast<double>(beds.size()) / static_cast<double>(limestone.size()), 0.2 / 0.3,
              0.03);
  EXPECT_NEAR(rims.back(), beds.back(), 3);
  EXPECT_LT(rims.back() - rims.front(), 81);
  EXPECT_FALSE(own.world().caves.empty());
  for (const Cave& cave : own.world().caves)
    EXPECT_GT(cave.origin().y + own.ground().rock().strata->Lift(cave.origin()),
              limestone.front() - 60);
  // The user's ground keeps its heights, and the beds dip and are faulted.
  EXPECT_NEAR(own.ground().Height({300, 0, 400}), 625, 5);
  float step = 0;
  const Stratigraphy& strata = *own.ground().rock().strata;
  for (int degrees = 0; degrees < 360; ++degrees) {
    const auto lift = [&](int more) {
      return strata.Lift(Compass(static_cast<float>(degrees + more)) * 1500);
    };
    step = std::max(step, std::abs(lift(1) - lift(0)));
  }
  EXPECT_GT(step, 10);
  EXPECT_GT(Length(strata.dip()), 0.02);
}

TEST(World, KeepsHoodoosOffItsSummitsEvenIfAllIsBedded) {
  const OpenWorld own(SceneOf("world", SmallWorld("", R"(, "hoodoos": 1)")));
  const Land& land = own.ground().land();
  const auto rims =
                 LevelsWhere(own.ground(), [&](size_t node) { return land.rims.values[node] > 0; }),
             beds = LevelsWhere(own.ground(),
                                [&](size_t node) { return land.units[node] == kBedded; });
  EXPECT_LT(rims.size(), beds.size() / 2);
  EXPECT_LT(rims.back(), beds.back() - 30);
}

TEST(World, LetsLavaFlowDownhillOverItsShare) {
  const auto lava_nodes = [](const char* share) {
    return std::ranges::count(
        OpenWorld(SceneOf("world", SmallWorld("", std::string(R"(, "columns": )") + share)))
            .ground()
            .land()
            .units,
        kLava);
  };
  EXPECT_EQ(lava_nodes("0"), 0);
  EXPECT_GT(lava_nodes("0.3"), 2 * lava_nodes("0.08"));
  // On a slope to the south, a flow is longer than it is wide.
  const std::string slope = Upload(129, 30, [](Vec3 p) { return 300 - 0.06F * p.z; });
  const OpenWorld own(SceneOf(
      "world", SmallWorld(R"(, "preset": "coast", "terrain": )" + slope, R"(, "columns": 0.03)")));
  const Land& land = own.ground().land();
  int across = 0, along = 0;
  for (size_t node = land.heights.columns; node < land.units.size(); ++node) {
    across += (land.units[node] == kLava) != (land.units[node - 1] == kLava) ? 1 : 0;
    along +=
        (land.units[node] == kLava) != (land.units[node - land.heights.columns] == kLava) ? 1 : 0;
  }
  EXPECT_GT(across, 2 * along);
}

TEST(World, HasRockWhereItsSharesSay) {
  const OpenWorld bare(
      SceneOf("world", SmallWorld("", R"(, "hoodoos": 0, "columns": 0, "caves": 0, "mud": 0)")));
  for (const nlohmann::json& landmark : bare.landmarks) EXPECT_EQ(landmark["kind"], "fan");
  EXPECT_EQ(std::ranges::max(bare.ground().land().rims.values), 0);
  EXPECT_EQ(std::ranges::count(bare.ground().land().units, kCrackedMud), 0);
}

TEST(World, KeepsRockWithinItsMask) {
  // White from 1000 to 1500 m east and south.
  const std::string square = Upload(401, 10, [](Vec3 p) {
    return MaxComponent(Abs(p - Vec3{1250, 0, 1250})) < 250 ? 1.0F : 0.0F;
  });
  for (const auto& [name, kind] :
       {std::pair("hoodoos", Address::kHoodoos), {"columns", Address::kColumns}}) {
    const OpenWorld own(
        SceneOf("world", SmallWorld(absl::StrCat(R"(, "masks": [{"name": ")", name,
                                                 R"(", "input": )", square, "}]"))));
    Box rock;
    for (const Vec3 place : {Vec3{1000, 0, 1250}, Vec3{1500, 0, 1500}}) {
      for (const Vec3 p : own.MeshOf(own.TilesNear(kind, 64, place, 90)).positions) {
        if (p.y > own.ground().Height(p) + 2) rock.Add(p);
      }
    }
    EXPECT_TRUE(rock.low.x > 1000 && rock.low.x < 1080 && rock.high.z < 1500 && rock.high.z > 1420)
        << name << " " << rock.low.x << " " << rock.high.z;
  }
}

TEST(World, HasCliffsAndCausewaysAlongACoast) {
  const OpenWorld coast(SceneOf("world", SmallWorld(R"(, "preset": "coast")")));
  std::set<bool> tall;
  for (const nlohmann::json& landmark : coast.landmarks)
    tall.insert(TallestNear(coast, Address::kColumns, OpenWorld::PointOf(landmark["position"]), 3) >
                6);
  EXPECT_EQ(tall.size(), 2);
}

TEST(World, OfAnEarlierModelHasItsGroundAndRockWhereItsParcelsWere) {
  std::ifstream file(std::filesystem::path(LITHOGEN_FIXTURES) / "worlds/model_1.binpb",
                     std::ios::binary);
  const std::string bytes(std::istreambuf_iterator<char>(file), {});
  v1::WorldData data;
  ASSERT_TRUE(data.ParseFromString(bytes));
  const OpenWorld old(World::Parse(bytes).value());
  const Land& land = old.ground().land();
  double error = 0;
  for (int node = 0; node < data.heights_size(); ++node) {
    if (data.lava(node) < -30)
      error += std::abs(old.ground().Height(land.PositionOf(node)) - data.heights(node)) /
               data.heights_size();
  }
  EXPECT_LT(error, 0.5);
  using Parcel = v1::WorldData::Parcel;
  std::map<Parcel::Kind, int> checked;
  for (const Parcel& parcel : data.parcels()) {
    if (++checked[parcel.kind()] > 2) continue;
    const Vec3 place = {parcel.x(), 0, parcel.z()};
    if (parcel.kind() == Parcel::KIND_CAVE) {
      EXPECT_GT(old.MeshOf(old.TilesNear(Address::kCave, 20, place)).triangles.size(), 500);
    } else {
      EXPECT_GT(
          TallestNear(old,
                      parcel.kind() == Parcel::KIND_HOODOOS ? Address::kHoodoos : Address::kColumns,
                      place, 12),
          4)
          << parcel.kind();
    }
  }
  EXPECT_GE(checked.size(), 2);
}

std::string RegionAt(Vec3 place, int size, const std::string& more = "") {
  return SmallWorld(more, absl::StrCat(R"(, "region_size": )", size, R"(, "region_x": )", place.x,
                                       R"(, "region_z": )", place.z));
}

TEST(WorldRegion, IsOneSolidWithItsRock) {
  const Scene whole = SceneOf("world", SmallWorld());
  const OpenWorld desert(whole);
  for (const char* kind : {"hoodoos", "columns", "speleothems"}) {
    const Scene scene = SceneOf("world", RegionAt(desert.FirstOf(kind), 80));
    EXPECT_TRUE(scene.documents.at(kWorldFile) == whole.documents.at(kWorldFile));
    const Mesh& mesh = lithogen::MeshOf(scene);
    EXPECT_GT(Volume(mesh), 80 * 80);
    const auto stands_out = [&](Vec3 p) {
      return p.y > desert.ground().Height(p) + 2 && FieldOf(scene).IsRock(p - kUp / 2);
    };
    EXPECT_GT(std::ranges::count_if(mesh.positions, stands_out), 500) << kind;
  }
  EXPECT_NE(RefusalOf("world", RegionAt({1990, 0, 0}, 90)).find("off the world"),
            std::string::npos);
}

TEST(WorldRegion, KeepsItsRockUnderATriangleCap) {
  const OpenWorld desert(SceneOf("world", SmallWorld()));
  const v1::Report report = ReportOf(
      "world",
      RegionAt(desert.FirstOf("hoodoos"), 100,
               R"(, "outputs": ["mesh.ply"], "output_options": {"max_triangles": 30000})"));
  EXPECT_NEAR(report.statistics().fields().at("triangles").number_value(), 29000, 1000);
}

TEST(WorldRegion, MayBeTheWholeTerrainForAGameOrTheWeb) {
  const std::string hill = Upload(65, 5, [](Vec3 p) { return 120 - 0.45F * Length(p); });
  for (const auto& [purpose, file] : {std::pair("game", "collision.glb"), {"web", "web.glb"}}) {
    const auto files = FilesOf(
        "world",
        absl::StrCat(
            R"("preset": "coast", "terrain": )", hill,
            R"(, "parameters": {"resolution": 65, "region_size": 1000, "hoodoos": 0.4, "columns": 0, "voxel_scale": 3}, "output_options": {"purpose": ")",
            purpose,
            R"(", "texture_size": 256, "max_triangles": 8000, "preview_width": 64, "preview_height": 40})"));
    EXPECT_GT(files.at(file).size(), 20000);
  }
}

TEST(WorldOnEarth, LiesWhereItsCoordinateSystemSays) {
  const Anchor utm = AnchorOf({32612, 290000, 4870000}, 2985, 2985).value_or(Anchor());
  EXPECT_NEAR(utm.latitude(), 43.9271520, 2e-6);
  EXPECT_NEAR(utm.longitude(), -113.5788807, 2e-6);
  EXPECT_NEAR(utm.azimuth(), -1.7897, 2e-3);
  // The scale factor of UTM is 0.9996 on the central meridian.
  EXPECT_NEAR(AnchorOf({32612, 500000, 4870000}, 0, 0).value_or(Anchor()).scale(), 1 / 0.9996,
              2e-6);
  // The British grid, NAD83(2011), GDA2020, SIRGAS 2000, and a grid whose northing comes first.
  for (const auto& [place, latitude, longitude] :
       {std::tuple(Place{27700, 400000, -100000}, 49.0, -2.0),
        {{6341, 500000, 0}, 0, -111},
        {{7855, 500000, 1e7}, 0, 147},
        {{31983, 500000, 1e7}, 0, -45},
        {{2193, 1600000, 1e7}, 0, 173}}) {
    const Anchor anchor = AnchorOf(place, 0, 0).value_or(Anchor());
    EXPECT_NEAR(anchor.latitude(), latitude, 2e-3) << place.epsg;
    EXPECT_NEAR(anchor.longitude(), longitude, 2e-3) << place.epsg;
  }
  EXPECT_FALSE(AnchorOf({1, 0, 0}, 0, 0));
}

TEST(WorldOnEarth, StandsOnTheGeoid) {
  const std::optional<double> utah = GeoidHeight(37.6, -112.2);
  if (!utah) GTEST_SKIP() << "PROJ has no EGM96 grid";
  EXPECT_NEAR(*utah, -21, 1.5);
  const OpenWorld own(
      SceneOf("world", SmallWorld("", R"(, "on_earth": true, "latitude": 0, "longitude": 0)")));
  EXPECT_NEAR(nlohmann::json::parse(own.Tile({}))["root"]["transform"][12].get<double>(),
              6378137 + 17.16, 0.1);
}

TEST(WorldOnEarth, HasMapTilesOnBothSidesOfTheAntimeridian) {
  v1::WorldData data;
  ASSERT_TRUE(data.ParseFromString(SceneOf("world", SmallWorld()).documents.at(kWorldFile)));
  data.mutable_anchor()->set_longitude(179.999);
  const OpenWorld own(World::Parse(data.SerializeAsString()).value());
  const auto size = [&](const char* path) {
    return own.Tile(Address::Of(own.world(), path).value()).size();
  };
  EXPECT_GT(size("terrain/14/0/8191.png"), 20000);
  EXPECT_GT(size("terrain/14/16383/8191.png"), 20000);
  EXPECT_GT(size("color/14/0/8191.jpg"), 3000);
  EXPECT_LT(size("color/14/8000/8191.png"), 2000);
}

}  // namespace
}  // namespace lithogen::world
