#pragma once

#include <absl/strings/ascii.h>
#include <filesystem>
#include <fstream>
#include <optional>
#include <sstream>

namespace lithogen::decode {

// Returns the file's extension in lower case, including the dot.
inline std::string Extension(const std::filesystem::path& path) {
  return absl::AsciiStrToLower(path.extension().string());
}

// Finds the sidecar file: the file with the same name and the given extension, in lower or upper
// case.
inline std::optional<std::filesystem::path> FindSidecar(std::filesystem::path path,
                                                        const std::string& extension) {
  const std::string stem = path.replace_extension().string();
  for (const std::string& name : {stem + extension, stem + absl::AsciiStrToUpper(extension)}) {
    if (std::error_code error; std::filesystem::is_regular_file(name, error)) return name;
  }
  return std::nullopt;
}

inline std::string ReadBytes(const std::filesystem::path& path) {
  std::ostringstream contents;
  contents << std::ifstream(path, std::ios::binary).rdbuf();
  return std::move(contents).str();
}

}  // namespace lithogen::decode
