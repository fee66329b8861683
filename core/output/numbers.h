#pragma once

#include <array>
#include <charconv>
#include <string>

namespace lithogen {

// The shortest decimal that reads back as the same float, or, from an `origin`, as the same double.
inline void AppendNumber(std::string& out, float value, double origin = 0) {
  std::array<char, 32> digits;
  out.append(digits.data(), origin == 0
                                ? std::to_chars(digits.begin(), digits.end(), value + 0.0F).ptr
                                : std::to_chars(digits.begin(), digits.end(), value + origin).ptr);
}

}  // namespace lithogen
