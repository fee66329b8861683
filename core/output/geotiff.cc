#include "core/output/geotiff.h"

#include <tiffio.h>

#include <cstring>
#include <stdexcept>

namespace lithogen {
namespace {

constexpr int kNoData = -32767;

// A file in memory, for libtiff.
struct Buffer {
  std::string bytes;
  size_t at = 0;

  static tmsize_t Read(thandle_t /*handle*/, void* /*data*/, tmsize_t /*count*/) { return 0; }

  static tmsize_t Write(thandle_t handle, void* data, tmsize_t count) {
    Buffer& buffer = *static_cast<Buffer*>(handle);
    buffer.bytes.resize(std::max(buffer.bytes.size(), buffer.at + count));
    std::memcpy(&buffer.bytes[buffer.at], data, count);
    buffer.at += count;
    return count;
  }

  static toff_t Seek(thandle_t handle, toff_t offset, int whence) {
    Buffer& buffer = *static_cast<Buffer*>(handle);
    return buffer.at = offset + (whence == SEEK_END   ? buffer.bytes.size()
                                 : whence == SEEK_CUR ? buffer.at
                                                      : 0);
  }

  static toff_t Size(thandle_t handle) { return static_cast<Buffer*>(handle)->bytes.size(); }
  static int Close(thandle_t /*handle*/) { return 0; }
};

// libtiff does not know GeoTIFF's tags. libgeotiff does, but it links PROJ and 30 more libraries.
void Declare(TIFF* tiff, uint32_t tag, TIFFDataType type) {
  static std::string name = "GeoTIFF";
  const unsigned char counted = type == TIFF_ASCII ? 0 : 1;
  const TIFFFieldInfo field = {tag, -1, -1, type, FIELD_CUSTOM, 1, counted, name.data()};
  TIFFMergeFieldInfo(tiff, &field, 1);
}

void Locate(TIFF* tiff, const Heightfield& raster, const Place& place) {
  constexpr uint32_t kPixelScale = 33550, kTiePoints = 33922, kKeys = 34735;
  enum Key : uint16_t { kModel = 1024, kRaster = 1025, kSystem = 3072, kUnit = 3076 };
  constexpr uint16_t kProjected = 1, kPixelIsArea = 1, kMetre = 9001;
  const double cell = raster.spacing;
  std::array<double, 3> scale = {cell, cell, 0};
  std::array<double, 6> tie = {0, 0, 0, place.east - cell / 2, place.north + cell / 2, 0};
  std::map<uint16_t, uint16_t> keys = {{kRaster, kPixelIsArea}, {kUnit, kMetre}};
  if (place.epsg != 0) keys.insert({{kModel, kProjected}, {kSystem, place.epsg}});
  std::vector<uint16_t> directory = {1, 1, 0, static_cast<uint16_t>(keys.size())};
  for (const auto& [key, value] : keys) directory.insert(directory.end(), {key, 0, 1, value});
  Declare(tiff, kPixelScale, TIFF_DOUBLE);
  Declare(tiff, kTiePoints, TIFF_DOUBLE);
  Declare(tiff, kKeys, TIFF_SHORT);
  TIFFSetField(tiff, kPixelScale, 3, scale.data());
  TIFFSetField(tiff, kTiePoints, 6, tie.data());
  TIFFSetField(tiff, kKeys, static_cast<int>(directory.size()), directory.data());
}

void DeclareNoData(TIFF* tiff) {
  Declare(tiff, TIFFTAG_GDAL_NODATA, TIFF_ASCII);
  TIFFSetField(tiff, TIFFTAG_GDAL_NODATA, std::to_string(kNoData).c_str());
}

}  // namespace

std::string EncodeGeoTiff(const Heightfield& raster, const Maps& maps, const Context& context) {
  Buffer buffer;
  buffer.bytes.reserve(raster.values.size() * sizeof(float) + size_t{8} * raster.rows + 1024);
  std::unique_ptr<TIFF, void (*)(TIFF*)> tiff(
      TIFFClientOpen("raster", "w", &buffer, Buffer::Read, Buffer::Write, Buffer::Seek,
                     Buffer::Close, Buffer::Size, nullptr, nullptr),
      TIFFClose);
  if (!tiff) throw std::runtime_error("libtiff cannot start a file");
  for (const auto& [tag, value] : std::initializer_list<std::pair<uint32_t, int>>{
           {TIFFTAG_IMAGEWIDTH, raster.columns},
           {TIFFTAG_IMAGELENGTH, raster.rows},
           {TIFFTAG_SAMPLESPERPIXEL, 1},
           {TIFFTAG_BITSPERSAMPLE, 32},
           {TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP},
           {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK},
           {TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG},
           {TIFFTAG_ROWSPERSTRIP, 16}}) {
    TIFFSetField(tiff.get(), tag, value);
  }
  Locate(tiff.get(), raster, maps.place.value_or(Place{0, raster.west, -raster.north}));
  if (maps.gaps) DeclareNoData(tiff.get());
  std::vector<float> line(raster.columns);
  for (int row = 0; row < raster.rows; ++row) {
    context.StopIfCancelled();
    std::copy_n(raster.values.begin() + ptrdiff_t{row} * raster.columns, raster.columns,
                line.begin());
    for (int column = 0; maps.gaps && column < raster.columns; ++column) {
      if (maps.gaps->At(column, row) != 0) line[column] = kNoData;
    }
    if (TIFFWriteScanline(tiff.get(), line.data(), row, 0) < 0)
      throw std::runtime_error("libtiff cannot write a row");
  }
  tiff.reset();
  return std::move(buffer.bytes);
}

}  // namespace lithogen
