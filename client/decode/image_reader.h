#pragma once

#include <absl/status/statusor.h>
#include <filesystem>
#include "client/decode/raster.h"

namespace lithogen::decode {

using Pixel = std::array<uint16_t, 4>;  // RGBA.

// Sets the values from an image's brightness, or from its colours if it is an elevation tile.
void SetFromPixels(const std::vector<Pixel>& pixels, const TerrainHints& hints, Raster& raster);
// Terrain tools write floats either as metres or from 0 to 1. Decides which these are.
void JudgeFloats(Raster& raster);

// Any kind of PNG. GDAL would swap the bytes of an interlaced 16-bit one.
absl::StatusOr<Raster> ReadPng(const std::filesystem::path& path, const TerrainHints& hints);

// Samples with no header, the north row first.
absl::StatusOr<Raster> ReadRaw(const std::filesystem::path& path, const TerrainHints& hints);

}  // namespace lithogen::decode
