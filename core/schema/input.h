#pragma once

#include <absl/status/status.h>

#include "lithogen/v1/input.pb.h"

namespace lithogen {

inline constexpr size_t kMaxInputBytes = size_t{640} << 20;

// Refuses a terrain too small or too large, before its heights are read.
absl::Status CheckTerrainSize(int64_t columns, int64_t rows);

// Refuses an input that is empty, not finite or not consistent.
absl::Status CheckInput(const v1::Input& input);

}  // namespace lithogen
