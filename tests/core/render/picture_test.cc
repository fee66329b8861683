#include <gtest/gtest.h>

#include "absl/strings/str_cat.h"
#include "tests/fixtures/coarse_presets.h"
#include "tests/fixtures/images.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

// Each case paints the rock magenta, and leaves the backdrop alone. No sky, sea or soil is magenta.
struct Case {
  std::string phenomenon, preset, magenta_rock;
};

const Case kColumns = {"columns", "causeway",
                       R"("rock_color": [0.8, 0, 0.8], "weathered_color": [0.8, 0, 0.8])"};

Image PictureOf(const Case& scene, const std::string& more = "") {
  return DecodePng(
      FilesOf(scene.phenomenon,
              absl::StrCat(R"("outputs": ["preview.png"], "preset": ")", scene.preset,
                           R"(", "output_options": {"preview_width": 160, "preview_height": 100},
                           "parameters": {)",
                           kCoarse.at(scene.preset), ", ", scene.magenta_rock, more, "}"))
          .at("preview.png"));
}

struct Rock {
  double coverage = 0;  // The fraction of the pixels that show it.
  double contrast = 0;  // The standard deviation of their red, from 0 to 1.
};

Rock FindRock(const Image& image) {
  double count = 0, sum = 0, squares = 0;
  for (size_t i = 0; i < image.bytes.size(); i += 3) {
    const uint8_t* rgb = &image.bytes[i];
    if (std::min(rgb[0], rgb[2]) < rgb[1] + 20) continue;
    ++count;
    sum += rgb[0] / 255.0;
    squares += std::pow(rgb[0] / 255.0, 2);
  }
  if (count == 0) return {};
  return {count / (image.width * image.height),
          std::sqrt(squares / count - std::pow(sum / count, 2))};
}

using EveryPicture = testing::TestWithParam<Case>;
INSTANTIATE_TEST_SUITE_P(
    Picture, EveryPicture,
    testing::Values(kColumns,
                    Case{"hoodoos", "amphitheater",
                         R"("beds": [{"thickness": 3, "hardness": 1.8, "color": [0.8, 0, 0.8]},
                         {"thickness": 2, "hardness": 1, "color": [0.8, 0, 0.8]}])"},
                    Case{"speleothems", "cave",
                         R"("calcite_color": [0.8, 0, 0.8], "stained_color": [0.8, 0, 0.8])"},
                    Case{"fan", "single", R"("layers": [{"hardness": 1, "color": [0.8, 0, 0.8]}])"},
                    Case{"cracks", "mud", R"("color": [0.8, 0, 0.8])"}),
    [](const auto& info) { return info.param.preset; });

TEST_P(EveryPicture, ShowsRockInLightAndShade) {
  const Rock rock = FindRock(PictureOf(GetParam()));
  EXPECT_GT(rock.coverage, 0.15);
  EXPECT_GT(rock.contrast, 0.05);
}

TEST(Picture, ShowsNoRockUnderADeepSea) {
  EXPECT_LT(FindRock(PictureOf(kColumns, R"(, "tide_height": 50)")).coverage, 0.01);
}

}  // namespace
}  // namespace lithogen
