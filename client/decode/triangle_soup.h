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

// Triangles as read from a file, before any welding or conversion of units.
struct TriangleSoup {
  // A named run of triangles, up to the next. The names of nested nodes are joined by slashes.
  struct Part {
    std::string name;
    size_t first_index = 0, first_uv = 0;
  };

  void BeginPart(std::string name) {
    parts.push_back({std::move(name), indices.size(), uvs.size()});
  }

  // Triangulates and adds a face with any number of corners. `corner_uvs` is empty, or has one UV
  // per corner.
  absl::Status AddPolygon(std::span<const int64_t> corners,
                          std::span<const Texcoord> corner_uvs = {});

  std::vector<Point> points;
  std::vector<uint32_t> indices;
  std::vector<Texcoord> uvs;  // One per index, unless some faces have no UVs.
  std::vector<Part> parts = {{}};
  std::vector<std::string> notes;
};

// Sets the input's mesh, in metres with +Y up, and its notes. Boundary vertices that differ only by
// rounding are welded. A mesh far from the origin is recentred, and its offset is stored in
// `origin`.
absl::Status ConvertToInput(TriangleSoup soup, const v1::FileOptions& options, v1::Input& input);

}  // namespace lithogen::decode
