#include "core/material/material_sampler.h"

#include "core/material/tiling_material.h"

#include <gtest/gtest.h>

namespace lithogen {
namespace {

// Ridges 1 cm high, four to the metre.
void PaintRidges(Canvas& canvas) {
  canvas.Paint(
      [](Texel& t, const Canvas::Place& at) { t.height = 0.01F * std::sin(8 * kPi * at.v); });
}

MaterialSet RidgesAndPlain() {
  MaterialSet set;
  set.Add(TilingMaterial({"ridges", 1, 256, 1, 0}, PaintRidges));
  set.Add(TilingMaterial({"plain", 1, 256, 1, 0}, [](Canvas&) {}));
  set.bindings = {{0, 0}, {1, 1}};
  return set;
}

TEST(MaterialHeight, IsInMetresAndFadesWithTheFootprint) {
  const MaterialSet set = RidgesAndPlain();
  const MaterialSampler sampler(set, [](const Material& m) { return m.side; });
  const auto crest = [&](float footprint) {
    return sampler.Height(MaterialBlend::Of(0, {}), {0, -1.0F / 16, 0}, {0, 0, 1}, footprint,
                          Context());
  };
  EXPECT_NEAR(crest(0.004F), 0.01, 3e-4);
  EXPECT_NEAR(crest(0.5F), 0, 3e-4);
}

TEST(MaterialHeight, HasNoSeamWhereTheProjectionChanges) {
  const MaterialSet set = RidgesAndPlain();
  const MaterialSampler sampler(set, [](const Material& m) { return m.side; });
  float before = 0, low = kInfinity, high = -kInfinity;
  for (int degrees = 0; degrees <= 90; ++degrees) {
    const float angle = static_cast<float>(degrees) * kPi / 180;
    const float height = sampler.Height(MaterialBlend::Of(0, {}), {0, -1.0F / 16, 0.06F},
                                        {0, std::sin(angle), std::cos(angle)}, 0.004F, Context());
    EXPECT_NEAR(height, degrees > 0 ? before : height, 0.004) << degrees;
    low = std::min(low, before = height);
    high = std::max(high, height);
  }
  EXPECT_GT(high - low, 0.008);
}

TEST(HeightBlending, FillsTheGroovesOfOneLayerWithTheOther) {
  const MaterialSet set = RidgesAndPlain();
  const MaterialSampler sampler(set, [](const Material& m) { return m.side; });
  Mesh wall;
  wall.positions = {{0, 0, 0}, {0, -1, 0}, {1, 0, 0}};
  wall.triangles = {{0, 1, 2}};
  wall.blends.assign(3, {{0, 1}, {Vec3{1, 0, 0}, Vec3{0, 1, 0}}, 0.5F});
  const Shading shading = SplitCreases(wall, Context());
  const auto color = [&](float v) {
    return sampler.At({wall, shading}, 0, {1 - v, v, 0}, 0.004F, Context()).color;
  };
  EXPECT_GT(color(1.0F / 16).x, 0.95F);
  EXPECT_GT(color(3.0F / 16).y, 0.95F);
}

TEST(NormalMap, LeavesOutWhatIsDisplaced) {
  const MipTexture texture = RidgesAndPlain().materials[0].make(256, Context());
  const auto steepest = [&](float displaced) {
    const Image normal = texture.ToImages(displaced, Context()).normal;
    int most = 0;
    for (size_t i = 1; i < normal.bytes.size(); i += 3)
      most = std::max(most, normal.bytes[i] - 128);
    return most;
  };
  EXPECT_NEAR(steepest(0), 31, 2);  // A slope of 0.25.
  EXPECT_NEAR(steepest(0.5F), 31, 2);
  EXPECT_LE(steepest(0.01F), 3);
}

}  // namespace
}  // namespace lithogen
