#pragma once

#include <cstddef>

namespace lithogen {

// Always written for a world. `world_id` is the first kWorldIdDigits hex digits of its SHA-256.
inline constexpr const char* kWorldFile = "world.binpb";
inline constexpr size_t kWorldIdDigits = 32;

}  // namespace lithogen
