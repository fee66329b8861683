#include "core/speleothems/dam_growth.h"

#include <set>

namespace lithogen::speleothems {
namespace {

using Dam = std::pair<size_t, size_t>;  // Between two lobes.

std::vector<Dam> FindDams(const std::vector<Lobe>& lobes) {
  constexpr float kOverlap = 0.62F;  // Lobes adjoin within this fraction of their summed radii.
  std::vector<Dam> dams;
  for (size_t a = 0; a < lobes.size(); ++a) {
    for (size_t b = 0; b < a; ++b) {
      if (Length((lobes[a].middle - lobes[b].middle) * Vec3{1, 0, 1}) <
          kOverlap * (lobes[a].radius + lobes[b].radius))
        dams.emplace_back(a, b);
    }
  }
  return dams;
}

}  // namespace

int GrowDams(std::vector<Lobe>& lobes, float dam_height, Random random) {
  constexpr int kMaxRounds = 200;
  constexpr float kGrowth = 0.04F;  // Of a lone lobe's rim in one round, as a fraction of its fall.
  constexpr float kFilmDepth = 0.012F;  // In metres. The flowing film covers a lower dam.
  constexpr float kMinSupply = 0.6F, kMaxSupply = 1.4F;  // As multiples of the mean.
  std::vector<Dam> dams = FindDams(lobes);
  std::vector<float> supplies;  // Of calcite, to each pool.
  for (size_t i = 0; i < lobes.size(); ++i) {
    lobes[i].pool = static_cast<int>(i);
    supplies.push_back(random.Uniform(kMinSupply, kMaxSupply));
  }
  const auto fall_of = [&](Dam dam) {
    return lobes[dam.first].middle.y - lobes[dam.second].middle.y;
  };
  for (int round = 0; round < kMaxRounds && !dams.empty(); ++round) {
    std::vector<float> falls(lobes.size()), lengths(lobes.size());
    float total = 0;
    for (Dam& dam : dams) {
      if (fall_of(dam) < 0) std::swap(dam.first, dam.second);
      const int upper = lobes[dam.first].pool;
      falls[upper] = Larger(falls[upper], fall_of(dam));
      ++lengths[upper];
      total += fall_of(dam);
    }
    if (total > dam_height * static_cast<float>(dams.size())) break;
    for (Lobe& lobe : lobes)
      lobe.middle.y += kGrowth * supplies[lobe.pool] * Smaller(falls[lobe.pool], dam_height) /
                       (1 + lengths[lobe.pool] / 4);
    for (const Dam& dam : dams) {
      if (fall_of(dam) > kFilmDepth || lobes[dam.first].pool == lobes[dam.second].pool) continue;
      const Lobe upper = lobes[dam.first];
      const int drowning = lobes[dam.second].pool;
      for (Lobe& lobe : lobes) {
        if (lobe.pool != drowning) continue;
        lobe.pool = upper.pool;
        lobe.middle.y = upper.middle.y;
      }
    }
    std::erase_if(dams, [&](Dam dam) { return lobes[dam.first].pool == lobes[dam.second].pool; });
  }
  std::set<int> pools;
  for (const Lobe& lobe : lobes) pools.insert(lobe.pool);
  return static_cast<int>(pools.size());
}

}  // namespace lithogen::speleothems
