#include "core/speleothems/slice.h"

#include "core/geometry/sparse_field.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/speleothems/slice.cc"
#include <hwy/foreach_target.h>  // Includes this file once more for each instruction set.

#include "core/base/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace lithogen::HWY_NAMESPACE {

// The angle of (x, z) in turns, from 0 to 1, to within a thousandth.
HWY_INLINE Floats Turns(Floats x, Floats z) {
  const Floats a = hn::Abs(x), b = hn::Abs(z), ratio = hn::Min(a, b) / (hn::Max(a, b) + 1e-20F);
  Floats turns = ratio * (0.125F + 0.0434F * (1 - ratio));
  turns = Pick(b > a, 0.25F - turns, turns);
  turns = Pick(x < All(0), 0.5F - turns, turns);
  return Pick(z < All(0), 1 - turns, turns);
}

HWY_INLINE Floats RadiusAt(const speleothems::Slice& s, Floats turns) {
  const auto sides = static_cast<float>(s.sides);
  const Floats around = turns * sides, side = hn::Min(Whole(around), All(sides - 1));
  const Floats next = Pick(side + 1 < All(sides), side + 1, All(0)), t = All(s.between);
  return Blend(Blend(Gather(s.radii, side), Gather(s.radii + s.sides, side), t),
               Blend(Gather(s.radii, next), Gather(s.radii + s.sides, next), t), around - side);
}

void WriteSlice(const speleothems::Slice& slice, float* values, uint32_t* owners) {
  constexpr int kSide = SparseField::kSide;
  const speleothems::Slice s = slice;
  for (int i = 0; i < kSide * kSide; i += kLanes) {
    const int row = i / kSide, index = SparseField::IndexInBlock({i % kSide, 0, row});
    const Floats x = s.x + s.voxel * Counting(i % kSide),
                 z = All(s.z + s.voxel * static_cast<float>(row));
    const Floats radius = hn::Sqrt(x * x + z * z);
    const Mask near = radius < All(s.reach);
    if (hn::AllFalse(FloatTag(), near)) continue;
    // A cylinder with a round shoulder and a hollow tip, whose radius comes from the table.
    const Floats hollow = Positive(1 - radius * radius * (1 / Square(s.cup_radius)));
    const Floats u = radius - RadiusAt(s, Turns(x, z)) + s.shoulder,
                 w = s.past_end + s.cup * hollow * hollow;
    const Floats side = hn::Sqrt(Positive(u) * Positive(u) + Positive(w) * Positive(w)) +
                        hn::Min(hn::Max(u, w), All(0)) - s.shoulder;
    const Floats distance = hn::Max(side + s.dive, All(-s.past_root)) * (1 / s.voxel);
    const Floats before = Load(values + index);
    StoreWhere(hn::And(near, distance < before + 0.5F * speleothems::kFillet), s.owner,
               owners + index);
    // Both distances are cut off at the band, where they must not blend.
    const Floats width = Within(SparseField::kBand - before, 0, 1) * speleothems::kFillet + 1e-3F;
    const Floats overlap = Positive(width - hn::Abs(before - distance));
    Store(Pick(near, hn::Min(before, distance) - overlap * overlap * (0.25F / width), before),
          values + index);
  }
}

}  // namespace lithogen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lithogen {

HWY_EXPORT(WriteSlice);

void speleothems::FuseSlice(const Slice& slice, float* values, uint32_t* owners) {
  HWY_DYNAMIC_DISPATCH(WriteSlice)(slice, values, owners);
}

}  // namespace lithogen
#endif  // HWY_ONCE
