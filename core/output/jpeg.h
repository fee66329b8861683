#pragma once

#include <string>

#include "core/base/picture.h"

namespace lithogen {

// For an 8-bit RGB picture.
std::string EncodeJpeg(const Picture& picture, int quality);

}  // namespace lithogen
