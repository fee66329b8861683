#pragma once

#include <string>
#include <vector>

#include "lithogen/client.h"

namespace lithogen::cli {

struct ExportFlags {
  double error = 0;            // Tiles are refined down to this geometric error; 0 writes none.
  std::vector<double> region;  // Empty, or the x, z and radius of the area to refine.
  bool estimate = false;       // Only print the number and size of the tiles.
};

// Writes a world's tiles into `folder`, as a tileset for a static host. Existing tiles are kept.
absl::Status ExportTiles(const std::string& world_id, const ExportFlags& flags,
                         const std::string& folder, client::Client& client);

}  // namespace lithogen::cli
