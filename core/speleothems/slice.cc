#include "core/speleothems/slice.h"

#include "core/geometry/sparse_sdf.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/speleothems/slice.cc"
#include <hwy/foreach_target.h>  // Includes this file once more for each instruction set.

#include "core/base/simd.h"

HWY_BEFORE_NAMESPACE();
namespace lithogen::HWY_NAMESPACE {

// The angle of (x, z) in turns, from 0 to 1, to within a thousandth.
HWY_INLINE Floats Turns(Floats x, Floats z) {
  const Floats a = hn::Abs(x), b = hn::Abs(z), ratio = hn::Min(a, b) / (hn::Max(a, b) + 1e-20F);
  Floats turns = ratio * (0.125F + 0.0434F * (1 - ratio));
  turns = Select(b > a, 0.25F - turns, turns);
  turns = Select(x < Broadcast(0), 0.5F - turns, turns);
  return Select(z < Broadcast(0), 1 - turns, turns);
}

HWY_INLINE Floats RadiusAt(const speleothems::Slice& s, Floats turns) {
  const auto sides = static_cast<float>(s.sides);
  const Floats around = turns * sides, side = hn::Min(Truncate(around), Broadcast(sides - 1));
  const Floats next = Select(side + 1 < Broadcast(sides), side + 1, Broadcast(0)),
               t = Broadcast(s.between);
  return Mix(Mix(Gather(s.radii, side), Gather(s.radii + s.sides, side), t),
             Mix(Gather(s.radii, next), Gather(s.radii + s.sides, next), t), around - side);
}

void WriteSlice(const speleothems::Slice& slice, float* values, uint32_t* labels) {
  constexpr int kSide = SparseSdf::kSide;
  const speleothems::Slice s = slice;
  for (int i = 0; i < kSide * kSide; i += kLanes) {
    const int row = i / kSide, index = SparseSdf::IndexInBlock({i % kSide, 0, row});
    const Floats x = s.x + s.voxel * IotaFrom(i % kSide),
                 z = Broadcast(s.z + s.voxel * static_cast<float>(row));
    const Floats radius = hn::Sqrt(x * x + z * z);
    const Mask near = radius < Broadcast(s.reach);
    if (hn::AllFalse(FloatTag(), near)) continue;
    // A cylinder with a round shoulder and a hollow tip, whose radius comes from the table.
    const Floats hollow = MaxZero(1 - radius * radius * (1 / Square(s.cup_radius)));
    const Floats u = radius - RadiusAt(s, Turns(x, z)) + s.shoulder,
                 w = s.past_end + s.cup * hollow * hollow;
    const Floats side = hn::Sqrt(MaxZero(u) * MaxZero(u) + MaxZero(w) * MaxZero(w)) +
                        hn::Min(hn::Max(u, w), Broadcast(0)) - s.shoulder;
    const Floats distance = hn::Max(side + s.dive, Broadcast(-s.past_root)) * (1 / s.voxel);
    const Floats before = Load(values + index);
    StoreWhere(hn::And(near, distance < before + 0.5F * s.fillet), s.label, labels + index);
    // Both distances are cut off at the band, where they must not blend.
    const Floats width = ClampLanes(s.band - before, 0, 1) * s.fillet + 1e-3F;
    const Floats overlap = MaxZero(width - hn::Abs(before - distance));
    Store(Select(near, hn::Min(before, distance) - overlap * overlap * (0.25F / width), before),
          values + index);
  }
}

}  // namespace lithogen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lithogen {

HWY_EXPORT(WriteSlice);

void speleothems::FuseSlice(const Slice& slice, float* values, uint32_t* labels) {
  HWY_DYNAMIC_DISPATCH(WriteSlice)(slice, values, labels);
}

}  // namespace lithogen
#endif  // HWY_ONCE
