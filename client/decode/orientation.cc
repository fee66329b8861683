#include "client/decode/orientation.h"

#include <utility>

namespace lithogen::decode {
namespace {

using namespace std::string_view_literals;

// EXIF data have the layout of a TIFF file.
std::string_view FindExif(std::string_view bytes) {
  constexpr size_t kMaxJpegHeader = 1 << 17;
  const auto after = [&](size_t at, size_t skipped) {
    return at < bytes.size() ? bytes.substr(std::min(at + skipped, bytes.size())) : ""sv;
  };
  if (bytes.starts_with("\xff\xd8"))
    return after(bytes.substr(0, kMaxJpegHeader).find("Exif\0\0"sv), 6);
  if (bytes.starts_with("\x89PNG")) return after(bytes.find("eXIf"), 4);
  if (!bytes.starts_with("RIFF")) return bytes;
  const std::string_view chunk = after(bytes.rfind("EXIF"), 8);
  return chunk.starts_with("Exif\0\0"sv) ? chunk.substr(6) : chunk;
}

// From 1, which is upright, to 8.
uint32_t OrientationIn(std::string_view tiff) {
  constexpr uint32_t kOrientationTag = 274;
  constexpr size_t kEntryBytes = 12;
  const bool is_big_endian = tiff.starts_with("MM\0*"sv);
  if (!is_big_endian && !tiff.starts_with("II*\0"sv)) return 1;
  const auto number = [&](size_t at, size_t width) {
    uint32_t value = 0;
    for (size_t k = 0; k < width && at + width <= tiff.size(); ++k)
      value = value << 8 | static_cast<uint8_t>(tiff[at + (is_big_endian ? k : width - 1 - k)]);
    return value;
  };
  const size_t directory = number(4, 4);
  for (size_t i = 0; i < number(directory, 2); ++i) {
    const size_t entry = directory + 2 + i * kEntryBytes;
    if (number(entry, 2) == kOrientationTag) return number(entry + 8, 2);
  }
  return 1;
}

}  // namespace

void ApplyOrientation(std::string_view bytes, Raster& raster) {
  const uint32_t orientation = OrientationIn(FindExif(bytes));
  if (orientation < 2 || orientation > 8) return;
  const bool transposes = orientation >= 5;
  const bool mirrors_x = orientation == 2 || orientation == 3 || orientation >= 7,
             mirrors_y =
                 orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
  const size_t columns = raster.columns, rows = raster.rows;
  if (transposes) std::swap(raster.columns, raster.rows);
  std::vector<float> shown(raster.size());
  for (size_t i = 0; i < shown.size(); ++i) {
    size_t x = i % raster.columns, y = i / raster.columns;
    if (transposes) std::swap(x, y);
    shown[i] =
        raster.values[(mirrors_y ? rows - 1 - y : y) * columns + (mirrors_x ? columns - 1 - x : x)];
  }
  raster.values = std::move(shown);
}

}  // namespace lithogen::decode
