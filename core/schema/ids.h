#pragma once

#include <random>
#include <string>
#include <string_view>

namespace lithogen {

inline constexpr std::string_view kHexDigits = "0123456789abcdef";

// Returns unguessable lower-case hexadecimal digits.
inline std::string RandomId(size_t digits) {
  thread_local std::random_device entropy;
  std::string id(digits, 0);
  for (char& digit : id) digit = kHexDigits[entropy() % 16];
  return id;
}

// Returns whether `text` is exactly that many lower-case hexadecimal digits, and so is safe in a
// path.
inline bool IsId(std::string_view text, size_t digits) {
  return text.size() == digits && text.find_first_not_of(kHexDigits) == std::string_view::npos;
}

}  // namespace lithogen
