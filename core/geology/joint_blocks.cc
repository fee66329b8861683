#include "core/geology/joint_blocks.h"

#include <array>

#include "core/base/random.h"

namespace lithogen {

namespace {

constexpr float kSetback = 0.45F;  // In widths of a block.

}  // namespace

float BlockOffset(Vec3 p, Vec3 slope, const JointSets& joints, float blur) {
  constexpr float kSlotSetback = 0.8F;
  constexpr float kSetbackBias = 0.33F;  // The mean, in units of kSetback.
  JointSets::Cell cell = joints.CellAt(p);
  const float rise = Length(slope) * joints.spacing(), slot = -kSlotSetback * rise;
  const float top =
      Dot(slope, cell.middle - p) + kSetback * rise * (cell.random.Signed() - kSetbackBias);
  return Lerp(slot, std::clamp(top, slot, 0.0F), SmoothStep(0, blur, cell.JointDistance()));
}

float ColumnOffset(Vec3 p, Vec3 slope, float width, float blur, uint32_t seed) {
  constexpr float kJitter = 0.7F;  // In widths.
  const Vec3 q = p * Vec3{1, 0, 1} / width;
  const Int3 home = Floor(q);
  std::array<float, 9> distances, offsets;
  for (int i = 0; i < 9; ++i) {
    const Int3 cell = home + Int3{i % 3 - 1, 0, i / 3 - 1};
    Random random = Random(seed).Fork(uint64_t{static_cast<uint32_t>(cell.x)} << 32 |
                                      static_cast<uint32_t>(cell.z));
    const Vec3 to_middle =
        (ToVec3(cell) - q + Splat((1 - kJitter) / 2) + random.InBox({{}, Splat(kJitter)})) *
        Vec3{1, 0, 1};
    distances[i] = Length(to_middle);
    offsets[i] = Dot(slope, to_middle) + kSetback * Length(slope) * random.Signed();
  }
  // A smooth Voronoi diagram: each block counts while it is nearly the nearest.
  const float nearest = std::ranges::min(distances);
  float sum = 0, weights = 0;
  for (int i = 0; i < 9; ++i) {
    const float weight = SmoothStep(blur / width, 0, distances[i] - nearest);
    sum += weight * offsets[i];
    weights += weight;
  }
  return width * Smaller(sum / weights - kSetback * Length(slope) / 3, 0);
}

}  // namespace lithogen
