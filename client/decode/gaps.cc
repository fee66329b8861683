#include "client/decode/gaps.h"

#include <absl/strings/str_cat.h>
#include <algorithm>
#include <cmath>

namespace lithogen::decode {
namespace {

// In metres. No real coast rises from 0 to this height within one cell along its whole length.
constexpr float kMinCliff = 100;

template <typename Visit>
void ForEachNeighbour(const Raster& raster, size_t i, const Visit& visit) {
  const size_t columns = raster.columns;
  if (i % columns > 0) visit(i - 1);
  if (i % columns + 1 < columns) visit(i + 1);
  if (i >= columns) visit(i - columns);
  if (i + columns < raster.values.size()) visit(i + columns);
}

}  // namespace

void MarkUndeclaredNodata(double unit, Raster& raster) {
  const auto metres = static_cast<float>(std::abs(unit));
  // These values could be real heights, so each counts as a sentinel only if no other height is
  // close to it.
  std::vector<float> sentinels = {-32768,  -32767,   -99999, -9999, -9999.9F, -9998, -9990, -999,
                                  -999.9F, -999.99F, -888,   9999,  32767,    65535, 99999};
  std::erase_if(sentinels, [&, all = sentinels](float mark) {
    return std::ranges::count(raster.values, mark) == 0 ||
           std::ranges::any_of(raster.values, [&](float value) {
             return std::abs(value - mark) * metres < kMinCliff &&
                    std::ranges::count(all, value) == 0;
           });
  });
  size_t marks = 0, zeros = 0;
  float lowest = INFINITY;
  for (float& value : raster.values) {
    if (value * metres <= -32767 || value > 1e30F || std::ranges::count(sentinels, value) > 0) {
      value = NAN;
      ++marks;
    }
    zeros += value == 0 ? 1 : 0;
    if (value != 0) lowest = std::fmin(lowest, value);
  }
  if (marks > 0)
    raster.notes.push_back(absl::StrCat(
        marks, " cells hold a value such as -9999 with no nodata tag; took them as missing"));
  if (zeros == 0 || lowest * unit < kMinCliff || std::isinf(lowest)) return;
  // A real plain below a cliff is wide. A nodata border touches the edge, and covers only a small
  // part of the map.
  size_t at_edge = 0;
  for (size_t i = 0; i < raster.values.size(); ++i) {
    int neighbours = 0;
    if (raster.values[i] == 0) ForEachNeighbour(raster, i, [&](size_t) { ++neighbours; });
    at_edge += neighbours > 0 && neighbours < 4 ? 1 : 0;
  }
  if (at_edge == 0 || 4 * zeros > raster.values.size()) return;
  std::ranges::replace(raster.values, 0.0F, NAN);
  raster.notes.push_back(
      absl::StrCat("its border holds 0 with no nodata tag, far under the rest; took those ", zeros,
                   " cells as missing"));
}

void FillGaps(Raster& raster) {
  constexpr int kRelaxations = 12;
  std::vector<uint32_t> gaps;
  for (uint32_t i = 0; i < raster.values.size(); ++i) {
    if (std::isnan(raster.values[i])) gaps.push_back(i);
  }
  if (gaps.empty()) return;
  // A raster of half the size gives the first guess.
  Raster half;
  half.columns = (raster.columns + 1) / 2;
  half.rows = (raster.rows + 1) / 2;
  half.values.resize(static_cast<size_t>(half.columns) * half.rows);
  std::vector<float> counts(half.values.size());
  const auto parent = [&](size_t i) {
    return i / raster.columns / 2 * half.columns + i % raster.columns / 2;
  };
  for (size_t i = 0; i < raster.values.size(); ++i) {
    if (std::isnan(raster.values[i])) continue;
    half.values[parent(i)] += raster.values[i];
    ++counts[parent(i)];
  }
  for (size_t i = 0; i < counts.size(); ++i)
    half.values[i] = counts[i] > 0 ? half.values[i] / counts[i] : NAN;
  FillGaps(half);
  for (const uint32_t i : gaps) raster.values[i] = half.values[parent(i)];
  for (int pass = 0; pass < kRelaxations; ++pass) {
    for (const uint32_t i : gaps) {
      float sum = 0, count = 0;
      ForEachNeighbour(raster, i, [&](size_t other) {
        sum += raster.values[other];
        ++count;
      });
      raster.values[i] = sum / count;
    }
  }
}

}  // namespace lithogen::decode
