#include "core/geometry/ray_caster.h"
#include "core/world/scatter_tile.h"
#include "tests/core/world/worlds.h"

namespace lithogen::world {
namespace {

using Json = nlohmann::json;

// Returns a tileset's bounding box in the world's frame.
Box BoxOf(const Json& node) {
  const std::vector<float> b = node["boundingVolume"]["box"];
  const Vec3 middle = {b[0], b[2], -b[1]}, half = {b[3], b[11], b[7]};
  return {middle - half, middle + half};
}

// The height of the highest surface at `p`, or nothing.
std::optional<float> TopAt(const RayCaster& caster, Vec3 p) {
  const auto hit = caster.Cast({p.x, 2000, p.z}, -kUp);
  return hit ? std::optional(2000 - hit->distance) : std::nullopt;
}

class Tiles : public testing::Test, protected OpenWorld {
 protected:
  Tiles() : OpenWorld(SceneOf("world", SmallWorld())) {}

  // Follows every branch that lies over `place`, and collects the kinds and errors that it reaches.
  void Descend(const Json& node, const Box& parent, float max_error, Vec3 place,
               std::map<Address::Kind, float>& least) {
    const Box box = BoxOf(node);
    const float error = node["geometricError"];
    EXPECT_TRUE(parent.Grown(1e-3F).Contains(box.low) && parent.Grown(1e-3F).Contains(box.high))
        << node.value("content", Json());
    EXPECT_LE(error, max_error);
    if (PlanDistance(box, place) > 0) return;
    if (node.contains("content")) {
      const std::string uri = node["content"]["uri"];
      const Address address = Address::Of(world(), uri.substr(uri.find_first_not_of("./"))).value();
      if (address.is_tileset)
        return Descend(Json::parse(Tile(address))["root"], box, error, place, least);
      least[address.kind] =
          std::min(least.try_emplace(address.kind, kInfinity).first->second, error);
    }
    for (const Json& child : node.value("children", Json::array()))
      Descend(child, box, error, place, least);
  }

  Mesh AllAround(Address::Kind kind, float side, Vec3 place, float reach) const {
    Mesh all = MeshOf(TilesNear(Address::kGround, side, place, reach));
    if (kind != Address::kGround) Append(MeshOf(TilesNear(kind, side, place, reach)), all);
    return all;
  }
};

TEST_F(Tiles, NestDownToEachKindOfRock) {
  const Json root = Json::parse(Tile({}))["root"];
  EXPECT_FALSE(root.contains("transform"));
  for (const auto& [name, kind] : {std::pair("hoodoos", Address::kHoodoos),
                                   {"columns", Address::kColumns},
                                   {"cracks", Address::kMud},
                                   {"speleothems", Address::kCave}}) {
    std::map<Address::Kind, float> least;
    Descend(root, BoxOf(root), kInfinity, FirstOf(name), least);
    for (const Address::Kind reached : {Address::kGround, Address::kScatter, kind})
      EXPECT_TRUE(least.contains(reached) && least[reached] == 0) << name << " " << reached;
  }
}

TEST_F(Tiles, LieWithinTheirBoxes) {
  for (const auto& [name, kind, side] : {std::tuple("hoodoos", Address::kGround, 512.0F),
                                         {"hoodoos", Address::kGround, 16},
                                         {"hoodoos", Address::kHoodoos, 256},
                                         {"hoodoos", Address::kHoodoos, 16},
                                         {"columns", Address::kGround, 128},
                                         {"columns", Address::kGround, 8},
                                         {"columns", Address::kColumns, 64},
                                         {"columns", Address::kColumns, 4},
                                         {"cracks", Address::kMud, 4},
                                         {"speleothems", Address::kCave, 40},
                                         {"speleothems", Address::kCave, 10}}) {
    size_t vertices = 0;
    for (const TileNode& tile : TilesNear(kind, side, FirstOf(name))) {
      const Mesh mesh = MeshOf({tile});
      vertices += mesh.positions.size();
      // A skirt may hang a voxel or two under the ground.
      const auto box = tile.box.Grown(side / 50);
      EXPECT_EQ(std::ranges::count_if(mesh.positions, [&](Vec3 p) { return !box.Contains(p); }), 0)
          << tile.address.Path();
    }
    EXPECT_GT(vertices, 200) << name << " " << side;
  }
}

TEST_F(Tiles, OfGroundAgreeOnTheirBorders) {
  for (const auto& [level, x, z] :
       {std::tuple(3, 3, 2), std::tuple(8, 100, 40), std::tuple(12, 2000, 700)}) {
    const Address west = {Address::kGround, level, x, 0, z},
                  east = {Address::kGround, level, x + 1, 0, z};
    const auto border = [&](const Address& tile) {
      std::map<float, float> heights;
      for (const Vec3 p : MeshOf({{tile, {}}}).positions) {
        if (p.x == CellOf(world(), east).low.x)
          heights[p.z] = std::max(heights.try_emplace(p.z, -kInfinity).first->second, p.y);
      }
      return heights;
    };
    const auto left = border(west), right = border(east);
    ASSERT_EQ(left.size(), 65);
    for (const auto& [place, height] : left) EXPECT_NEAR(right.at(place), height, 1e-3);
    Origin origin;
    const Image left_map = MakeGroundTile(models, west, origin, Context()).materials[0].maps->color,
                right_map =
                    MakeGroundTile(models, east, origin, Context()).materials[0].maps->color;
    double step = 0;
    for (size_t row = 0; row < kTileTexels; ++row)
      step += std::abs(left_map.bytes[3 * (kTileTexels * row + kTileTexels - 1)] -
                       right_map.bytes[3 * row * kTileTexels]);
    EXPECT_LT(step / kTileTexels, 1) << "of 255, at level " << level;
  }
}

TEST_F(Tiles, KeepTheOutlineOfTheirRockAtEveryLevel) {
  for (const auto& [name, kind, finest, tolerance] :
       {std::tuple("hoodoos", Address::kHoodoos, 64.0F, 2.5F),
        {"columns", Address::kColumns, 16, 1}}) {
    const Vec3 place = FirstOf(name);
    const float reach = finest / 2;
    const Mesh fine = AllAround(kind, finest, place, 1.5F * reach);
    const RayCaster exact(fine, Context());
    for (const float factor : {2.0F, 4.0F, 8.0F}) {
      const Mesh coarse = AllAround(kind, factor * finest, place, 1.5F * reach);
      const RayCaster rough(coarse, Context());
      Random random(1);
      double bias = 0, relief = 0, coarse_relief = 0;
      constexpr int kRays = 2000;
      for (int i = 0; i < kRays;) {
        const Vec3 p = place + random.InBox({Splat(-reach), Splat(reach)});
        if (kind == Address::kHoodoos && ground().Rim(p) < 0.4F) continue;
        ++i;
        const float top = TopAt(exact, p).value_or(NAN);
        const float coarse_top = TopAt(rough, p).value_or(NAN);
        bias += (coarse_top - top) / kRays;
        relief += std::abs(top - ground().Height(p)) / kRays;
        coarse_relief += std::abs(coarse_top - ground().Height(p)) / kRays;
      }
      EXPECT_LT(std::abs(bias), tolerance) << name << " at " << factor * finest << " m";
      // Bare ground would be within the tolerance of low hoodoos.
      EXPECT_GT(relief, 1) << name;
      EXPECT_GT(coarse_relief, relief / 2) << name << " at " << factor * finest << " m";
    }
  }
}

TEST_F(Tiles, ShowNoGapInTheirRock) {
  // The tiles are small, so the rays cross many borders, of tiles and of models.
  for (const auto& [name, kind, side] :
       {std::tuple("hoodoos", Address::kHoodoos, 32.0F), {"columns", Address::kColumns, 16}}) {
    const Vec3 place = FirstOf(name);
    const Mesh all = AllAround(kind, side, place, 2 * side);
    const RayCaster caster(all, Context());
    Random random(1);
    int gaps = 0;
    for (int i = 0; i < 5000; ++i) {
      const Vec3 way = Normalize(Compass(random.Uniform(0, 360)) * 0.5F - kUp);
      const auto hit = caster.Cast(place + random.InBall() * side * kPlan - way * 45, way);
      gaps += !hit || Dot(all.AreaNormal(all.triangles[hit->triangle]), way) > 0 ? 1 : 0;
    }
    EXPECT_LT(gaps, 50) << name;
  }
}

TEST_F(Tiles, ShowNoGapAroundTheMouthOfACave) {
  const Cave& cave = world().caves.at(0);
  Mesh all = MeshOf(TilesNear(Address::kGround, 32, cave.origin(), 30));
  Append(MeshOf(TilesNear(Address::kCave, 10, cave.origin(), 30)), all);
  const RayCaster caster(all, Context());
  const Vec3 eye = cave.ToWorld(Vec3{-19, 5, 0});
  Random random(1);
  int gaps = 0, inside = 0;
  for (int i = 0; i < 5000; ++i) {
    const Vec3 way = Normalize(cave.ToWorld(random.InBox({{-10, 0, -6}, {-10, 5, 6}})) - eye);
    const auto hit = caster.Cast(eye, way);
    if (!hit || Dot(all.AreaNormal(all.triangles[hit->triangle]), way) > 0) ++gaps;
    if (hit && cave.ToOwn(eye + way * hit->distance).x > -10) ++inside;
  }
  EXPECT_LT(gaps, 50);
  EXPECT_GT(inside, 200);
}

TEST_F(Tiles, HavePlatesOfMudWithCracksBetweenThem) {
  const Vec3 place = FirstOf("cracks");
  const std::vector<TileNode> tiles = TilesNear(Address::kMud, 2, place + Splat(0.1F));
  ASSERT_EQ(tiles.size(), 1);
  const Mesh plates = MeshOf(tiles);
  const RayCaster caster(plates, Context());
  Random random(1);
  int raised = 0;
  for (int i = 0; i < 2000; ++i) {
    const Vec3 p = random.InBox(tiles[0].box);
    raised += TopAt(caster, p).value_or(-kInfinity) > ground().Height(p) + 0.008F ? 1 : 0;
  }
  EXPECT_GT(raised, 1400);
  EXPECT_LT(raised, 1980);
}

TEST_F(Tiles, HaveStonesAndPlantsOnTheGroundAndOcclusion) {
  const Vec3 place = FirstOf("fan");
  std::set<std::string> kinds;
  for (const float side : {32.0F, 16.0F}) {
    for (const TileNode& tile : TilesNear(Address::kScatter, side, place, side)) {
      const Scatter scatter = ListTileInstances(world(), tile.address, Context());
      for (const Instance& instance : scatter.instances) {
        EXPECT_NEAR(instance.position.y, ground().Height(instance.position),
                    0.4 * instance.scale + 0.05);
        EXPECT_TRUE(tile.box.Contains(instance.position));
        kinds.insert(scatter.prototypes.parts[instance.prototype].name.substr(0, 4));
      }
    }
  }
  EXPECT_TRUE(kinds.contains("ston") && kinds.contains("shru") && kinds.contains("tuft"));
  Origin origin;
  const std::vector<TileNode> rock = TilesNear(Address::kHoodoos, 256, FirstOf("hoodoos"));
  const auto [darkest, lightest] =
      std::ranges::minmax(MakeRockTile(models, rock.at(0).address, origin, Context())
                              .materials.at(0)
                              .maps->occlusion.bytes);
  EXPECT_LT(darkest, 110);
  EXPECT_GT(lightest, 220);
}

TEST_F(Tiles, DependOnNothingMadeBefore) {
  std::vector<Address> tiles = {{Address::kGround, 9, 200, 0, 100}, {Address::kGround, 2, 1, 0, 1}};
  for (const auto& [name, kind, side] : {std::tuple("hoodoos", Address::kHoodoos, 128.0F),
                                         {"hoodoos", Address::kHoodoos, 64},
                                         {"columns", Address::kColumns, 32},
                                         {"cracks", Address::kMud, 4},
                                         {"speleothems", Address::kCave, 20},
                                         {"fan", Address::kScatter, 32}}) {
    for (const TileNode& tile : TilesNear(kind, side, FirstOf(name))) tiles.push_back(tile.address);
  }
  std::vector<std::string> forward(tiles.size());
  std::ranges::transform(tiles, forward.begin(), [&](const Address& tile) { return Tile(tile); });
  EXPECT_GE(
      std::ranges::count_if(forward, [](const std::string& bytes) { return bytes.size() > 10000; }),
      8);
  const OpenWorld again(SceneOf("world", SmallWorld()));
  for (size_t i = tiles.size(); i-- > 0;)
    EXPECT_TRUE(again.Tile(tiles[i]) == forward[i]) << tiles[i].Path();
}

TEST_F(Tiles, DoNotExistOutsideTheWorldOrItsVersion) {
  const std::string v = absl::StrCat("v", kModelVersion, "/");
  EXPECT_TRUE(Address::Of(world(), v + "ground/0/0/0/0.glb"));
  for (const char* path :
       {"", "ground/0/1/0/0.glb", "ground/0/0/1/0.glb", "ground/13/0/0/0.glb",
        "ground/00/0/0/0.glb", "ground/-1/0/0/0.glb", "ground/99/0/0/0.glb", "ground/0/0/0.glb",
        "ground/12/9/0/9.json", "hoodoos/0/0/0/0.glb", "hoodoos/5/9/9999/9.glb",
        "cave/0/0/99984/0.glb", "cave/0/0/1/0.glb", "cave/5/0/0/0.glb", "tileset.json",
        "terrain/0/0/0.png", "../tileset.json"})
    EXPECT_FALSE(Address::Of(world(), v + path)) << path;
  for (const char* path : {"ground/0/0/0/0.glb", "v4/ground/0/0/0/0.glb", "terrain.json"})
    EXPECT_FALSE(Address::Of(world(), path)) << path;
}

TEST(SteepTiles, NeverFailAndStayLight) {
  const OpenWorld coast(SceneOf(
      "world",
      R"("preset": "coast", "parameters": {"size": 1000, "relief": 5000, "resolution": 129, "voxel_scale": 0.5})"));
  Random random(1);
  Vec3 place;
  do {
    place = random.InBox(coast.ground().box().Plan());
  } while (std::abs(coast.ground().FlowAt(place).inland - 2) > 0.5F);
  int made = 0;
  for (const float side : {64.0F, 8.0F}) {
    for (const TileNode& tile : coast.TilesNear(Address::kColumns, side, place)) {
      EXPECT_LT(coast.Tile(tile.address).size(), 800'000) << tile.address.Path();
      ++made;
    }
  }
  EXPECT_GE(made, 2);
}

}  // namespace
}  // namespace lithogen::world
