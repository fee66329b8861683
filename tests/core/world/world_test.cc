#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "core/geometry/ray_caster.h"
#include "core/world/ground_tile.h"
#include "core/world/rock_tile.h"
#include "core/world/stand_ins.h"
#include "core/world/tiles.h"
#include "tests/fixtures/requests.h"

namespace lithogen::world {
namespace {

using Json = nlohmann::json;

std::string Fields(const std::string& more = "", const std::string& parameters = "") {
  return R"("parameters": {"size": 4000, "relief": 500, "resolution": 129, "voxel_scale": 3)" +
         parameters + "}" + more;
}

std::shared_ptr<const World> WorldOf(const std::string& fields) {
  return World::Parse(SceneOf("world", fields).documents.at(kWorldFile)).value();
}

int Count(const World& world, Parcel::Kind kind) {
  return static_cast<int>(std::ranges::count(world.parcels, kind, &Parcel::kind));
}

// Returns a tileset's bounding box in the world's frame.
Box BoxOf(const Json& node) {
  const std::vector<float> b = node["boundingVolume"]["box"];
  const Vec3 middle = {b[0], b[2], -b[1]}, half = {b[3], b[11], b[7]};
  return {middle - half, middle + half};
}

class Desert : public testing::Test {
 protected:
  int FirstOf(Parcel::Kind kind) const {
    const auto& all = world_->parcels;
    return static_cast<int>(std::ranges::find(all, kind, &Parcel::kind) - all.begin());
  }
  std::string Tile(const std::string& path) const {
    return MakeTile(workshop_, Address::Of(*world_, path).value(), Context()).value();
  }

  // Follows every branch that lies over `place`, and returns the smallest geometric error that it
  // reaches.
  float Descend(const Json& node, const Box& parent, float max_error, Vec3 place) {
    const Box box = BoxOf(node);
    const float error = node["geometricError"];
    EXPECT_TRUE(parent.Grown(1e-3F).Contains(box.low) && parent.Grown(1e-3F).Contains(box.high))
        << node.value("content", Json());
    EXPECT_LE(error, max_error);
    EXPECT_TRUE(node.value("children", Json::array()).is_array());
    if (!box.Contains(place + kUp * box.Center().y)) return error;
    std::string path = node.contains("content") ? node["content"]["uri"] : "";
    path.erase(0, path.find_first_not_of("./"));
    if (path.ends_with(".json")) return Descend(Json::parse(Tile(path))["root"], box, error, place);
    if (!path.empty() && (!path.starts_with("rock") || path.starts_with("rock/0")))
      ExpectWithin(path, box);
    float least = error;
    for (const Json& child : node.value("children", Json::array()))
      least = std::min(least, Descend(child, box, error, place));
    return least;
  }

  void ExpectWithin(const std::string& path, const Box& box) {
    const Address tile = Address::Of(*world_, path).value();
    const bool rock = tile.kind == Address::kRock;
    const Mesh mesh = rock              ? workshop_.RockOf(tile.x, 0, Context())->outcrop.mesh
                      : tile.is_group() ? *MakeStandIns(workshop_, tile, Context()).parts.at(0).mesh
                                        : GroundMesh(tile);
    const Vec3 shift = rock ? MiddleOf(world_->parcels[tile.x]) : Vec3{};
    const auto outside = [&](Vec3 p) { return !box.Grown(1e-3F).Contains(p + shift); };
    EXPECT_EQ(std::ranges::count_if(mesh.positions, outside), 0) << path;
  }

  // In the world's frame.
  Mesh GroundMesh(const Address& tile) const {
    Origin origin;
    const Asset model = MakeGroundTile(workshop_, tile, origin, Context());
    Mesh mesh = model.parts.empty() ? Mesh() : *model.parts[0].mesh;
    for (Vec3& p : mesh.positions) {
      for (int axis = 0; axis < 3; ++axis) p[axis] += static_cast<float>(origin[axis]);
    }
    return mesh;
  }

  const std::shared_ptr<const World> world_ = WorldOf(Fields());
  LruCache cache_{size_t{1} << 30, Workshop::kMaxCacheEntries};
  const Workshop workshop_{world_, "desert", cache_};
};

TEST_F(Desert, HasAllFiveKindsOfLandmark) {
  std::set<std::string> kinds;
  for (const Json& landmark :
       Json::parse(SceneOf("world", Fields()).documents.at("landmarks.json"))) {
    kinds.insert(landmark["kind"].get<std::string>());
    const std::vector<float> eye = landmark["view"]["eye"];
    EXPECT_NEAR(eye[1] - world_->ground.Height({eye[0], 0, eye[2]}), 2.2, 0.6);
    if (landmark["kind"] == "fan") {
      EXPECT_LT(world_->ground.DistanceIntoLava({eye[0], 0, eye[2]}), 0);
    }
  }
  EXPECT_EQ(kinds, (std::set<std::string>{"columns", "cracks", "fan", "hoodoos", "speleothems"}));
}

TEST_F(Desert, HoldsEachTileWithinItsParent) {
  const Json root = Json::parse(Tile("tileset.json"))["root"];
  EXPECT_FALSE(root.contains("transform"));
  for (const Parcel::Kind kind : {Parcel::KIND_HOODOOS, Parcel::KIND_CLIFF, Parcel::KIND_CAVE})
    EXPECT_EQ(Descend(root, BoxOf(root), kInfinity, MiddleOf(world_->parcels.at(FirstOf(kind)))),
              0);
}

TEST_F(Desert, HasGroundTilesThatAgreeOnTheirBorders) {
  for (const auto& [level, x, y] :
       {std::tuple(3, 3, 2), std::tuple(8, 100, 40), std::tuple(12, 2000, 700)}) {
    Origin west_origin, east_origin;
    const Asset west = MakeGroundTile(workshop_, {Address::kGround, level, x, y}, west_origin,
                                      Context()),
                east = MakeGroundTile(workshop_, {Address::kGround, level, x + 1, y}, east_origin,
                                      Context());
    const Mesh left = GroundMesh({Address::kGround, level, x, y}),
               coarse = GroundMesh({Address::kGround, level - 1, x / 2, y / 2});
    for (size_t row = 0; row <= 64; ++row) {
      const size_t last = 65 * row + 64, first = 65 * row;
      EXPECT_NEAR(west.parts[0].mesh->positions[last].y + west_origin[1],
                  east.parts[0].mesh->positions[first].y + east_origin[1], 1e-4);
      EXPECT_LT(Length(west.parts[0].primitives[0].shading->normals[last] -
                       east.parts[0].primitives[0].shading->normals[first]),
                0.01);
      const Vec3 parent = coarse.positions[65 * (y % 2 * 32 + row / 2) + size_t{32} * (x % 2 + 1)];
      EXPECT_LT(row % 2 == 0 ? Length(parent - left.positions[last]) : 0, 1e-3);
    }
    double step = 0;
    for (size_t row = 0; row < kTileTexels; ++row) {
      step +=
          std::abs(west.materials[0].maps->color.bytes[3 * (kTileTexels * row + kTileTexels - 1)] -
                   east.materials[0].maps->color.bytes[3 * row * kTileTexels]);
    }
    EXPECT_LT(step / kTileTexels, 1) << "of 255, at level " << level;
  }
}

TEST_F(Desert, HasRockTilesThatKeepTheirEdges) {
  const int parcel = FirstOf(Parcel::KIND_HOODOOS);
  const auto open_edges = [&](int level, int first, int count) {
    std::set<std::array<float, 6>> open;
    for (int index = first; index < first + count; ++index) {
      const Asset model =
          MakeRockTile(workshop_, {Address::kRock, level, parcel, index}, Context());
      const Mesh& mesh = *model.parts.at(0).mesh;
      for (size_t corner = 0; corner < 3 * mesh.triangles.size(); ++corner) {
        const Vec3 a = mesh.positions[mesh.triangles[corner / 3][corner % 3]],
                   b = mesh.positions[mesh.triangles[corner / 3][(corner + 1) % 3]];
        if (open.erase({b.x, b.y, b.z, a.x, a.y, a.z}) == 0)
          open.insert({a.x, a.y, a.z, b.x, b.y, b.z});
      }
    }
    return open;
  };
  const auto parent = open_edges(1, 2, 1), children = open_edges(2, 8, 4);
  ASSERT_GT(parent.size(), 100);
  EXPECT_GT(
      std::ranges::count_if(children, [&](const auto& edge) { return parent.contains(edge); }),
      0.98 * children.size());
}

TEST_F(Desert, HasStandInsThatCoverWhatTheRockCovers) {
  for (const Parcel::Kind kind : {Parcel::KIND_HOODOOS, Parcel::KIND_CLIFF}) {
    const Parcel& first = world_->parcels[FirstOf(kind) + 3];
    const Address group = GroupOf(*world_, first, TraitsOf(first).groups - 1);
    Mesh rock;
    for (int i = 0; i < std::ssize(world_->parcels); ++i) {
      if (GroupOf(*world_, world_->parcels[i], group.level) != group) continue;
      Mesh own = workshop_.RockOf(i, 0, Context())->outcrop.mesh;
      for (Vec3& p : own.positions) p += MiddleOf(world_->parcels[i]);
      Append(own, rock);
    }
    const Asset model = MakeStandIns(workshop_, group, Context());
    const Mesh& stand_in = *model.parts.at(0).mesh;
    EXPECT_LT(stand_in.triangles.size(), rock.triangles.size() / 10);
    const RayCaster real(rock, Context()), far(stand_in, Context());
    const Box box = Bounds(rock);
    const Vec3 way = Normalize({1, -0.5F, 0.6F});
    Random random(1);
    double both = 0, either = 0;
    for (int i = 0; i < 4000; ++i) {
      const Vec3 from = random.InBox(box) - way * 400;
      const auto a = real.Cast(from, way), b = far.Cast(from, way);
      both += a && b ? 1 : 0;
      either += a || b ? 1 : 0;
    }
    EXPECT_GT(both / either, 0.7) << kind;
  }
}

TEST_F(Desert, HasColumnsAlongEveryEdgeOfLava) {
  Random random(1);
  int tried = 0;
  for (int i = 0; i < 2'000'000; ++i) {
    const Vec3 p = random.InBox({{-1900, 0, -1900}, {1900, 0, 1900}});
    if (std::abs(world_->ground.DistanceIntoLava(p) + 1) > 0.3F) continue;
    ++tried;
    EXPECT_TRUE(std::ranges::any_of(world_->parcels,
                                    [&](const Parcel& parcel) {
                                      return parcel.kind() == Parcel::KIND_CLIFF &&
                                             Length(MiddleOf(parcel) - p) < 15;
                                    }))
        << p.x << ", " << p.z;
  }
  EXPECT_GT(tried, 200);
}

TEST_F(Desert, ShowsNoGapAroundTheMouthOfACave) {
  const int index = FirstOf(Parcel::KIND_CAVE);
  const Parcel& cave = world_->parcels[index];
  const auto rock = workshop_.RockOf(index, 0, Context());
  Mesh all = rock->outcrop.mesh;
  for (Vec3& p : all.positions) p += MiddleOf(cave);
  const int level = LastLevel(*world_) - 5;
  const Int3 middle = Floor((MiddleOf(cave) + Splat(world_->side / 2)) / 32);
  for (int i = 0; i < 9; ++i)
    Append(GroundMesh({Address::kGround, level, middle.x + i % 3 - 1, middle.z + i / 3 - 1}), all);
  const RayCaster caster(all, Context());
  const Vec3 floor = kUp * rock->outcrop.level, eye = InWorld(cave, {-19, 5, 0}) + floor;
  Random random(1);
  int gaps = 0, inside = 0;
  for (int i = 0; i < 5000; ++i) {
    const Vec3 way =
        Normalize(InWorld(cave, random.InBox({{-10, 0, -6}, {-10, 5, 6}})) + floor - eye);
    const auto hit = caster.Cast(eye, way);
    if (!hit || Dot(all.AreaNormal(all.triangles[hit->triangle]), way) > 0) ++gaps;
    if (hit && rock->outcrop.IsHollow(cave, eye + way * (hit->distance - 0.3F)) &&
        InParcel(cave, eye + way * hit->distance).x > -10)
      ++inside;
  }
  EXPECT_LT(gaps, 10);
  EXPECT_GT(inside, 200);
}

TEST_F(Desert, HasTilesThatDependOnNothingMadeBefore) {
  std::vector<std::string> paths = {"ground/9/200/100.glb", "ground/2/1/1.glb"};
  for (const Parcel::Kind kind : {Parcel::KIND_HOODOOS, Parcel::KIND_CLIFF}) {
    for (const int next : {0, 1})
      paths.push_back(absl::StrCat("rock/2/", FirstOf(kind) + next, "/5.glb"));
    paths.push_back(GroupOf(*world_, world_->parcels[FirstOf(kind)], 1).Path());
  }
  std::map<std::string, std::string> forward;
  for (const std::string& path : paths) forward[path] = Tile(path);
  LruCache bare(1, Workshop::kMaxCacheEntries);
  for (auto path = paths.rbegin(); path != paths.rend(); ++path) {
    const auto again =
        MakeTile(Workshop(world_, "bare", bare), Address::Of(*world_, *path).value(), Context());
    EXPECT_TRUE(*again == forward[*path] && again->size() > 10000) << *path;
  }
}

TEST_F(Desert, HasNoFileOutsideItself) {
  for (const char* path :
       {"", "ground/0/1/0.glb", "ground/13/0/0.glb", "ground/1/0/0.json", "ground/00/0/0.glb",
        "ground/-1/0/0.glb", "ground/99/0/0.glb", "rock/0/99999/0.glb", "rock/1/0/4.glb",
        "rock/9/0/0.glb", "district/0/99/99.json", "terrain.json", "terrain/0/0/0.png",
        "../tileset.json", "hoodoos/0/99/99.glb", "cliffs/40/0/0.glb"})
    EXPECT_FALSE(Address::Of(*world_, path)) << path;
}

TEST(World, HasRockWhereItsSharesOrItsMasksSay) {
  const auto bare = WorldOf(Fields("", R"(, "hoodoos": 0, "columns": 0, "caves": 0, "mud": 0)"));
  EXPECT_EQ(bare->parcels.size(), 0);
  EXPECT_EQ(std::ranges::count(bare->ground.land().units, kCrackedMud), 0);
  const std::string south_east =
      Upload(65, 1, [](Vec3 p) { return p.x > 16 && p.z > 16 ? 1.0F : 0.0F; });
  const auto masked =
      WorldOf(Fields(R"(, "masks": [{"name": "hoodoos", "input": )" + south_east + "}]"));
  EXPECT_GT(Count(*masked, Parcel::KIND_HOODOOS), 20);
  for (const Parcel& parcel : masked->parcels)
    EXPECT_TRUE(parcel.kind() != Parcel::KIND_HOODOOS || std::min(parcel.x(), parcel.z()) > 950);
}

TEST(World, HasCliffsAndCausewaysAlongACoast) {
  const auto coast = WorldOf(Fields(R"(, "preset": "coast")"));
  EXPECT_GT(Count(*coast, Parcel::KIND_CLIFF), 20);
  EXPECT_GT(Count(*coast, Parcel::KIND_CAUSEWAY), 20);
  for (const Parcel& parcel : coast->parcels) {
    float lowest = kInfinity;
    for (int i = 0; i < 64; ++i) {
      const Vec3 near =
          MiddleOf(parcel) + Compass(47.0F * static_cast<float>(i)) * static_cast<float>(i);
      lowest = std::min(lowest, coast->ground.land().heights.Sample(near));
    }
    EXPECT_LT(lowest, 1) << parcel.x() << ", " << parcel.z();
  }
}

TEST(World, GivesARegionWithItsRock) {
  const auto world = WorldOf(Fields());
  const Parcel& parcel = world->parcels.at(0);
  const Scene scene =
      SceneOf("world", Fields("", absl::StrCat(R"(, "region_size": 90, "region_x": )", parcel.x(),
                                               R"(, "region_z": )", parcel.z())));
  EXPECT_TRUE(scene.documents.at(kWorldFile) ==
              SceneOf("world", Fields()).documents.at(kWorldFile));
  ASSERT_FALSE(scene.details.Get(Context()).empty());
  const SparseSdf& field = FieldOf(scene);
  EXPECT_GT(std::ranges::count_if(
                scene.details.Get(Context())[0].positions,
                [&](Vec3 p) { return p.y > world->ground.Height(p) + 5 && field.IsRock(p - kUp); }),
            1000);
  EXPECT_NE(RefusalOf("world", Fields("", R"(, "region_size": 90, "region_x": 1990)"))
                .find("off the world"),
            std::string::npos);
}

TEST(World, LiesWhereItsUtmZoneSays) {
  // PROJ gives these.
  const Anchor anchor = AnchorOf({32612, 290000, 4870000}, 2985, 2985).value_or(Anchor());
  EXPECT_NEAR(anchor.latitude(), 43.9271520, 2e-6);
  EXPECT_NEAR(anchor.longitude(), -113.5788807, 2e-6);
  EXPECT_NEAR(anchor.azimuth(), -1.7897, 2e-3);
  EXPECT_FALSE(AnchorOf({27700, 0, 0}, 0, 0));
}

}  // namespace
}  // namespace lithogen::world
