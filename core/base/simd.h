// SIMD helpers over Highway, for up to eight floats at once. Highway includes this once for each
// instruction set. Each lane rounds as scalar code does, so every set gives the same bytes.
#if defined(LITHOGEN_SIMD) == defined(HWY_TARGET_TOGGLE)
#ifdef LITHOGEN_SIMD
#undef LITHOGEN_SIMD
#else
#define LITHOGEN_SIMD
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <array>

HWY_BEFORE_NAMESPACE();
namespace lithogen::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::CappedTag<float, 8>;
using IntTag = hn::RebindToSigned<FloatTag>;
using BitsTag = hn::RebindToUnsigned<FloatTag>;
using Floats = hn::Vec<FloatTag>;
using Ints = hn::Vec<IntTag>;
using Bits = hn::Vec<BitsTag>;
using Mask = hn::Mask<FloatTag>;

inline constexpr int kLanes = hn::MaxLanes(FloatTag());

HWY_INLINE Floats Broadcast(float v) { return hn::Set(FloatTag(), v); }
HWY_INLINE Bits BroadcastBits(uint32_t v) { return hn::Set(BitsTag(), v); }
HWY_INLINE Floats IotaFrom(int first) { return hn::Iota(FloatTag(), static_cast<float>(first)); }

// These touch only the first `count` lanes' memory.
HWY_INLINE Floats Load(const float* from, ptrdiff_t count = kLanes) {
  if (count >= kLanes) return hn::LoadU(FloatTag(), from);
  std::array<float, kLanes> some = {};
  std::copy_n(from, count, some.begin());
  return hn::LoadU(FloatTag(), some.data());
}
HWY_INLINE void Store(Floats v, float* to, ptrdiff_t count = kLanes) {
  if (count >= kLanes) return hn::StoreU(v, FloatTag(), to);
  std::array<float, kLanes> all;
  hn::StoreU(v, FloatTag(), all.data());
  std::copy_n(all.begin(), count, to);
}

HWY_INLINE void StoreWhere(Mask where, uint32_t value, uint32_t* to) {
  const Bits before = hn::LoadU(BitsTag(), to);
  hn::StoreU(hn::IfThenElse(hn::RebindMask(BitsTag(), where), BroadcastBits(value), before),
             BitsTag(), to);
}

HWY_INLINE Floats GatherAt(const float* table, Ints index) {
#if HWY_TARGET == HWY_SCALAR
  return Broadcast(table[hn::GetLane(index)]);
#else
  return hn::GatherIndex(FloatTag(), table, index);
#endif
}
// `index` holds whole numbers.
HWY_INLINE Floats Gather(const float* table, Floats index) {
#if HWY_TARGET == HWY_SCALAR
  return Broadcast(table[static_cast<int>(hn::GetLane(index))]);
#else
  return GatherAt(table, hn::ConvertTo(IntTag(), index));
#endif
}

HWY_INLINE Floats operator+(Floats a, float b) { return a + Broadcast(b); }
HWY_INLINE Floats operator-(Floats a, float b) { return a - Broadcast(b); }
HWY_INLINE Floats operator*(Floats a, float b) { return a * Broadcast(b); }
HWY_INLINE Floats operator+(float a, Floats b) { return Broadcast(a) + b; }
HWY_INLINE Floats operator-(float a, Floats b) { return Broadcast(a) - b; }
HWY_INLINE Floats operator*(float a, Floats b) { return Broadcast(a) * b; }
HWY_INLINE Floats operator/(float a, Floats b) { return Broadcast(a) / b; }

HWY_INLINE Floats Select(Mask which, Floats yes, Floats no) {
  return hn::IfThenElse(which, yes, no);
}
HWY_INLINE Floats Mix(Floats a, Floats b, Floats t) { return a + (b - a) * t; }
HWY_INLINE Floats MaxZero(Floats v) { return hn::Max(v, Broadcast(0)); }
HWY_INLINE Floats ClampLanes(Floats v, float low, float high) {
  return hn::Min(hn::Max(v, Broadcast(low)), Broadcast(high));
}
// Toward zero.
HWY_INLINE Floats Truncate(Floats v) {
  return hn::ConvertTo(FloatTag(), hn::ConvertTo(IntTag(), v));
}

HWY_INLINE Floats FloorLanes(Floats v) {
  const Floats whole = Truncate(v);
  return Select(v < whole, whole - 1, whole);
}
// As SmoothMin in vec.h.
HWY_INLINE Floats SmoothMinLanes(Floats a, Floats b, float width) {
  const Floats overlap = MaxZero(width - hn::Abs(a - b));
  return hn::Min(a, b) - overlap * overlap * (0.25F / width);
}
// One byte of each lane, counted from the lowest.
template <int kByte>
HWY_INLINE Floats ByteOf(Bits bits) {
  return hn::ConvertTo(FloatTag(), hn::BitCast(IntTag(), hn::And(hn::ShiftRight<8 * kByte>(bits),
                                                                 BroadcastBits(255))));
}

HWY_INLINE Bits HashBits(Bits h) {
  h = hn::Xor(h, hn::ShiftRight<15>(h)) * BroadcastBits(0x2c1b3c6d);
  return hn::Xor(h, hn::ShiftRight<13>(h)) * BroadcastBits(0x297a2d39);
}
// The top bits, in [-1, 1).
HWY_INLINE Floats ToSignedUnit(Bits h) {
  return hn::ConvertTo(FloatTag(), hn::BitCast(IntTag(), h)) * 0x1p-31F;
}

}  // namespace lithogen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
