#include <absl/strings/str_cat.h>
#include <gmock/gmock.h>

#include <set>

#include "core/geometry/mesh_validation.h"
#include "core/job/run.h"
#include "core/material/calcite.h"
#include "core/speleothems/bare_cave.h"
#include "core/speleothems/conduits.h"
#include "core/speleothems/drapery.h"
#include "core/speleothems/flowstone.h"
#include "core/speleothems/resolution.h"
#include "tests/fixtures/gltf.h"
#include "tests/fixtures/meshes.h"
#include "tests/fixtures/requests.h"
#include "tests/fixtures/skyline.h"

namespace lithogen::speleothems {
namespace {

std::string Small(const std::string& more = R"("age": 0.5)") {
  return R"("parameters": {"width": 12, "depth": 9, "height": 6, "voxel_size": 0.09, "drip_density": 40, )" +
         more + "}";
}

constexpr float kGrain = 0.036F;

SparseSdf BareCave(const Parameters& p, float voxel) {
  Context context;
  const auto host =
      DissolveCave(p, Calcite({}).beds(), Fractures(p, Random(2)), Random(1), context);
  SparseSdf field(host->bounds, voxel);
  field.Fill(context, host->MakeFiller(field, context));
  return field;
}

// The dripstone of a small cave, before it is fused with the rock.
struct Grown {
  explicit Grown(const std::string& more)
      : parameters(ParametersOf<Parameters>("speleothems", Small(more))) {}

  Parameters parameters;
  Context context;
  Fractures fractures{parameters, Random(2)};
  SparseSdf field = BareCave(parameters, kLatticeGrains* kGrain);
  std::vector<Drip> drips = FindDrips(field, fractures, parameters, Random(3), context);
  Karst karst = {field, kGrain, fractures, drips, parameters};
  Deposits deposits = GrowDripstone(karst, {}, context);
};

TEST(Cave, EveryFormationIsRootedAndEachStalagmiteIsUnderADrip) {
  const Grown cave(R"("pillars": 0)");
  ASSERT_GT(cave.deposits.stalagmites, 10);
  for (const Formation& formation : cave.deposits.formations) {
    ASSERT_TRUE(cave.field.IsRock(formation.root));
    if (formation.sense < 0) continue;
    // Its drip is found anew: a strong one, in the rock overhead, within a stalactite's drift.
    EXPECT_TRUE(std::ranges::any_of(cave.drips, [&](const Drip& drip) {
      return drip.vigour > 0.4F && drip.span.ceiling.y > formation.root.y &&
             Length((drip.span.ceiling - formation.root) * Vec3{1, 0, 1}) < 0.07F * drip.vigour;
    }));
  }
}

TEST(Conduits, AFewBranchingWaysCarryAllTheWaterToTheSpring) {
  const auto p = ParametersOf<Parameters>("speleothems", R"("preset": "system")");
  for (int seed = 0; seed < 5; ++seed) {
    const Network network =
        DissolveConduits(CaveDimensions(p), Fractures(p, Random(seed)), Random(seed), Context());
    std::vector<int> ways(network.junctions.size());
    for (const Conduit& conduit : network.conduits) {
      ++ways[conduit.from];
      ++ways[conduit.to];
    }
    EXPECT_NEAR(network.conduits.back().water, 1, 1e-3);
    // Each crossing began with about four fissures of its own.
    EXPECT_LT(network.conduits.size(), network.junctions.size());
    EXPECT_GE(std::ranges::count_if(ways, [](int count) { return count > 2; }), 5);
    for (size_t i = 0; i < ways.size(); ++i)
      EXPECT_TRUE(network.junctions[i].sink == 0 || ways[i] > 0);
  }
}

// The floor that a person reaches from `start` with 1.8 m of headroom and steps of 0.45 m: its
// area, and the longest walk.
std::pair<float, float> Walk(const SparseSdf& field, Vec3 start) {
  constexpr float kStride = 0.3F, kHeadroom = 1.8F, kStep = 0.45F;
  std::vector<std::pair<Vec3, float>> reached = {{start, 0}};
  std::set<std::array<int, 3>> seen;
  for (size_t i = 0; i < reached.size(); ++i) {
    for (const Vec3 way : {Vec3{1, 0, 0}, Vec3{-1, 0, 0}, Vec3{0, 0, 1}, Vec3{0, 0, -1}}) {
      const Vec3 p = reached[i].first + way * kStride;
      const std::optional<Span> span = SpanAround(field, p + kUp * 1.0F);
      if (!span || !span->floor || span->Height() < kHeadroom ||
          std::abs(*span->floor - p.y) > kStep)
        continue;
      const Int3 cell = Floor((p - start) / kStride + Splat(0.5F));
      if (seen.insert({cell.x, Floor(*span->floor), cell.z}).second)
        reached.push_back({{p.x, *span->floor, p.z}, reached[i].second + kStride});
    }
  }
  return {Square(kStride) * static_cast<float>(reached.size()), reached.back().second};
}

TEST(Cave, ASystemCanBeWalkedFromItsEntrance) {
  for (const int seed : {1, 2}) {
    const Scene scene = SceneOf(
        "speleothems",
        absl::StrCat(R"("preset": "system", "parameters": {"voxel_size": 0.2}, "seed": )", seed));
    const Table& entrance = std::get<Table>(scene.statistics.at("entrance"));
    const Vec3 mouth = {static_cast<float>(entrance.at("x")) + 0.3F,
                        static_cast<float>(entrance.at("y")), static_cast<float>(entrance.at("z"))};
    const auto [area, longest] = Walk(FieldOf(scene), mouth);
    RecordProperty(absl::StrCat("walk_", seed), absl::StrCat(area, " m2, ", longest, " m"));
    EXPECT_GT(NumberOf(scene, "passage_length"), 300);
    EXPECT_GT(area, 700);
    EXPECT_GT(longest, 100);
    EXPECT_GT(NumberOf(scene, "shaft_count"), 3);
  }
}

TEST(Cave, EachSeedHasItsOwnPassages) {
  const auto plan = [](int seed) {
    const Scene scene = SceneOf(
        "speleothems",
        absl::StrCat(R"("preset": "system", "parameters": {"voxel_size": 0.3, "age": 0}, "seed": )",
                     seed));
    std::vector<float> open;
    for (float x = -50; x < 50; ++x) {
      for (float z = -32; z < 32; ++z)
        open.push_back(SpansAt(FieldOf(scene), {x, 0, z}).empty() ? 0 : 1);
    }
    return open;
  };
  EXPECT_LT(Correlation(plan(1), plan(2)), 0.45);
}

TEST(Cave, AmountsFollowTheWaterAndTheAge) {
  const auto scene = [](const std::string& more) {
    return SceneOf("speleothems", R"("seed": 2, "parameters": {"voxel_size": 0.1, )" + more + "}");
  };
  const Scene wet = scene(R"("drip_density": 80)"), dry = scene(R"("drip_density": 2)"),
              young = scene(R"("age": 0.001)");
  for (const char* name :
       {"drapery_count", "flowstone_count", "pool_count", "pillar_count", "stalagmite_count"}) {
    EXPECT_GT(NumberOf(wet, name), 1.5 * NumberOf(dry, name) + 1) << name;
    EXPECT_EQ(NumberOf(young, name), 0) << name;
  }
}

TEST(Cave, RimsAreLevelAndHoldTheirWater) {
  const auto p = ParametersOf<Parameters>(
      "speleothems", R"("parameters": {"width": 12, "depth": 9, "height": 5})");
  Context context;
  SparseSdf field = BareCave(p, kGrain);
  const Vec3 head = {0, *SpansAt(field, {}).at(0).floor, 0};
  const PoolCascade cascade = Pond(field, head, {-1, 0, 0}, 0.4F, kGrain, Random(1), context);
  ASSERT_GT(cascade.pools, 3);
  AddLayer(RimstoneLayer({cascade}, field), field, context);
  int brinks = 0;
  for (int row = 1; row + 1 < cascade.water.rows; ++row) {
    for (int column = 1; column + 1 < cascade.water.columns; ++column) {
      const float level = cascade.water.At(column, row);
      if (std::isinf(level) || cascade.water.At(column + 1, row) >= level) continue;
      // Between this pool and what lies lower, the rock comes up to the water.
      ++brinks;
      const Vec3 under = kUp * (level - field.voxel_size());
      EXPECT_TRUE(field.IsRock(cascade.water.Position(column, row) + under) ||
                  field.IsRock(cascade.water.Position(column + 1, row) + under))
          << level << " " << cascade.top.At(column, row) << " " << cascade.bottom.At(column, row);
    }
  }
  EXPECT_GT(brinks, 30);
}

TEST(Cave, StrongDripsAreFewAndKeepToTheFractures) {
  const Grown cave(R"("pillars": 0)");
  EXPECT_GT(cave.drips[0].vigour, 8 * cave.drips[cave.drips.size() / 2].vigour);
  for (size_t i = 0; i < 20; ++i) {
    const Vec3 p = cave.drips[i].span.ceiling;
    EXPECT_LT(cave.fractures.joints().CellAt(p).JointDistance(), 0.3F);
  }
}

TEST(Cave, OlderPairsFuse) {
  EXPECT_EQ(Grown(R"("pillars": 0, "age": 0.1)").deposits.pillars, 0);
  const Grown old(R"("pillars": 0, "age": 1)");
  const std::vector<Formation>& all = old.deposits.formations;
  int overlapping = 0;
  for (size_t i = 1; i < all.size(); ++i)
    overlapping += all[i].sense > 0 && all[i].Tip().y > all[i - 1].Tip().y;
  EXPECT_GT(old.deposits.pillars, 1);
  EXPECT_GE(overlapping, old.deposits.pillars);
}

TEST(Cave, StrawsThinnerThanAVoxelStayWhole) {
  // In a crowd, one in ten would run into a larger neighbour.
  const Scene scene = SceneOf(
      "speleothems",
      R"("parameters": {"width": 12, "depth": 9, "height": 6, "voxel_size": 0.09, "drip_density": 20})");
  const auto straws = std::ranges::count_if(scene.details.Get(Context()), [](const Mesh& mesh) {
    return CountComponents(mesh) == 1 && Bounds(mesh).Size().x < 0.02F &&
           Bounds(mesh).Size().y > 0.1F;
  });
  EXPECT_GT(straws, 0.9 * NumberOf(scene, "straw_count"));
  EXPECT_GT(straws, 300);
}

TEST(Cave, CarriesACameraInsideUnlessCutAway) {
  const Scene scene = SceneOf("speleothems", Small());
  EXPECT_TRUE(SpanAround(FieldOf(scene), scene.view.eye));
  const auto glb = [](const std::string& more) {
    return ReadGlb(
        FilesOf("speleothems", Small(more) + R"(, "outputs": ["mesh.glb"])").at("mesh.glb"));
  };
  const tinygltf::Model whole = glb(R"("age": 0.5)"), cut = glb(R"("cutaway": true)");
  EXPECT_EQ(whole.cameras.size(), 1U);
  EXPECT_NEAR(whole.nodes.back().translation.at(0), scene.view.eye.x, 1e-5);
  EXPECT_TRUE(cut.cameras.empty());
  EXPECT_LT(cut.accessors.at(0).maxValues.at(2), 1);
}

TEST(Cave, TheBudgetCoversItsDetails) {
  const tinygltf::Model model = ReadGlb(
      FilesOf("speleothems",
              Small() + R"(, "outputs": ["mesh.glb"], "output_options": {"max_triangles": 20000})")
          .at("mesh.glb"));
  ASSERT_EQ(model.meshes.size(), 2U);
  size_t corners = 0;
  for (const auto& mesh : model.meshes)
    corners += model.accessors.at(mesh.primitives.at(0).indices).count;
  EXPECT_LE(corners / 3, 20000U);
}

TEST(UserCave, ARoomIsDecoratedInsideWhicheverWayItFaces) {
  const Mesh room = BoxMesh({3, 2, 2.5F});
  for (const Mesh& mesh : {room, TurnedOver(room)}) {
    const Scene scene =
        SceneOf("speleothems", R"("parameters": {"voxel_size": 0.09}, "surface": )" + Upload(mesh));
    EXPECT_EQ(FindDefects(MeshOf(scene)), MeshDefects{});
    EXPECT_GT(NumberOf(scene, "stalagmite_count"), 3);
    EXPECT_GT(scene.details.Get(Context()).size(), 200U);
    for (const Mesh& detail : scene.details.Get(Context())) ASSERT_GT(Bounds(detail).low.y, -2.4F);
    EXPECT_TRUE(Bounds(room).Contains(scene.view.eye));
  }
}

TEST(UserCave, DraperiesNeedASlopingCeilingAndFlowstoneAWall) {
  const auto scene = [](float slope) {
    Mesh room = BoxMesh({5, 2.5F, 4});
    for (Vec3& p : room.positions) p.y += p.y > 0 ? slope * (p.x + 5) : 0;
    return SceneOf("speleothems", Small() + R"(, "surface": )" + Upload(room));
  };
  const Scene flat = scene(0), sloping = scene(0.6F);
  EXPECT_GT(NumberOf(sloping, "drapery_count"), 30);
  // Only a cascade gives the flat room a slope.
  EXPECT_LT(NumberOf(flat, "drapery_count"), 0.1 * NumberOf(sloping, "drapery_count"));
  EXPECT_GT(NumberOf(flat, "flowstone_count"), 2);
  EXPECT_GT(NumberOf(flat, "pool_count"), 2);
  EXPECT_EQ(FindDefects(MeshOf(flat)), MeshDefects{});
}

TEST(UserCave, ALoneCeilingGetsStalactitesAndAFloorAnError) {
  const Scene scene =
      SceneOf("speleothems", Small() + R"(, "surface": )" + Upload(TurnedOver(SheetMesh(2))));
  EXPECT_GT(NumberOf(scene, "stalactite_count"), 20);
  EXPECT_EQ(NumberOf(scene, "stalagmite_count"), 0);
  EXPECT_EQ(NumberOf(scene, "drapery_count"), 0);
  Context context;
  const absl::Status floor =
      lithogen::Run(PlanOf("speleothems", Small() + R"(, "surface": )" + Upload(SheetMesh(2))),
                    context)
          .status();
  EXPECT_TRUE(absl::IsInvalidArgument(floor));
  EXPECT_THAT(std::string(floor.message()), testing::HasSubstr("no ceiling"));
}

TEST(Cave, DraperiesHangInPacks) {
  const Grown cave(R"("pillars": 0)");
  const std::vector<Drapery> draperies = GrowDraperies(cave.karst, Context());
  ASSERT_GT(draperies.size(), 10U);
  size_t beside_the_last = 0;
  for (size_t i = 1; i < draperies.size(); ++i)
    beside_the_last += static_cast<size_t>(
        Length(draperies[i].mesh.positions[0] - draperies[i - 1].mesh.positions[0]) < 1);
  EXPECT_GT(beside_the_last, draperies.size() / 3);
}

}  // namespace
}  // namespace lithogen::speleothems
