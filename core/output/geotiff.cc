#include "core/output/geotiff.h"

#include <geotiffio.h>
#include <xtiffio.h>

#include <cstring>
#include <mutex>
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

void WriteGeoreference(TIFF* tiff, const Heightfield& raster, const Place& place) {
  const double cell = raster.spacing;
  std::array<double, 3> scale = {cell, cell, 0};
  std::array<double, 6> tie_point = {0, 0, 0, place.east - cell / 2, place.north + cell / 2, 0};
  TIFFSetField(tiff, TIFFTAG_GEOPIXELSCALE, 3, scale.data());
  TIFFSetField(tiff, TIFFTAG_GEOTIEPOINTS, 6, tie_point.data());

  const std::unique_ptr<GTIF, void (*)(GTIF*)> keys(GTIFNew(tiff), GTIFFree);
  if (!keys) throw std::runtime_error("libgeotiff cannot start a key directory");
  GTIFKeySet(keys.get(), GTRasterTypeGeoKey, TYPE_SHORT, 1, RasterPixelIsArea);
  GTIFKeySet(keys.get(), ProjLinearUnitsGeoKey, TYPE_SHORT, 1, Linear_Meter);
  if (place.epsg != 0) {
    GTIFKeySet(keys.get(), GTModelTypeGeoKey, TYPE_SHORT, 1, ModelTypeProjected);
    GTIFKeySet(keys.get(), ProjectedCSTypeGeoKey, TYPE_SHORT, 1, static_cast<int>(place.epsg));
  }
  GTIFWriteKeys(keys.get());
}

// The tag is GDAL's, so neither library knows it.
void DeclareNoData(TIFF* tiff) {
  static std::string name = "GDALNoDataValue";
  const TIFFFieldInfo field = {TIFFTAG_GDAL_NODATA, -1, -1, TIFF_ASCII,
                               FIELD_CUSTOM,        1,  0,  name.data()};
  TIFFMergeFieldInfo(tiff, &field, 1);
  TIFFSetField(tiff, TIFFTAG_GDAL_NODATA, std::to_string(kNoData).c_str());
}

}  // namespace

std::string EncodeGeoTiff(const Heightfield& raster, const Maps& maps, const Context& context) {
  static std::once_flag tags_registered;
  std::call_once(tags_registered, XTIFFInitialize);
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
  WriteGeoreference(tiff.get(), raster, maps.place.value_or(Place{0, raster.west, -raster.north}));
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
