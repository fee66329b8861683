#pragma once

#include "client/decode/file.h"
#include "client/decode/raster.h"
#include "core/schema/status.h"

namespace lithogen::decode {

using Pixel = std::array<uint16_t, 4>;  // RGBA.

// Sets the raster's values from an image: as a mask, by brightness, or by its colours if it is an
// RGB-encoded elevation tile.
absl::Status SetFromPixels(std::vector<Pixel> pixels, const Options& options, Raster& raster);
// Terrain tools write floats either in metres or from 0 to 1. This guesses which, and sets
// `has_units`.
void GuessFloatUnits(const Options& options, Raster& raster);

// Reads any kind of PNG with libpng. GDAL would swap the bytes of an interlaced 16-bit PNG.
absl::StatusOr<Raster> ReadPng(const File& file, const Options& options);

}  // namespace lithogen::decode
