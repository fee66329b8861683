#include "client/decode/image_reader.h"

#include <png.h>
#include <algorithm>
#include <cmath>
#include <cstring>
#include "client/decode/files.h"
#include "core/schema/input.h"
#include "core/schema/status.h"

namespace lithogen::decode {
namespace {

struct PngReader {
  explicit PngReader(const std::filesystem::path& path) : file(path, std::ios::binary) {
    png_set_read_fn(png, &file, [](png_structp p, png_bytep data, size_t count) {
      if (!static_cast<std::ifstream*>(png_get_io_ptr(p))
               ->read(reinterpret_cast<char*>(data), static_cast<std::streamsize>(count))) {
        png_error(p, "the file is truncated");
      }
    });
  }
  ~PngReader() { png_destroy_read_struct(&png, &info, nullptr); }

  std::ifstream file;
  png_structp png = png_create_read_struct(
      PNG_LIBPNG_VER_STRING, nullptr,
      [](png_structp, const char* message) {
        throw std::runtime_error(std::string("not a valid PNG: ") + message);
      },
      [](png_structp, const char*) {});
  png_infop info = png_create_info_struct(png);
};

// In an RGB-encoded elevation tile, heights on Earth use only a narrow range of the red channel,
// which identifies the encoding.
std::string GuessEncoding(const std::vector<Pixel>& pixels, std::vector<std::string>& notes) {
  const auto all = [&](auto test) {
    return std::ranges::all_of(pixels, [&](const Pixel& p) { return p[3] == 0 || test(p); });
  };
  if (all([](const Pixel& p) { return p[0] == p[1] && p[1] == p[2]; })) return "gray";
  const auto red_within = [&](int low, int high) {
    return all([&](const Pixel& p) { return p[0] >> 8 >= low && p[0] >> 8 <= high; });
  };
  std::string encoding = red_within(1, 2) ? "mapbox" : red_within(100, 162) ? "terrarium" : "gray";
  notes.push_back(absl::StrCat("it is a colour image; assumed --encoding ", encoding,
                               encoding == "gray" ? ", which reads its brightness" : "",
                               "; choose from gray, terrarium, mapbox"));
  return encoding;
}

}  // namespace

void SetFromPixels(const std::vector<Pixel>& pixels, const TerrainHints& hints, Raster& raster) {
  const std::string encoding =
      hints.encoding.empty() ? GuessEncoding(pixels, raster.notes) : hints.encoding;
  raster.in_metres = encoding != "gray";
  const bool mapbox = encoding == "mapbox";
  for (const Pixel& p : pixels) {
    const double code = (p[0] >> 8 << 16) + (p[1] >> 8 << 8) + (p[2] >> 8);
    const double value = !raster.in_metres ? (0.2126 * p[0] + 0.7152 * p[1] + 0.0722 * p[2]) / 65535
                         : mapbox          ? code / 10 - 10000
                                           : code / 256 - 32768;
    raster.values.push_back(p[3] == 0 ? NAN : static_cast<float>(value));
  }
}

void GuessFloatUnits(Raster& raster) {
  constexpr float kOvershoot = 0.05F;  // Resampling rings a little past black and white.
  raster.in_metres = std::ranges::any_of(
      raster.values, [](float value) { return value < -kOvershoot || value > 1 + kOvershoot; });
  if (raster.in_metres) raster.notes.emplace_back("its heights name no unit; assumed metres");
}

absl::StatusOr<Raster> ReadPng(const std::filesystem::path& path, const TerrainHints& hints) try {
  if (hints.encoding.starts_with('r'))
    return Invalid("--encoding ", hints.encoding,
                   " is for raw files; a PNG takes gray, terrarium or mapbox");
  PngReader reader(path);
  png_read_info(reader.png, reader.info);
  Raster raster;
  raster.columns = static_cast<int>(png_get_image_width(reader.png, reader.info));
  raster.rows = static_cast<int>(png_get_image_height(reader.png, reader.info));
  LITHOGEN_RETURN_IF_ERROR(CheckTerrainSize(raster.columns, raster.rows));
  png_set_expand_16(reader.png);
  png_set_gray_to_rgb(reader.png);
  png_set_add_alpha(reader.png, 0xffff, PNG_FILLER_AFTER);
  png_set_swap(reader.png);
  png_set_interlace_handling(reader.png);
  png_read_update_info(reader.png, reader.info);
  std::vector<Pixel> pixels(static_cast<size_t>(raster.columns) * raster.rows);
  std::vector<png_bytep> rows(raster.rows);
  for (size_t row = 0; row < rows.size(); ++row)
    rows[row] = reinterpret_cast<png_bytep>(&pixels[row * raster.columns]);
  png_read_image(reader.png, rows.data());
  SetFromPixels(pixels, hints, raster);
  return raster;
} catch (const std::runtime_error& error) {
  return Invalid(error.what());
}

absl::StatusOr<Raster> ReadRaw(const std::filesystem::path& path, const TerrainHints& hints) {
  Raster raster;
  std::string encoding = hints.encoding;
  const uintmax_t size = std::filesystem::file_size(path);
  const auto fits = [&](uintmax_t width) {
    raster.columns = hints.raw_size.empty() ? static_cast<int>(std::lround(std::sqrt(size / width)))
                                            : hints.raw_size[0];
    raster.rows = hints.raw_size.empty() ? raster.columns : hints.raw_size[1];
    return width * raster.columns * raster.rows == size;
  };
  if (encoding.empty()) {
    const std::string extension = Extension(path);
    const bool unnamed = extension == ".raw" || extension.empty();
    encoding = unnamed ? "r16" : extension.substr(1);
    if (unnamed) raster.notes.emplace_back("assumed --encoding r16, which is 16-bit little-endian");
  }
  if (!encoding.starts_with('r'))
    return Invalid("--encoding ", encoding,
                   " is for PNG files; a raw file takes r8, r16, r16be or r32");
  const size_t width = encoding == "r8" ? 1 : encoding == "r32" ? 4 : 2;
  if (!fits(width)) {
    return Invalid("its ", size, " bytes are not ",
                   hints.raw_size.empty() ? "a square" : "--raw-size", " of ", encoding,
                   " samples, so it is truncated or has another size; give --raw-size COLUMNSxROWS "
                   "or --encoding");
  }
  LITHOGEN_RETURN_IF_ERROR(CheckTerrainSize(raster.columns, raster.rows));
  const std::string bytes = ReadBytes(path);
  raster.values.resize(bytes.size() / width);
  const auto byte = [&](size_t i) { return static_cast<float>(static_cast<uint8_t>(bytes[i])); };
  const size_t high = encoding == "r16be" ? 0 : 1;
  for (size_t i = 0; i < raster.values.size() && width < 4; ++i) {
    raster.values[i] =
        width == 1 ? byte(i) / 255 : (256 * byte(2 * i + high) + byte(2 * i + 1 - high)) / 65535;
  }
  if (width == 4) std::memcpy(raster.values.data(), bytes.data(), bytes.size());
  if (width == 4) GuessFloatUnits(raster);
  raster.in_metres = raster.in_metres && width == 4;
  return raster;
}

}  // namespace lithogen::decode
