#pragma once

#include <array>
#include <vector>

#include "core/base/context.h"
#include "core/geometry/sparse_sdf.h"

namespace lithogen {

// 3D noise for the bumps and chips of a rock face, within about [-1, 1]. It is precomputed in a
// lookup table with mirrored repeats, which costs far less to read than to evaluate.
class RockNoiseTable {
 public:
  enum class Pattern {
    kChips,
    kScallops  // Hollows that meet in cusps, as running water dissolves them. They are positive.
  };

  // The larger bumps are `width` metres wide and `flatness` times as tall.
  RockNoiseTable(float width, float flatness, uint32_t seed, const Context& context,
                 Pattern pattern = Pattern::kChips);

  // The relief over the block of voxels whose first lies at `origin`.
  class Patch {
   public:
    Patch(const RockNoiseTable& relief, Vec3 origin, float voxel);
    // The values up the voxels at `x` and `z` of the block.
    std::array<float, SparseSdf::kSide> Column(int x, int z) const;

   private:
    struct Tap {
      int index;
      float share;
    };

    const float* table_;
    std::array<std::array<Tap, SparseSdf::kSide>, 3> taps_;
  };

 private:
  static constexpr int kNodes = 56;  // On a side of the table.

  Vec3 nodes_per_metre_;
  std::vector<float> table_;  // y runs fastest, then x.
};

}  // namespace lithogen
