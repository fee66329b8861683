#include "core/output/jpeg.h"

#include <turbojpeg.h>

#include <memory>
#include <stdexcept>

namespace lithogen {

std::string EncodeJpeg(const Image& picture, int quality, Chroma chroma) {
  const int sampling = chroma == Chroma::kFull ? TJSAMP_444 : TJSAMP_420;
  const std::unique_ptr<void, decltype(&tjDestroy)> encoder(tjInitCompress(), tjDestroy);
  std::string file(tjBufSize(picture.width, picture.height, sampling), 0);
  auto* bytes = reinterpret_cast<unsigned char*>(file.data());
  unsigned long size = 0;
  // The accurate transform gives the same bytes with and without SIMD.
  if (tjCompress2(encoder.get(), picture.bytes.data(), picture.width, 0, picture.height, TJPF_RGB,
                  &bytes, &size, sampling, quality, TJFLAG_NOREALLOC | TJFLAG_ACCURATEDCT) != 0) {
    throw std::runtime_error(tjGetErrorStr2(encoder.get()));
  }
  return file.substr(0, size);
}

}  // namespace lithogen
