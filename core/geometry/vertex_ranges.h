#pragma once

#include "core/base/context.h"
#include "core/geometry/mesh.h"

namespace lithogen {

// A range of a mesh's vertices, which one thread may write to.
struct VertexRange {
  uint32_t index, begin, end;

  bool Holds(uint32_t vertex) const { return vertex - begin < end - begin; }
};

inline constexpr uint32_t kMaxVertexRanges = 16;

// Calls `visit(range, triangle)` for at least the triangles that touch each range, in order. Ranges
// run in parallel. It is fast if the mesh is spatially coherent.
template <typename Visit>
void VisitByVertexRange(const Mesh& mesh, const Context& context, const Visit& visit) {
  constexpr size_t kRun = 4096, kMinRangeSize = 65536;
  const size_t count = mesh.triangles.size(), vertices = mesh.positions.size();
  std::vector<std::pair<uint32_t, uint32_t>> spans((count + kRun - 1) / kRun);
  context.ParallelRanges(count, kRun, [&](size_t begin, size_t end) {
    uint32_t low = UINT32_MAX, high = 0;
    for (size_t t = begin; t < end; ++t) {
      for (const uint32_t v : mesh.triangles[t]) {
        low = std::min(low, v);
        high = std::max(high, v);
      }
    }
    spans[begin / kRun] = {low, high};
  });
  const size_t ranges = std::clamp<size_t>(vertices / kMinRangeSize, 1, kMaxVertexRanges);
  context.ParallelFor(ranges, 1, [&](uint32_t index) {
    const VertexRange range = {index, static_cast<uint32_t>(vertices * index / ranges),
                               static_cast<uint32_t>(vertices * (index + 1) / ranges)};
    for (size_t run = 0; run < spans.size(); ++run) {
      if (spans[run].first >= range.end || spans[run].second < range.begin) continue;
      for (size_t t = run * kRun; t < std::min(count, (run + 1) * kRun); ++t)
        visit(range, mesh.triangles[t]);
    }
  });
}

}  // namespace lithogen
