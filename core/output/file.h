#pragma once

#include <string>

namespace lithogen {

struct OutputFile {
  std::string name;
  std::string bytes;
  std::string sha256 = {};
  size_t size = bytes.size();  // It stays when the bytes have been moved out.
};

}  // namespace lithogen
