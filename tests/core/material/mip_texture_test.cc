// What holds for every material of every phenomenon.

#include <absl/strings/str_cat.h>
#include <gtest/gtest.h>

#include "core/material/material_sampler.h"
#include "tests/fixtures/coarse_presets.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

using Preset = std::pair<std::string, std::string>;

std::vector<Material> MaterialsOf(const Preset& preset, const std::string& more = "") {
  return SceneOf(preset.first,
                 absl::StrCat(R"("preset": ")", preset.second, R"(", "parameters": {)",
                              kCoarse.at(preset.second), more, "}"))
      .surface.materials;
}

// The brightness at `count` by `count` points, each over its own share of the texture.
std::vector<float> Sampled(const MipTexture& texture, int count, float shift = 0) {
  std::vector<float> values;
  const float step = 1 / static_cast<float>(count);
  for (int i = 0; i < count * count; ++i) {
    const Vec3 at = (ToVec3({i % count, i / count, 0}) + Splat(0.5F + shift)) * step;
    values.push_back(texture.At({at.x, at.y}, step).color.y);
  }
  return values;
}

float MeanDifference(const std::vector<float>& a, const std::vector<float>& b) {
  float sum = 0;
  for (size_t i = 0; i < a.size(); ++i) sum += std::abs(a[i] - b[i]);
  return sum / static_cast<float>(a.size());
}

using EveryMaterial = testing::TestWithParam<Preset>;
INSTANTIATE_TEST_SUITE_P(Materials, EveryMaterial,
                         testing::Values(Preset("columns", "causeway"),
                                         Preset("hoodoos", "sentinel"),
                                         Preset("speleothems", "stalactite"),
                                         Preset("fan", "single"), Preset("cracks", "clay"),
                                         Preset("cracks", "rock")),
                         [](const auto& info) { return info.param.second; });

TEST_P(EveryMaterial, WrapsWithoutASeam) {
  for (const Material& material : MaterialsOf(GetParam())) {
    constexpr int kSide = 512;
    const TextureSet maps = material.make(kSide, Context()).ToImages(0, Context());
    for (const Image* map : {&maps.color, &maps.normal}) {
      // The change from each line of texels to the next; the last is across the border.
      std::vector<double> across(kSide), down(kSide);
      const auto at = [&](int x, int y) {
        return map->bytes[3 * (y % kSide * kSide + x % kSide) + 1];
      };
      for (int i = 0; i < kSide * kSide; ++i) {
        const int x = i % kSide, y = i / kSide;
        across[x] += std::abs(at(x, y) - at(x + 1, y));
        down[y] += std::abs(at(x, y) - at(x, y + 1));
      }
      for (const auto& changes : {across, down})
        EXPECT_LT(changes.back(), 1.1 * *std::max_element(changes.begin(), changes.end() - 1))
            << material.name;
    }
  }
}

TEST_P(EveryMaterial, HasFineDetailThatAveragesToThePlainColour) {
  for (const Material& material : MaterialsOf(GetParam())) {
    const MipTexture texture = material.make(material.side, Context());
    const MaterialSample mean = texture.At({0.3F, 0.6F}, 1);
    EXPECT_NEAR(mean.color.x, 1, 0.05) << material.name;
    EXPECT_NEAR(mean.color.z, 1, 0.05) << material.name;
    EXPECT_GT(Normalize(mean.normal).z, 0.98) << material.name;
    float contrast = 0, tilt = 0;
    Random random(1);
    for (int i = 0; i < 1000; ++i) {
      const Uv uv = {random.Uniform(), random.Uniform()};
      const MaterialSample sharp = texture.At(uv, 0),
                           blurred = texture.At(uv, 16.0F / static_cast<float>(material.side));
      contrast += std::abs(sharp.color.y - blurred.color.y) / 1000;
      tilt += Length(Normalize(sharp.normal) - Normalize(blurred.normal)) / 1000;
    }
    EXPECT_GT(contrast, 0.04) << material.name;
    EXPECT_GT(tilt * 180 / kPi, 3) << material.name;
  }
}

TEST_P(EveryMaterial, IsTheSameAtAnySideAndDoesNotAlias) {
  for (const Material& material : MaterialsOf(GetParam())) {
    const MipTexture fine = material.make(512, Context()), coarse = material.make(256, Context());
    const std::vector<float> wanted = Sampled(fine, 16), flat(wanted.size(), 1);
    const float spread = MeanDifference(wanted, flat);
    EXPECT_LT(MeanDifference(wanted, Sampled(coarse, 16)), 0.7 * spread) << material.name;
    // A small step of the camera, which is several texels, changes a wide footprint little.
    EXPECT_LT(MeanDifference(wanted, Sampled(fine, 16, 0.1F)), 0.3 * spread) << material.name;
  }
}

TEST(Materials, LichenTakesItsColourFromTheParameter) {
  // Red over blue, among the brightest points of the rock that bears it.
  const auto redness = [](const char* color) {
    const Scene scene = SceneOf("columns", absl::StrCat(R"("parameters": {"width": 6, "height": 6,
        "depth": 6, "tide_height": 0, "voxel_size": 0.1, "lichen_color": )",
                                                        color, "}"));
    const MaterialSampler sampler(scene.surface, [](const Material&) { return 256; });
    const Shading shading = SplitCreases(MeshOf(scene), Context());
    const MeshView shape = {MeshOf(scene), shading};
    std::vector<Vec3> colors;
    for (uint32_t t = 0; t < shape.mesh.triangles.size(); ++t) {
      const TriangleUvs layout = ProjectTriangle(scene.surface, shape, t);
      if (scene.surface.materials[layout.material].name == "basalt_lichen")
        colors.push_back(sampler.At(shape, t, Splat(1) / 3, 0, Context()).color);
    }
    std::ranges::sort(colors, std::greater(), &Vec3::y);
    Vec3 sum;
    for (size_t i = 0; i < colors.size() / 8; ++i) sum += colors[i];
    return sum.x / sum.z;
  };
  EXPECT_GT(redness("[0.8, 0.6, 0.2]"), 1.3);
  EXPECT_LT(redness("[0.3, 0.6, 0.8]"), 0.9);
}

}  // namespace
}  // namespace lithogen
