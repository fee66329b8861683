#pragma once

#include <span>

#include "core/ground/drainage.h"

namespace lithogen::fan {

// Level scheduling of a drainage order. The inner nodes are grouped into wavefronts, from the
// ridges down. No two nodes of one are neighbours, so they can be processed in SIMD lanes.
class Wavefronts {
 public:
  void Schedule(const Drainage& drainage, const Context& context);

  size_t size() const { return ends_.size() - 1; }
  std::span<const uint32_t> operator[](size_t i) const {
    return {nodes_.data() + ends_[i], nodes_.data() + ends_[i + 1]};
  }

 private:
  std::vector<uint32_t> nodes_, ends_ = {0};
};

}  // namespace lithogen::fan
