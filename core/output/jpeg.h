#pragma once

#include <string>

#include "core/base/image.h"

namespace lithogen {

// How finely hues are kept, along each side.
enum class Chroma { kFull, kHalf };

// For an 8-bit RGB picture.
std::string EncodeJpeg(const Image& picture, int quality, Chroma chroma);

}  // namespace lithogen
