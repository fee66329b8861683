#include "core/output/png.h"

#include <png.h>

#include <stdexcept>

namespace lithogen {
namespace {

struct Writer {
  ~Writer() { png_destroy_write_struct(&png, &info); }

  png_structp png = png_create_write_struct(
      PNG_LIBPNG_VER_STRING, nullptr,
      [](png_structp, const char* message) { throw std::runtime_error(message); }, nullptr);
  png_infop info = png_create_info_struct(png);
};

}  // namespace

std::string EncodePng(const Image& picture, const Context& context) {
  std::string file;
  const Writer writer;
  const auto append = [](png_structp png, png_bytep data, size_t count) {
    static_cast<std::string*>(png_get_io_ptr(png))->append(reinterpret_cast<char*>(data), count);
  };
  png_set_write_fn(writer.png, &file, append, [](png_structp) {});
  png_set_IHDR(writer.png, writer.info, picture.width, picture.height, picture.bits,
               picture.channels == 1   ? PNG_COLOR_TYPE_GRAY
               : picture.channels == 4 ? PNG_COLOR_TYPE_RGBA
                                       : PNG_COLOR_TYPE_RGB,
               PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  png_set_compression_level(writer.png, 2);
  png_set_filter(writer.png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
  png_write_info(writer.png, writer.info);
  const size_t row_bytes = picture.bytes.size() / picture.height;
  for (int row = 0; row < picture.height; ++row) {
    context.StopIfCancelled();
    png_write_row(writer.png, &picture.bytes[row * row_bytes]);
  }
  png_write_end(writer.png, nullptr);
  return file;
}

}  // namespace lithogen
