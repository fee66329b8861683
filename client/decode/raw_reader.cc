#include "client/decode/raw_reader.h"

#include <bit>
#include <cmath>

#include "client/decode/image_reader.h"
#include "core/schema/input.h"

namespace lithogen::decode {
namespace {

uint32_t BitsAt(std::string_view bytes, size_t index, size_t width, bool is_big_endian) {
  uint32_t bits = 0;
  for (size_t k = 0; k < width; ++k)
    bits = bits << 8 |
           static_cast<uint8_t>(bytes[index * width + (is_big_endian ? k : width - 1 - k)]);
  return bits;
}

std::vector<float> Samples(std::string_view bytes, size_t width, bool is_big_endian) {
  std::vector<float> values(bytes.size() / width);
  for (size_t i = 0; i < values.size(); ++i) {
    const uint32_t bits = BitsAt(bytes, i, width, is_big_endian);
    values[i] = width == 4 ? std::bit_cast<float>(bits)
                           : static_cast<float>(bits) / (width == 1 ? 255.0F : 65535.0F);
  }
  return values;
}

// The mean step between neighbours' bit patterns, as a fraction of the range. Noise has a third.
double Roughness(std::string_view bytes, size_t width, bool is_big_endian) {
  double sum = 0, low = HUGE_VAL, high = 0, previous = 0;
  for (size_t i = 0; i < bytes.size() / width; ++i) {
    const double value = BitsAt(bytes, i, width, is_big_endian);
    sum += i > 0 ? std::abs(value - previous) : 0;
    previous = value;
    low = std::min(low, value);
    high = std::max(high, value);
  }
  return sum * static_cast<double>(width) / static_cast<double>(bytes.size()) /
         std::max(high - low, 1.0);
}

}  // namespace

absl::StatusOr<Raster> ReadRaw(const File& file, const Options& options) {
  constexpr double kMinGain = 2;  // In smoothness, for the unusual byte order to be chosen.
  Raster raster;
  std::string encoding = options.encoding();
  const bool is_unnamed = file.HasExtension({".raw", ""});
  if (encoding.empty()) encoding = is_unnamed ? "r16" : file.extension().substr(1);
  if (!encoding.starts_with('r'))
    return Invalid("--encoding ", encoding,
                   " is for PNG files; a raw file takes r8, r16, r16be, r32 or r32be");
  const size_t width = encoding == "r8"              ? 1
                       : encoding.starts_with("r32") ? 4
                                                     : 2,
               count = file.bytes.size() / width;
  const bool is_square = options.raw_size().empty();
  const int64_t columns = is_square ? std::lround(std::sqrt(count)) : options.raw_size(0),
                rows = is_square ? columns : options.raw_size(1);
  if (width * columns * rows != file.bytes.size()) {
    return Invalid("its ", file.bytes.size(), " bytes are not ",
                   is_square ? "a square" : "--raw-size", " of ", encoding,
                   " samples, so it is truncated or has another size; give --raw-size COLUMNSxROWS "
                   "or --encoding");
  }
  LITHOGEN_RETURN_IF_ERROR(CheckTerrainSize(columns, rows));
  raster.columns = static_cast<int>(columns);
  raster.rows = static_cast<int>(rows);
  if (options.encoding().empty() && width > 1 &&
      kMinGain * Roughness(file.bytes, width, true) < Roughness(file.bytes, width, false)) {
    raster.notes.push_back(absl::StrCat("it is noise if read as little-endian; assumed --encoding ",
                                        encoding += "be"));
  } else if (options.encoding().empty() && is_unnamed) {
    raster.notes.emplace_back("assumed --encoding r16, which is 16-bit little-endian");
  }
  raster.values = Samples(file.bytes, width, encoding.ends_with("be"));
  raster.has_units = width == 4;
  if (width == 4) GuessFloatUnits(options, raster);
  return raster;
}

}  // namespace lithogen::decode
