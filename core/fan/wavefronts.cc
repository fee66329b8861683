#include "core/fan/wavefronts.h"

#include <numeric>
#include <utility>

namespace lithogen::fan {

void Wavefronts::Schedule(const Drainage& drainage, const Context& context) {
  // From 1. A node that has not been visited, or lies on the edge, has 0.
  std::vector<uint32_t> levels(drainage.lake.size());
  ends_.assign(1, 0);
  for (size_t i = drainage.order.size(); i-- > 0;) {
    if (i % 65536 == 0) context.StopIfCancelled();
    uint32_t *own = &levels[drainage.order[i]], highest = 0;
    for (const int offset : drainage.offsets) highest = std::max(highest, own[offset]);
    *own = highest + 1;
    if (*own == ends_.size()) ends_.push_back(0);
    ++ends_[*own];
  }
  // A counting sort, which leaves each wavefront in the order of memory.
  std::exclusive_scan(ends_.begin(), ends_.end(), ends_.begin(), 0U);
  nodes_.resize(drainage.order.size());
  for (uint32_t node = 0; node < levels.size(); ++node) {
    if (levels[node] != 0) nodes_[ends_[levels[node]]++] = node;
  }
}

}  // namespace lithogen::fan
