#pragma once

#include "client/decode/file.h"
#include "client/decode/raster.h"
#include "core/schema/status.h"

namespace lithogen::decode {

// Reads a text table: points of a regular grid in any order, some of which may be missing, or else
// a matrix of heights. Lines above the numbers may name the columns and their units.
absl::StatusOr<Raster> ReadXyz(const File& file);

}  // namespace lithogen::decode
