#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/base/lazy.h"
#include "core/base/picture.h"
#include "core/geometry/heightfield.h"
#include "core/geometry/mesh.h"
#include "core/geometry/sparse_field.h"
#include "core/material/surface.h"

namespace lithogen {

// The place, in the user's frame, from which a scene's positions are measured. Files add it back.
using Origin = std::array<double, 3>;

// A loose part, for rigid-body work.
struct Piece {
  std::string name;
  Vec3 pivot;
  Mesh mesh;  // Closed, and relative to the pivot.
};

// Each connected part of a coloured mesh, with its pivot in the middle of its bounds.
std::vector<Piece> SplitIntoPieces(const Mesh& mesh, const Context& context);

// Lines, and the cells between them.
struct Drawing {
  // A run of `indices`. A cell's ends where it starts.
  struct Path {
    uint32_t begin = 0, end = 0;
    int level = 0;
    float measure = 0;  // A line's width, or a cell's area.
  };

  std::vector<Vec3> points;
  std::vector<uint32_t> indices;
  std::vector<Path> lines, cells;
  float side = 0;  // Of the level square around the origin that it lies on; 0 on a mesh.
  bool wraps = false;
};

// A value for each voxel in the field's narrow band. It is read from many threads.
template <typename T>
struct Attribute {
  std::string name;
  std::function<T(const SparseField& field, Int3 voxel)> value;
};

struct Lamp {
  Vec3 position;
  Vec3 intensity;  // The light on a face one metre away, in linear RGB.
};

// How the scene looks its best.
struct View {
  Vec3 eye, target;
  float field_of_view = 35;  // Vertical, in degrees.
  Vec3 to_sun = kUp;
  float shade_reach = 1;                          // Rock within this many metres shuts out the sky.
  Vec3 plain_color = {0.2F, 0.19F, 0.17F};        // Of the ground beyond the mesh, in linear RGB.
  std::optional<float> sea_level = std::nullopt;  // With it, the mesh stands in water instead.
  std::vector<Lamp> lamps = {};                   // Up to four. With any, the scene is in the dark.
  std::optional<float> plain_level = std::nullopt;  // Without it, the plain is under the mesh.
  bool inside = false;  // The eye is within the mesh, so mesh.glb carries it as a camera.
};

using Table = std::map<std::string, double>;
using Statistic = std::variant<double, Table, std::vector<Table>>;

// Where a raster's north-west node lies, in the metres of a projected coordinate system.
struct Place {
  uint32_t epsg = 0;  // 0 for none.
  double east = 0, north = 0;
};

// The `min`, `median`, `mean` and `max` of `values`; nothing if there are none.
Statistic Spread(std::vector<double> values);

// What volume.vdb holds.
struct Voxels {
  Lazy<SparseField> field;
  std::vector<Attribute<int32_t>> labels = {};
  std::vector<Attribute<float>> quantities = {};
};

// What is flat: each entry is made anew for each file that needs it.
struct Maps {
  std::map<std::string, std::function<Heightfield()>> rasters;
  std::optional<Place> place;
  // 1 where the user's terrain had no data, if it has such cells. The rasters share its nodes.
  std::optional<Heightfield> gaps;
  std::map<std::string, std::function<Picture(const Context&)>> pictures;
  Drawing drawing;
};

// All that a phenomenon makes, in one frame. What only some files need is lazy.
struct Scene {
  Lazy<Mesh> mesh;            // The coloured surface of the field.
  std::vector<Mesh> details;  // Closed, too thin for the field, and the largest first.
  // The mesh with its joints shut, if they would use up a budget. Baked maps can show them.
  std::optional<Lazy<Mesh>> hull;
  Lazy<std::vector<Piece>> pieces;
  Voxels voxels;
  Maps maps;
  Surface surface;  // Of all its meshes.
  View view;
  Origin origin = {};
  std::map<std::string, std::string> documents;  // Files that are ready as they are, by name.
  std::map<std::string, Statistic> statistics;
};

}  // namespace lithogen
