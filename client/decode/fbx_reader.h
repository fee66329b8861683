#pragma once

#include "client/decode/soup.h"

namespace lithogen::decode {

// In metres with +Y up, by the unit and the axes that the file names.
absl::StatusOr<Soup> ReadFbx(const std::string& bytes);

}  // namespace lithogen::decode
