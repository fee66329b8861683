#include "core/cracks/segment_grid.h"

#include <gtest/gtest.h>

#include "core/base/random.h"

namespace lithogen::cracks {
namespace {

TEST(SegmentGrid, FindsWhatABruteForceSearchFinds) {
  for (const float period : {0.0F, 10.0F}) {
    SegmentGrid grid({{}, {10, 0, 10}}, 1, period);
    Random random(1);
    const auto anywhere = [&] { return Vec3{random.Uniform(0, 10), 0, random.Uniform(0, 10)}; };
    std::vector<Vec3> middles(2000);
    grid.Reserve(middles.size());
    for (uint32_t i = 0; i < middles.size(); ++i) grid.Insert(middles[i] = anywhere(), i);
    for (int trial = 0; trial < 200; ++trial) {
      const Vec3 p = anywhere();
      const float radius = random.Uniform(0.1F, 2);
      std::vector<uint32_t> found(middles.size()), expected;
      found.resize(grid.Search(p, radius, found.data(), found.size()));
      std::ranges::sort(found);
      for (uint32_t i = 0; i < middles.size(); ++i) {
        Vec3 offset = Abs(middles[i] - p);
        if (period > 0) offset = Min(offset, Splat(period) - offset);
        if (Length(offset) < radius) expected.push_back(i);
      }
      ASSERT_EQ(found, expected) << period;
    }
  }
}

}  // namespace
}  // namespace lithogen::cracks
