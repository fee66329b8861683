#pragma once

#include <absl/strings/ascii.h>

#include <filesystem>
#include <functional>
#include <optional>
#include <set>
#include <string_view>

namespace lithogen::decode {

// One of the user's files. Readers see the file system only through this.
struct File {
  using Opener = std::function<std::optional<std::string_view>(const std::filesystem::path&)>;

  // In lower case, with the dot.
  std::string extension() const { return absl::AsciiStrToLower(path.extension().string()); }
  bool HasExtension(const std::set<std::string>& among) const {
    return among.contains(extension());
  }
  std::string name() const { return path.filename().string(); }

  // The file of the same name with another extension, in lower or upper case.
  std::optional<std::string> Sidecar(const std::string& other) const {
    const std::string stem = std::filesystem::path(path).replace_extension().string();
    for (const std::string& suffix : {other, absl::AsciiStrToUpper(other)}) {
      if (const auto found = open(stem + suffix)) return std::string(*found);
    }
    return std::nullopt;
  }

  std::filesystem::path path;
  std::string_view bytes;  // Valid until the process ends, as is what `open` returns.
  Opener open = [](const std::filesystem::path&) { return std::nullopt; };
};

}  // namespace lithogen::decode
