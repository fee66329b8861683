#pragma once

#include <cstdint>
#include <cstdlib>
#include <string>

namespace lithogen {

// Each target defines this.
void Fuzz(const std::string& bytes);

inline void Require(bool holds) {
  if (!holds) std::abort();
}

}  // namespace lithogen

// NOLINTNEXTLINE(misc-definitions-in-headers): each target is a program with one source.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  lithogen::Fuzz(std::string(data, data + size));
  return 0;
}
