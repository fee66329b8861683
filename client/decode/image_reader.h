#pragma once

#include <absl/status/statusor.h>
#include <filesystem>
#include "client/decode/raster.h"

namespace lithogen::decode {

using Pixel = std::array<uint16_t, 4>;  // RGBA.

// Sets the raster's values from an image's brightness, or from its colours if it is an RGB-encoded
// elevation tile.
void SetFromPixels(const std::vector<Pixel>& pixels, const TerrainHints& hints, Raster& raster);
// Terrain tools write floats either in metres or from 0 to 1. This guesses which, and sets
// `in_metres`.
void GuessFloatUnits(Raster& raster);

// Reads any kind of PNG with libpng. GDAL would swap the bytes of an interlaced 16-bit PNG.
absl::StatusOr<Raster> ReadPng(const std::filesystem::path& path, const TerrainHints& hints);

// Reads headerless samples, with the north row first.
absl::StatusOr<Raster> ReadRaw(const std::filesystem::path& path, const TerrainHints& hints);

}  // namespace lithogen::decode
