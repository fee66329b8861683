#pragma once

#include "client/decode/raster.h"
#include "core/schema/status.h"

namespace lithogen::decode {

// A rectangle of cells.
struct Window {
  int column, row, columns, rows;
};

// West, south, east and north. Without a transform they are in cells, from the top left.
std::array<double, 4> BoundsOf(const Raster& raster);

// Shrinks the raster's size and transform to `options.crop`, but leaves its values. Returns where
// it lay, or OUT_OF_RANGE if nothing is left.
absl::StatusOr<Window> NarrowToCrop(const Options& options, Raster& raster);

// Crops the values too, unless the raster was read cropped.
absl::Status Crop(const Options& options, Raster& raster);

}  // namespace lithogen::decode
