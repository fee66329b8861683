#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "core/assets/seamless.h"
#include "core/material/relief_maps.h"
#include "tests/fixtures/images.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

using testing::HasSubstr;

constexpr int kSide = 256;

double Green(const Image& image, int x, int y) {
  return image
      .bytes[3 * (static_cast<size_t>(y % image.height) * image.width + x % image.width) + 1];
}

// The step across the edge where the image wraps, over the largest across any line near it.
double SeamRatio(const Image& image, bool across) {
  const auto step = [&](int line) {
    double sum = 0;
    for (int i = 0; i < kSide; ++i)
      sum += across ? std::abs(Green(image, line, i) - Green(image, line + 1, i))
                    : std::abs(Green(image, i, line) - Green(image, i, line + 1));
    return sum + 1;
  };
  double others = 0;
  for (int line = kSide - 6; line < kSide + 5; ++line)
    others = std::max(others, line == kSide - 1 ? 0 : step(line));
  return step(kSide - 1) / others;
}

// The spread of the means of the four upright strips, and of the four quadrants, over the mean.
double Blotchiness(const Image& image) {
  std::array<double, 4> strips = {}, quadrants = {};
  for (int i = 0; i < kSide * kSide; ++i) {
    const int x = i % kSide, y = i / kSide;
    strips[4 * x / kSide] += Green(image, x, y);
    quadrants[2 * x / kSide + 2 * (2 * y / kSide)] += Green(image, x, y);
  }
  const auto [low, high] = std::ranges::minmax(strips);
  return std::max({high - low, std::abs(quadrants[0] - quadrants[1]),
                   std::abs(quadrants[2] - quadrants[3])}) /
         high;
}

class EveryTileable : public testing::TestWithParam<std::pair<const char*, const char*>> {};

TEST_P(EveryTileable, HasFiveMapsWithNoSeamAndNoBlotch) {
  const std::string fields = std::string(GetParam().second) +
                             R"(, "output_options": {"purpose": "material", "texture_size": 256})";
  const auto files = FilesOf(GetParam().first, fields);
  EXPECT_TRUE(files == FilesOf(GetParam().first, fields, 1));
  ASSERT_EQ(files.size(), 6);
  for (const char* kind : {"color", "normal", "roughness", "occlusion", "height"}) {
    const std::string name = absl::StrCat("material_", kind, ".png");
    const Image map = DecodePng(files.at(name));
    ASSERT_EQ(map.width, kSide);
    EXPECT_THAT(files.at("material.mtlx"), HasSubstr(name));
    EXPECT_LT(SeamRatio(map, true), 1.3) << kind;
    EXPECT_LT(SeamRatio(map, false), 1.3) << kind;
  }
  const Image color = DecodePng(files.at("material_color.png"));
  EXPECT_LT(Blotchiness(color), 0.03);
  EXPECT_LT(Blotchiness(DecodePng(files.at("material_normal.png"))), 0.02);
  EXPECT_GT(std::ranges::max(color.bytes) - std::ranges::min(color.bytes), 30);
}

INSTANTIATE_TEST_SUITE_P(
    Tileable, EveryTileable,
    testing::Values(
        std::pair(
            "columns",
            R"("preset": "causeway", "parameters": {"width": 14, "depth": 14, "heat_cells": 12})"),
        std::pair(
            "columns",
            R"("preset": "cliff", "parameters": {"heat_cells": 24, "column_diameter": 0.8, "quenching": 1})"),
        std::pair("hoodoos", R"("parameters": {"width": 60, "depth": 60})"),
        std::pair("speleothems", R"("parameters": {"width": 10, "height": 6, "depth": 10})"),
        std::pair("fan", R"("parameters": {"resolution": 129, "steps": 40})"),
        std::pair("cracks", R"("preset": "mud")"),
        std::pair("cracks", R"("preset": "glaze", "parameters": {"cells": 200})"),
        std::pair("cracks", R"("preset": "marble")")));

TEST(Tileable, HasItsStatedSize) {
  const auto crack_share = [](double size) {
    const auto files = FilesOf(
        "cracks",
        absl::StrCat(
            R"("preset": "clay", "output_options": {"purpose": "material", "texture_size": 256, "material_size": )",
            size, "}"));
    EXPECT_THAT(files.at("material.mtlx"),
                HasSubstr(absl::StrCat("value=\"", size, ", ", size, "\"")));
    const Image open = DecodePng(files.at("material_occlusion.png"));
    int crossings = 0;
    for (int i = 0; i < kSide * kSide; ++i)
      crossings +=
          Green(open, i % kSide, i / kSide) >= 200 && Green(open, i % kSide + 1, i / kSide) < 200
              ? 1
              : 0;
    return static_cast<double>(crossings);
  };
  EXPECT_NEAR(crack_share(1.2) / crack_share(0.6), 2, 0.7);
}

TEST(Tileable, SaysWhenNoSurfaceIsLargeEnough) {
  EXPECT_THAT(
      [] {
        FilesOf(
            "hoodoos",
            R"("preset": "sentinel", "output_options": {"purpose": "material", "material_size": 60})");
      },
      testing::ThrowsMessage<std::exception>(HasSubstr("has no wall that is 75 m across")));
}

TEST(Tileable, TheSeamFollowsACrack) {
  // Two plain halves, which meet in a groove that wanders through the overlap.
  const auto groove = [](int y) {
    return 16 + Floor(8 * std::sin(static_cast<float>(y) * kPi / 32));
  };
  SampleImage source = {160, 160, 0.01F};
  for (int i = 0; i < 160 * 160; ++i) {
    const int x = i % 160, y = i / 160;
    source.At(x, y) = {
        Splat(0.3F), {0, 0, 1}, x < 128 ? 0.2F : 0.8F, std::abs(x - groove(y)) <= 1 ? -0.1F : 0};
  }
  const SampleImage tile = MakeSeamless(source, 128, false, Context());
  for (int y = 40; y < 128; ++y) {
    EXPECT_NEAR(tile.At(groove(y) - 5, y).roughness, 0.8F, 1e-4) << y;
    EXPECT_NEAR(tile.At(groove(y) + 5, y).roughness, 0.2F, 1e-4) << y;
  }
}

TEST(ReliefMaps, APitIsDarkAndAPlainIsOpen) {
  std::vector<float> heights(size_t{kSide} * kSide);
  heights[0] = -1;
  const std::vector<float> open = HorizonOcclusion(heights, kSide, 0.01F, Context());
  EXPECT_LT(open[0], 0.01F);
  EXPECT_FLOAT_EQ(open[1], 1);
}

TEST(ReliefMaps, ComeWithMaterialsJson) {
  for (const char* textures : {"tiled", "baked"}) {
    const auto files = FilesOf(
        "columns",
        absl::StrCat(
            R"("parameters": {"width": 4, "height": 3, "depth": 4, "voxel_size": 0.1, "heat_cells": 12},
        "outputs": ["materials.json"], "output_options": {"texture_size": 128, "max_triangles": 2000, "textures": ")",
            textures, "\"}"));
    const nlohmann::json material =
        nlohmann::json::parse(files.at("materials.json"))["materials"][0];
    EXPECT_THAT(material["height_range"].get<double>(),
                testing::AllOf(testing::Gt(0.002), testing::Lt(3)));
    for (const char* kind : {"height", "occlusion"}) {
      const Image map = DecodePng(files.at(material[kind]));
      EXPECT_GT(std::ranges::max(map.bytes), std::ranges::min(map.bytes))
          << textures << " " << kind;
    }
  }
}

}  // namespace
}  // namespace lithogen
