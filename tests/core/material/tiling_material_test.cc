#include "core/material/tiling_material.h"

#include <gtest/gtest.h>

namespace lithogen {
namespace {

TEST(TilingMaterial, IsPaintedOnceForEachSizeSeedAndCapture) {
  static int paintings = 0;
  const auto paints = [](uint32_t seed, int side, float capture) {
    const int before = paintings;
    TilingMaterial({"counted", 1, 64, 2, seed}, [capture](Canvas&) {
      paintings += capture > 0;
    }).make(side, Context());
    return paintings > before;
  };
  EXPECT_TRUE(paints(1, 64, 1));
  EXPECT_FALSE(paints(1, 64, 1));
  EXPECT_TRUE(paints(2, 64, 1));
  EXPECT_TRUE(paints(1, 128, 1));
  EXPECT_TRUE(paints(1, 64, 2));
  EXPECT_FALSE(paints(1, 64, 1));
}

}  // namespace
}  // namespace lithogen
