#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace lithogen {

struct Image {
  int width = 0, height = 0;
  std::vector<uint8_t> bytes;  // Top row first; the high byte of a 16-bit value first.
  int channels = 3;            // Grey, RGB or RGBA.
  int bits = 8;

  // Black, in eight bits.
  static Image Square(int side, int channels) {
    return {side, side, std::vector<uint8_t>(static_cast<size_t>(side) * side * channels),
            channels};
  }
};

}  // namespace lithogen
