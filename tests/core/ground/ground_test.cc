#include <gmock/gmock.h>

#include "core/ground/apron.h"
#include "core/ground/distance.h"
#include "core/ground/valleys.h"
#include "core/landscape/viewpoint.h"
#include "tests/fixtures/meshes.h"
#include "tests/fixtures/skyline.h"

namespace lithogen {
namespace {

const Box kPlan = Box::Standing(100, 40, 100);

template <typename Function>
Heightfield Filled(const Function& value) {
  Heightfield field(kPlan, 1);
  field.Fill(Context(), value);
  return field;
}

Valleys ToTheSouth(int seed) {
  return CarveValleys({kPlan, 1, 20, [](Vec3 p) { return p.z > 47; }}, Random(seed), Context());
}

TEST(Ground, DistanceWithinADiscIsItsRadiusLessTheWayOut) {
  const Heightfield distance =
      DistanceWithin(Filled([](Vec3 p) { return 900 - LengthSquared(p); }), Context());
  for (const Vec3 p : {Vec3{0, 0, 5}, Vec3{12, 0, -7}, Vec3{-35, 0, 30}})
    EXPECT_NEAR(distance.Sample(p), 30 - Length(p), 0.8);
}

TEST(Ground, AMeshIsASolidThoughItFacesInwardOrHasAHole) {
  Mesh open = BoxMesh({2, 1, 3});
  open.triangles.pop_back();
  for (const Mesh& mesh : {BoxMesh({2, 1, 3}), TurnedOver(BoxMesh({2, 1, 3})), open}) {
    const DenseGrid<float> body = DistanceWithin(mesh, {Splat(-4), Splat(4)}, 0.2F, Context());
    EXPECT_NEAR(body.Sample({}), 1, 0.25);
    EXPECT_NEAR(body.Sample({3.2F, 0, 0}), -1.2, 0.25);
  }
}

TEST(Ground, ValleysHaveNoPitsAndGatherTheirWater) {
  const auto [rise, catchment] = ToTheSouth(1);
  int pits = 0;
  for (int row = 2; row < rise.rows - 6; ++row) {
    for (int column = 2; column < rise.columns - 2; ++column) {
      float lowest = kInfinity;
      for (int i = 0; i < 9; ++i)
        lowest = std::min(lowest, rise.At(column + i % 3 - 1, row + i / 3 - 1));
      pits += lowest == rise.At(column, row);
    }
  }
  EXPECT_LT(pits, 5);
  EXPECT_EQ(rise.Sample({0, 0, 49}), 0);
  EXPECT_GT(std::ranges::max(catchment.values), 1500);
}

TEST(Ground, EachSeedHasItsOwnStreams) {
  EXPECT_EQ(ToTheSouth(1).rise.values, ToTheSouth(1).rise.values);
  EXPECT_LT(Correlation(ToTheSouth(1).catchment.values, ToTheSouth(2).catchment.values), 0.3);
}

TEST(Ground, AnApronIsAConeOfItsVolume) {
  const Heightfield base(kPlan, 1), ceiling(kPlan, 1, 100);
  const Heightfield supply = Filled([](Vec3 p) { return Length(p) < 0.5F ? 1.0F : 0.0F; });
  const auto measure = [&](const Heightfield& top) { return VolumeBetween(base, top, kPlan); };
  const Heightfield heap = HeapApron({base, supply, ceiling, 0.5F, 4189, measure}, Context());
  EXPECT_NEAR(measure(heap), 4189, 120);
  EXPECT_NEAR(heap.Sample({}), 10, 0.6);
  EXPECT_NEAR(heap.Sample({10, 0, 0}), 5, 0.6);
}

TEST(Ground, TheCameraFacesACliffAndNotItsBack) {
  for (const float facing : {90.0F, 200.0F}) {
    const Vec3 out = Compass(facing);
    const ViewSearch search = {
        kPlan,
        Filled([&](Vec3 p) { return Dot(p, out) < 0 ? 30.0F : 1.0F; }),
        Filled([&](Vec3 p) { return std::abs(Dot(p, out)) < 3 ? 1.0F : 0.0F; }),
        90,
        0.1F,
        35};
    const Viewpoint view = FindViewpoint(search, nullptr, Context());
    EXPECT_GT(Dot(Compass(view.azimuth), out), 0.7) << facing;
  }
}

}  // namespace
}  // namespace lithogen
