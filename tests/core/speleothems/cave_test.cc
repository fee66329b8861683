#include <absl/strings/str_cat.h>
#include <gmock/gmock.h>

#include "core/geometry/soundness.h"
#include "core/job/run.h"
#include "core/speleothems/chamber.h"
#include "core/speleothems/dripstone.h"
#include "tests/fixtures/gltf.h"
#include "tests/fixtures/meshes.h"
#include "tests/fixtures/requests.h"

namespace lithogen::speleothems {
namespace {

std::string Small(const std::string& more = R"("age": 0.5)") {
  return R"("parameters": {"width": 12, "depth": 9, "height": 6, "voxel_size": 0.09, "drip_density": 20, "draperies": 5, )" +
         more + "}";
}

// The dripstone of a small cave, before it is fused with the rock.
struct Grown {
  explicit Grown(const std::string& more)
      : parameters(ParametersOf<Parameters>("speleothems", Small(more))) {}

  Parameters parameters;
  Context context;
  Host host = DissolveCave(parameters, Random(1), context);
  Fractures fractures{parameters, Random(2)};
  std::vector<Drip> drips = FindDrips(host, fractures, parameters, Random(3), context);
  Deposits deposits = GrowDripstone({host, fractures, drips, parameters}, context);
};

TEST(Cave, EveryFormationIsRootedAndEachStalagmiteIsUnderADrip) {
  const Grown cave(R"("pillars": 0)");
  const std::vector<Formation>& all = cave.deposits.formations;
  ASSERT_GT(cave.deposits.stalagmites, 10);
  for (size_t i = 0; i < all.size(); ++i) {
    ASSERT_TRUE(cave.host.field.IsRock(all[i].root)) << i;
    if (all[i].sense < 0) continue;
    ASSERT_LT(all[i - 1].sense, 0);
    EXPECT_LT(Length((all[i - 1].Tip() - all[i].root) * Vec3{1, 0, 1}), 1e-4F);
    EXPECT_GT(all[i - 1].root.y, all[i].root.y);
  }
}

TEST(Cave, StrongDripsAreFewAndKeepToTheFractures) {
  const Grown cave(R"("pillars": 0)");
  EXPECT_GT(cave.drips[0].vigour, 8 * cave.drips[cave.drips.size() / 2].vigour);
  for (size_t i = 0; i < 20; ++i) {
    const Vec3 p = cave.drips[i].span.ceiling;
    EXPECT_LT(std::min(Length(cave.fractures.Nearest(p, 0) - p),
                       Length(cave.fractures.Nearest(p, 1) - p)),
              0.3F);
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
  const Scene scene = SceneOf("speleothems", Small());
  const auto straws = std::ranges::count_if(scene.details, [](const Mesh& mesh) {
    return CountParts(mesh) == 1 && Bounds(mesh).Size().x < 0.02F && Bounds(mesh).Size().y > 0.1F;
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
    const Scene scene = SceneOf("speleothems", Small() + R"(, "surface": )" + Upload(mesh));
    EXPECT_EQ(FindFaults(MeshOf(scene)), MeshFaults{});
    EXPECT_GT(NumberOf(scene, "stalagmite_count"), 3);
    EXPECT_GT(scene.details.size(), 200U);
    for (const Mesh& detail : scene.details) ASSERT_GT(Bounds(detail).low.y, -2.4F);
    EXPECT_TRUE(Bounds(room).Contains(scene.view.eye));
  }
}

TEST(UserCave, ALoneCeilingGetsStalactitesAndAFloorAnError) {
  const Scene scene =
      SceneOf("speleothems", Small() + R"(, "surface": )" + Upload(TurnedOver(SheetMesh(2))));
  EXPECT_GT(NumberOf(scene, "stalactite_count"), 20);
  EXPECT_EQ(NumberOf(scene, "stalagmite_count"), 0);
  Context context;
  const absl::Status floor =
      lithogen::Run(PlanOf("speleothems", Small() + R"(, "surface": )" + Upload(SheetMesh(2))),
                    context)
          .status();
  EXPECT_TRUE(absl::IsInvalidArgument(floor));
  EXPECT_THAT(std::string(floor.message()), testing::HasSubstr("no ceiling"));
}

}  // namespace
}  // namespace lithogen::speleothems
