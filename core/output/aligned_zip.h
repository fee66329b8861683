#pragma once

#include <string>
#include <vector>

#include "core/output/file.h"

namespace lithogen {

// A zip as USDZ wants it: nothing is compressed, and each file's bytes start at a multiple of 64.
// It holds no time. Throws std::length_error beyond 4 GiB.
std::string EncodeAlignedZip(std::vector<OutputFile> files);

}  // namespace lithogen
