#include "core/geometry/concavity.h"

#include <gmock/gmock.h>

namespace lithogen {
namespace {

// A ring 2 m across, whose tube swells eight times on the way round.
Mesh BeadedRing(uint32_t rings, uint32_t sides) {
  Mesh mesh;
  for (uint32_t i = 0; i < rings; ++i) {
    const float along = 2 * kPi * static_cast<float>(i) / static_cast<float>(rings);
    const Vec3 out = {std::cos(along), 0, std::sin(along)};
    for (uint32_t j = 0; j < sides; ++j) {
      const float around = 2 * kPi * static_cast<float>(j) / static_cast<float>(sides);
      mesh.positions.push_back(out + (out * std::cos(around) + kUp * std::sin(around)) *
                                         (0.4F + 0.1F * std::cos(8 * along)));
      const uint32_t here = i * sides, next = (i + 1) % rings * sides, k = (j + 1) % sides;
      mesh.triangles.push_back({here + j, here + k, next + k});
      mesh.triangles.push_back({here + j, next + k, next + j});
    }
  }
  return mesh;
}

TEST(Hollows, AreTheWaistsAndNotTheCrests) {
  const std::vector<float> hollows = Concavity(BeadedRing(160, 64), 0.15F, Context());
  EXPECT_LT(hollows[16], -0.05F);
  EXPECT_GT(hollows[10 * 64 + 16], 0.02F);
}

TEST(Hollows, AreNotFoundBetweenVerticesFurtherApart) {
  EXPECT_THAT(Concavity(BeadedRing(32, 8), 0.05F, Context()), testing::Each(0));
}

}  // namespace
}  // namespace lithogen
