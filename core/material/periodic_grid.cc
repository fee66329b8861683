#include "core/material/periodic_grid.h"

#include "core/base/containers.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/material/periodic_grid.cc"
#include <hwy/foreach_target.h>  // Includes this file once more for each instruction set.

#include "core/base/simd.h"

HWY_BEFORE_NAMESPACE();
namespace lithogen::HWY_NAMESPACE {

void UpsampleRows(const PeriodicGrid& grid, size_t begin, size_t end, PeriodicGrid& finer) {
  const int n = grid.columns;
  const bool across = finer.columns > n, down = finer.rows > grid.rows;
  std::vector<float> line(n + 2);
  for (size_t row = begin; row < end; ++row) {
    const int middle = static_cast<int>(down ? row / 2 : row), toward = !down          ? 0
                                                                        : row % 2 == 0 ? -1
                                                                                       : 1;
    const auto source = [&](int step) {
      return &grid.values[static_cast<size_t>((middle + step) & (grid.rows - 1)) * n];
    };
    const float *own = source(0), *near = source(toward), *far = source(-toward);
    for (int i = 0; i < n; i += kLanes)
      Store(
          (10 * Load(own + i, n - i) + 5 * Load(near + i, n - i) + Load(far + i, n - i)) * 0x1p-4F,
          &line[i + 1], n - i);
    line[0] = line[n];
    line[n + 1] = line[1];
    float* __restrict out = &finer.values[row * finer.columns];
    if (!across) std::copy_n(&line[1], n, out);
    // The compiler interleaves these in the lanes of each instruction set.
    for (ptrdiff_t i = 0; across && i < n; ++i) {
      out[2 * i] = (5 * line[i] + 10 * line[i + 1] + line[i + 2]) / 16;
      out[2 * i + 1] = (line[i] + 10 * line[i + 1] + 5 * line[i + 2]) / 16;
    }
  }
}

void AddNoiseRun(float* values, uint32_t begin, uint32_t end, float amplitude, uint32_t seed) {
  for (uint32_t i = begin; i < end; i += kLanes) {
    const Bits h = HashBits(hn::Iota(BitsTag(), i + seed) * BroadcastBits(0x9e3779b1));
    Store(Load(values + i, end - i) + ToSignedUnit(hn::Xor(h, hn::ShiftRight<16>(h))) * amplitude,
          values + i, end - i);
  }
}

}  // namespace lithogen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lithogen {

HWY_EXPORT(UpsampleRows);
HWY_EXPORT(AddNoiseRun);

PeriodicGrid Upsample(const PeriodicGrid& grid, bool across, bool down, const Context& context) {
  PeriodicGrid finer = {grid.columns << (across ? 1 : 0), grid.rows << (down ? 1 : 0), {}};
  Resize(finer.values, static_cast<size_t>(finer.columns) * finer.rows, context);
  context.ParallelRanges(finer.rows, 64, [&](size_t begin, size_t end) {
    HWY_DYNAMIC_DISPATCH(UpsampleRows)(grid, begin, end, finer);
  });
  return finer;
}

void AddWhiteNoise(PeriodicGrid& grid, float amplitude, uint32_t seed, const Context& context) {
  context.ParallelRanges(grid.values.size(), 65536, [&](uint32_t begin, uint32_t end) {
    HWY_DYNAMIC_DISPATCH(AddNoiseRun)(grid.values.data(), begin, end, amplitude, seed);
  });
}

}  // namespace lithogen
#endif  // HWY_ONCE
