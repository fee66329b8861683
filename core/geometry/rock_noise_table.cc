#include "core/geometry/rock_noise_table.h"

#include "core/base/noise.h"
#include "core/base/random.h"

namespace lithogen {
namespace {

constexpr float kNodesPerWidth = 6;

// A power diagram: each cell of a jittered grid holds one hollow, of its own size.
float Scallops(Vec3 p, uint32_t seed) {
  constexpr float kSizeSpread = 0.25F, kSteepness = 3.4F;
  const Int3 low = Floor(p - Splat(0.5F));
  float deepest = -1;
  for (int i = 0; i < 8; ++i) {
    const Int3 cell = low + Int3{i & 1, i >> 1 & 1, i >> 2};
    Random random = Random(seed).Fork((cell.x + 1) << 20 | (cell.y + 1) << 10 | (cell.z + 1));
    const Vec3 middle = ToVec3(cell) + random.InBox({Splat(0.15F), Splat(0.85F)});
    deepest = Larger(deepest,
                     1 - kSizeSpread * random.Uniform() - kSteepness * LengthSquared(p - middle));
  }
  return deepest;
}

}  // namespace

RockNoiseTable::RockNoiseTable(float width, float flatness, uint32_t seed, const Context& context,
                               Pattern pattern)
    : nodes_per_metre_(Vec3{1, 1 / flatness, 1} * (kNodesPerWidth / width)),
      table_(size_t{kNodes} * kNodes * kNodes) {
  context.ParallelFor(table_.size(), 4096, [&](int i) {
    const Vec3 p = ToVec3({i / kNodes % kNodes, i % kNodes, i / kNodes / kNodes}) / kNodesPerWidth;
    if (pattern == Pattern::kScallops) {
      table_[i] = Scallops(p, seed);
      return;
    }
    const float swell = Noise(p + Splat(0.3F), seed), fine = Noise(p * 2.6F, seed + 1);
    // Chips: each brick of a skewed, warped bond stands proud or has fallen out.
    const Vec3 bond = {0.8F * p.x + 0.6F * p.z, 1.2F * p.y, 0.8F * p.z - 0.6F * p.x};
    const Int3 brick = Floor(bond * 1.3F + Vec3{swell, 0.2F * swell, -swell} * 0.6F + Splat(64));
    const float chip = Random(seed).Fork(brick.x << 20 | brick.y << 10 | brick.z).Signed();
    table_[i] = 0.55F * swell + 0.45F * fine + 0.6F * chip;
  });
}

RockNoiseTable::Patch::Patch(const RockNoiseTable& relief, Vec3 origin, float voxel)
    : table_(relief.table_.data()) {
  constexpr float kSpan = kNodes - 1;
  constexpr Int3 kStrides = {kNodes, 1, kNodes * kNodes};
  for (int axis = 0; axis < 3; ++axis) {
    for (int i = 0; i < SparseSdf::kSide; ++i) {
      // The shift keeps the mirrors off the middle of the scene.
      const float place =
          (origin[axis] + voxel * static_cast<float>(i)) * relief.nodes_per_metre_[axis] +
          kSpan / 2;
      const float folded =
          std::abs(place - 2 * kSpan * static_cast<float>(Floor(place / (2 * kSpan) + 0.5F)));
      const int node = std::min(Floor(folded), kNodes - 2);
      taps_[axis][i] = {node * kStrides[axis], folded - static_cast<float>(node)};
    }
  }
}

std::array<float, SparseSdf::kSide> RockNoiseTable::Patch::Column(int x, int z) const {
  const float* first = table_ + taps_[0][x].index + taps_[2][z].index;
  const float u = taps_[0][x].share, w = taps_[2][z].share;
  const auto level = [&](const float* at) {
    constexpr int kSlice = kNodes * kNodes;
    return Lerp(Lerp(at[0], at[kNodes], u), Lerp(at[kSlice], at[kSlice + kNodes], u), w);
  };
  std::array<float, SparseSdf::kSide> values;
  for (int y = 0; y < SparseSdf::kSide; ++y) {
    const float* at = first + taps_[1][y].index;
    values[y] = Lerp(level(at), level(at + 1), taps_[1][y].share);
  }
  return values;
}

}  // namespace lithogen
