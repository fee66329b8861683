#pragma once

#include <string>

#include "lithogen/v1/input.pb.h"

namespace lithogen::server {

// How an input was read, as JSON: its size, its place, and its notes as `warnings`.
std::string Summarize(const v1::Input& input);

}  // namespace lithogen::server
