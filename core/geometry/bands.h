#pragma once

#include "core/base/context.h"
#include "core/geometry/mesh.h"

namespace lithogen {

// A run of a mesh's vertices, which one thread may write to.
struct Band {
  uint32_t index, begin, end;

  bool Holds(uint32_t vertex) const { return vertex - begin < end - begin; }
};

inline constexpr uint32_t kMostBands = 16;

// Calls `visit(band, triangle)`, in order within each band, for at least the triangles that touch
// it. Bands run in parallel. It is quick where neighbours in space are neighbours in the lists.
template <typename Visit>
void VisitByBand(const Mesh& mesh, const Context& context, const Visit& visit) {
  constexpr size_t kRun = 4096, kLeastBand = 65536;
  const size_t count = mesh.triangles.size(), vertices = mesh.positions.size();
  std::vector<std::pair<uint32_t, uint32_t>> spans((count + kRun - 1) / kRun);
  context.ParallelRuns(count, kRun, [&](size_t begin, size_t end) {
    uint32_t low = UINT32_MAX, high = 0;
    for (size_t t = begin; t < end; ++t) {
      for (const uint32_t v : mesh.triangles[t]) {
        low = std::min(low, v);
        high = std::max(high, v);
      }
    }
    spans[begin / kRun] = {low, high};
  });
  const size_t bands = std::clamp<size_t>(vertices / kLeastBand, 1, kMostBands);
  context.ParallelFor(bands, 1, [&](uint32_t index) {
    const Band band = {index, static_cast<uint32_t>(vertices * index / bands),
                       static_cast<uint32_t>(vertices * (index + 1) / bands)};
    for (size_t run = 0; run < spans.size(); ++run) {
      if (spans[run].first >= band.end || spans[run].second < band.begin) continue;
      for (size_t t = run * kRun; t < std::min(count, (run + 1) * kRun); ++t)
        visit(band, mesh.triangles[t]);
    }
  });
}

}  // namespace lithogen
