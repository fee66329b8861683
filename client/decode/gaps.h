#pragma once

#include "client/decode/raster.h"

namespace lithogen::decode {

// Sets to NaN the nodata values that the file does not declare: sentinels such as -9999, and a
// border of zeros around high ground. Its values are in `unit` metres.
void MarkUndeclaredNodata(double unit, Raster& raster);

// Fills each gap smoothly from the surrounding heights, by coarse-to-fine Laplace relaxation. At
// least one value must be known.
void FillGaps(Raster& raster);

}  // namespace lithogen::decode
