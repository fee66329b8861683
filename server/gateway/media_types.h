#pragma once

#include <string>

namespace lithogen::server {

// The Content-Type for a file's name.
std::string MediaTypeOf(const std::string& name);

}  // namespace lithogen::server
