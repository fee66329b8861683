#pragma once

#include "core/speleothems/dripstone.h"
#include "core/speleothems/film.h"
#include "core/speleothems/rimstone.h"

namespace lithogen::speleothems {

struct Flowstone {
  Deposits deposits;  // The canopies, which are already in the field.
  Films films;
  std::vector<PoolCascade> cascades;
};

// Adds to `field`, which is the karst's, all that running water leaves: cascades where strong seeps
// meet a wall, mounds where strong drips splash, and pools below the cascades.
Flowstone GrowFlowstone(const Karst& karst, SparseSdf& field, Context& context);

}  // namespace lithogen::speleothems
