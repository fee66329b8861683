#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "core/schema/status.h"
#include "lithogen/v1/input.pb.h"

namespace lithogen::decode {

using Point = std::array<double, 3>;
using Texcoord = std::array<float, 2>;  // v runs down the image.

// Triangles as a file has them.
struct Soup {
  // Adds a face of any number of corners. Its `own` UVs are none, or one for each.
  absl::Status AddPolygon(std::span<const int64_t> corners, std::span<const Texcoord> own = {});

  std::vector<Point> points;
  std::vector<uint32_t> indices;
  std::vector<Texcoord> uvs;  // For each index, unless some faces have none.
  std::vector<std::string> notes;
};

struct MeshHints {
  double scale = 1;  // Metres in one of the file's units.
  bool z_up = false;
};

// Sets the input's mesh, in metres with +Y up, and its notes. Open edges whose ends differ only by
// rounding are joined. One that lies far out gets an origin.
absl::Status Finish(Soup soup, const MeshHints& hints, v1::Input& input);

}  // namespace lithogen::decode
