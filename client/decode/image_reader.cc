#include "client/decode/image_reader.h"

#include <png.h>
#include <algorithm>
#include <cmath>
#include "core/schema/input.h"
#include "core/schema/status.h"

namespace lithogen::decode {
namespace {

struct PngReader {
  explicit PngReader(std::string_view bytes) : rest(bytes) {
    png_set_read_fn(png, &rest, [](png_structp p, png_bytep data, size_t count) {
      auto& left = *static_cast<std::string_view*>(png_get_io_ptr(p));
      if (count > left.size()) png_error(p, "the file is truncated");
      left.remove_prefix(left.copy(reinterpret_cast<char*>(data), count));
    });
  }
  ~PngReader() { png_destroy_read_struct(&png, &info, nullptr); }

  std::string_view rest;
  png_structp png = png_create_read_struct(
      PNG_LIBPNG_VER_STRING, nullptr,
      [](png_structp, const char* message) {
        throw std::runtime_error(std::string("not a valid PNG: ") + message);
      },
      [](png_structp, const char*) {});
  png_infop info = png_create_info_struct(png);
};

constexpr float kWhite = 65535;

bool IsGray(const Pixel& p) { return p[3] == 0 || (p[0] == p[1] && p[1] == p[2]); }

// In an RGB-encoded elevation tile, heights on Earth use only a narrow range of the red channel,
// which identifies the encoding.
std::string GuessEncoding(const std::vector<Pixel>& pixels, std::vector<std::string>& notes) {
  if (std::ranges::all_of(pixels, IsGray)) return "gray";
  const auto red_within = [&](int low, int high) {
    return std::ranges::all_of(pixels, [&](const Pixel& p) {
      return p[3] == 0 || (p[0] >> 8 >= low && p[0] >> 8 <= high);
    });
  };
  std::string encoding = red_within(0, 2) ? "mapbox" : red_within(85, 162) ? "terrarium" : "gray";
  notes.push_back(absl::StrCat("it is a colour image; assumed --encoding ", encoding,
                               encoding == "gray" ? ", which reads its brightness" : "",
                               "; choose from gray, terrarium, mapbox"));
  return encoding;
}

// Without a channel, paint of any colour selects, as far as it is opaque.
absl::Status SetMask(const std::vector<Pixel>& pixels, const Options& options, Raster& raster) {
  constexpr float kLevelOne = 257 / kWhite;  // In an 8-bit image.
  constexpr float kPaperLevel = 0.9F;        // A white background is at least this bright.
  const auto brightest = [](const Pixel& p) {
    return static_cast<float>(std::max({p[0], p[1], p[2]})) / kWhite;
  };
  const std::optional<int> channel = ChannelOf(options);
  const bool is_colored = !channel && !std::ranges::all_of(pixels, IsGray);
  const bool is_on_white = is_colored && std::ranges::all_of(pixels, [&](const Pixel& p) {
                             return p[3] > 0 && brightest(p) > 0.5F;
                           });
  const std::string advice = "to pick a channel, add :red, :green, :blue or :alpha to its name";
  // A splat map has no background.
  if (is_on_white && std::ranges::none_of(pixels, [](const Pixel& p) {
        return std::min({p[0], p[1], p[2]}) > kPaperLevel * kWhite;
      }))
    return Invalid("it is in colour all over; ", advice);
  for (const Pixel& p : pixels) {
    const float ground =
        is_on_white ? static_cast<float>(std::min({p[0], p[1], p[2]})) / kWhite : 0;
    raster.values.push_back(channel
                                ? static_cast<float>(p[*channel]) / kWhite
                                : (brightest(p) - ground) * (static_cast<float>(p[3]) / kWhite));
  }
  if (is_colored) {
    raster.notes.push_back(absl::StrCat("it is in colour; took what is ",
                                        is_on_white ? "coloured" : "bright in any channel",
                                        " as white; ", advice));
  }
  // An image of only 0 and 1 is a binary mask.
  if (const float most = std::ranges::max(raster.values);
      most > 0 && (is_colored || most <= kLevelOne)) {
    for (float& value : raster.values) value /= most;
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status SetFromPixels(std::vector<Pixel> pixels, const Options& options, Raster& raster) {
  // An alpha that is 0 all over is an unused channel.
  if (ChannelOf(options) != 3 &&
      std::ranges::all_of(pixels, [](const Pixel& p) { return p[3] == 0; })) {
    for (Pixel& p : pixels) p[3] = UINT16_MAX;
  }
  raster.has_units = false;
  if (options.mask() || ChannelOf(options)) return SetMask(pixels, options, raster);
  const std::string encoding =
      options.encoding().empty() ? GuessEncoding(pixels, raster.notes) : options.encoding();
  raster.has_units = encoding != "gray";
  if (raster.has_units) raster.unit = 1;
  const bool mapbox = encoding == "mapbox";
  for (const Pixel& p : pixels) {
    const double code = (p[0] >> 8 << 16) + (p[1] >> 8 << 8) + (p[2] >> 8);
    const double value = !raster.has_units
                             ? (0.2126 * p[0] + 0.7152 * p[1] + 0.0722 * p[2]) / kWhite
                         : mapbox ? code / 10 - 10000
                                  : code / 256 - 32768;
    raster.values.push_back(p[3] == 0 ? NAN : static_cast<float>(value));
  }
  return absl::OkStatus();
}

void GuessFloatUnits(const Options& options, Raster& raster) {
  constexpr float kOvershoot = 0.05F;  // Resampling rings a little past black and white.
  if (options.mask() || options.height_unit() != 0) return;
  raster.has_units = std::ranges::any_of(
      raster.values, [](float value) { return value < -kOvershoot || value > 1 + kOvershoot; });
  if (raster.has_units) raster.notes.emplace_back("its heights name no unit; assumed metres");
}

absl::StatusOr<Raster> ReadPng(const File& file, const Options& options) try {
  if (options.encoding().starts_with('r'))
    return Invalid("--encoding ", options.encoding(),
                   " is for raw files; a PNG takes gray, terrarium or mapbox");
  PngReader reader(file.bytes);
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
  LITHOGEN_RETURN_IF_ERROR(SetFromPixels(std::move(pixels), options, raster));
  return raster;
} catch (const std::runtime_error& error) {
  return Invalid(error.what());
}

}  // namespace lithogen::decode
