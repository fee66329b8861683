#include "core/bake/atlas.h"

#include <gtest/gtest.h>

#include "core/bake/ambient_occlusion.h"
#include "core/geometry/triangle_budget.h"
#include "core/material/uv_raster.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

constexpr int kSide = 512;

class Unwrapped : public testing::Test {
 protected:
  const Scene scene_ =
      SceneOf("hoodoos", R"("preset": "sentinel", "parameters": {"voxel_size": 0.3})");
  Mesh mesh_ = ReduceToBudget(MeshOf(scene_), scene_.voxels.field, {}, 4000, Context());
  const std::vector<uint8_t> buried_ =
      FindHiddenTriangles(mesh_, scene_.surface, RayCaster(mesh_, Context()), false, Context());
  const Atlas atlas_ = Unwrap(mesh_, buried_, kSide, Context());
};

TEST_F(Unwrapped, ChartsKeepAGutterAndDoNotOverlap) {
  std::vector<int> chart_at(kSide * kSide, -1), claims(chart_at.size());
  for (uint32_t t = 0; t < mesh_.triangles.size(); ++t) {
    if (atlas_.on_patch[t] != 0) continue;
    Mesh one;
    one.triangles = {{0, 1, 2}};
    one.uvs = {mesh_.uvs[3 * t], mesh_.uvs[3 * t + 1], mesh_.uvs[3 * t + 2]};
    for (const Uv uv : one.uvs)
      ASSERT_TRUE(std::min(uv[0], uv[1]) > 0 && std::max(uv[0], uv[1]) < 1);
    RasterizeUvs(one, kSide, /*bleed=*/1, Context(), [&](std::span<const TexelOnMesh> texels) {
      for (const TexelOnMesh& texel : texels) {
        const int chart = static_cast<int>(atlas_.chart_of[t]);
        EXPECT_TRUE(chart_at[texel.index] == -1 || chart_at[texel.index] == chart) << texel.index;
        chart_at[texel.index] = chart;
        claims[texel.index] += MinComponent(texel.weights) > 0.02F;
      }
    });
  }
  EXPECT_LT(std::ranges::count_if(claims, [](int n) { return n > 1; }), 20);
}

TEST_F(Unwrapped, TexelsAreEvenAndNoneGoesToTheFloor) {
  double even = 0, seen = 0, used = 0, floor_area = 0;
  for (size_t t = 0; t < mesh_.triangles.size(); ++t) {
    const Vec3 normal = mesh_.AreaNormal(mesh_.triangles[t]);
    const float area = Length(normal) / 2;
    if (std::ranges::all_of(mesh_.triangles[t],
                            [&](uint32_t v) { return mesh_.positions[v].y == 0; })) {
      floor_area += area;
      EXPECT_TRUE(atlas_.on_patch[t]);
    }
    if (atlas_.on_patch[t] != 0) continue;
    const float texel = std::sqrt(area / UvArea(mesh_, t)) / kSide;
    seen += area;
    used += UvArea(mesh_, t);
    if (std::abs(texel / atlas_.texel - 1) < 0.15F) even += area;
  }
  EXPECT_GT(floor_area, 0.2 * seen);
  EXPECT_GT(seen + floor_area, 0.97 * Area(mesh_));
  EXPECT_GT(even, 0.93 * seen);
  EXPECT_GT(used, 0.45);
}

}  // namespace
}  // namespace lithogen
