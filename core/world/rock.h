#pragma once

#include "core/geology/stratigraphy.h"
#include "core/world/land.h"
#include "lithogen/v1/columns.pb.h"
#include "lithogen/v1/hoodoos.pb.h"

namespace lithogen::world {

// The rock that all of a world shares: one column of beds, and the parameters with which the
// phenomena carve their windows.
struct Rock {
  // `size` is the world's width, in metres.
  Rock(const Parameters& parameters, uint64_t world_seed, float size);

  uint32_t seed;
  v1::HoodoosParameters hoodoos;
  v1::ColumnsParameters columns;
  std::shared_ptr<const Stratigraphy> strata;  // With the world's dip and faults.
};

}  // namespace lithogen::world
