#include "core/geometry/heightfield.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/geometry/heightfield_rows.cc"
#include <hwy/foreach_target.h>  // Includes this file once more for each instruction set.

#include "core/base/simd.h"

HWY_BEFORE_NAMESPACE();
namespace lithogen::HWY_NAMESPACE {

void SampleLine(const Heightfield& field, Vec3 first, float step, int count, float* out) {
  const float v =
      std::clamp((first.z - field.north) / field.spacing, 0.0F, static_cast<float>(field.rows - 1));
  const int row = std::min(static_cast<int>(v), field.rows - 2);
  const float* north = &field.values[static_cast<size_t>(row) * field.columns];
  std::vector<float> line(field.columns);
  for (int i = 0; i < field.columns; i += kLanes) {
    const int left = field.columns - i;
    Store(Mix(Load(north + i, left), Load(north + field.columns + i, left),
              Broadcast(v - static_cast<float>(row))),
          &line[i], left);
  }
  const float start = (first.x - field.west) / field.spacing, stride = step / field.spacing;
  const auto last = static_cast<float>(field.columns - 1);
  for (int i = 0; i < count; i += kLanes) {
    const Floats u = ClampLanes(start + stride * IotaFrom(i), 0, last),
                 column = hn::Min(Truncate(u), Broadcast(last - 1));
    Store(Mix(Gather(line.data(), column), Gather(line.data() + 1, column), u - column), out + i,
          count - i);
  }
}

}  // namespace lithogen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lithogen {

HWY_EXPORT(SampleLine);

void Heightfield::SampleRow(Vec3 first, float step, int count, float* out) const {
  HWY_DYNAMIC_DISPATCH(SampleLine)(*this, first, step, count, out);
}

}  // namespace lithogen
#endif  // HWY_ONCE
