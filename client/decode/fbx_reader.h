#pragma once

#include "client/decode/triangle_soup.h"

namespace lithogen::decode {

// Converts to metres with +Y up, using the unit and the axes that the file declares.
absl::StatusOr<TriangleSoup> ReadFbx(const std::string& bytes);

}  // namespace lithogen::decode
