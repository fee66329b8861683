#pragma once

#include "core/columns/config.h"

namespace lithogen::columns {

// What streams and the sea have left of a flow. Heights are in fractions of the landform's.
struct Remnant {
  Heightfield top;
  Heightfield inland;  // Distance in from the foot of its walls, in metres.
  Heightfield foot;    // The ground that falls away from them.
};

// For the seed, on a grid of half a diameter.
Remnant ErodeFlow(v1::ColumnsParameters::Landform kind, const Config& config,
                  const Context& context);

}  // namespace lithogen::columns
