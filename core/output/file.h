#pragma once

#include <string>

namespace lithogen {

struct OutputFile {
  std::string name;
  std::string bytes;
  std::string sha256 = {};
};

}  // namespace lithogen
