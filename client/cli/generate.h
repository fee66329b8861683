#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/cli/input_files.h"
#include "client/cli/tile_export.h"
#include "lithogen/client.h"

namespace lithogen::cli {

struct GenerateFlags {
  std::string phenomenon;
  std::string folder;
  std::optional<std::string> request_file, preset, purpose, seed, seeds, palette_file;
  int parallel = 8;  // Jobs of a batch that are under way at once.
  std::optional<std::string> site;
  std::vector<std::string> surface_files, terrain_files, weathering_files;
  std::vector<std::string> masks;  // NAME=FILE
  v1::FileOptions file_options;
  std::vector<std::string> settings;  // NAME=VALUE
  std::vector<std::string> outputs;
  bool detach = false;
  ExportFlags tiles;
};

// Builds the request from the file, then the flags; runs it; and lists what it wrote.
absl::Status Generate(const GenerateFlags& flags, client::Client& client);

}  // namespace lithogen::cli
