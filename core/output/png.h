#pragma once

#include <string>

#include "core/base/context.h"
#include "core/base/image.h"

namespace lithogen {

// The file names no colour space, so no reader will change values that are data.
std::string EncodePng(const Image& picture, const Context& context);

}  // namespace lithogen
