#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/base/image.h"
#include "core/base/lazy.h"
#include "core/geometry/heightfield.h"
#include "core/geometry/mesh.h"
#include "core/geometry/sparse_sdf.h"
#include "core/landscape/scatter.h"
#include "core/material/material_set.h"
#include "core/sample/sampler.h"

namespace lithogen {

// The place, in the user's frame, from which a scene's positions are measured. Files add it back.
using Origin = std::array<double, 3>;

// A loose part, for rigid-body work.
struct Piece {
  std::string name;
  Vec3 pivot;
  Mesh mesh;  // Closed, and relative to the pivot.
};

// Each connected part of the sampler's mesh, with its pivot in the middle of its bounds, in the
// model's frame.
std::vector<Piece> SplitIntoPieces(const Sampler& sampler, Context& context);

// The free-standing assets that a phenomenon can give. The first few differ the most.
struct Kit {
  struct Item {
    std::string kind;  // Such as "hoodoo".
    // A closed mesh in the model's frame, with about so many triangles or more.
    std::function<Mesh(size_t triangles, Context&)> sample;
    bool hangs = false;  // Its pivot is at its top.
  };

  MaterialSet materials;
  std::vector<Item> items;
};

// The part of a scene that a seamless material shows, unless the request says otherwise.
struct TileableSource {
  float size = 0;  // In metres.
  bool is_wall = false;
  bool wraps = false;  // The scene itself tiles, across x and z.
  // Optional: whether a point of the surface is of the wanted kind.
  std::function<bool(const SurfacePoint&, const MaterialBlend&)> is_wanted = nullptr;
};

class SurfaceStyle;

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
  float precision = 0;  // Files may round the points by this much.
  float side = 0;       // Of the level square around the origin that it lies on; 0 on a mesh.
  bool wraps = false;
};

// A value for each voxel in the SDF's narrow band. It is read from many threads.
template <typename T>
struct Attribute {
  std::string name;
  std::function<T(const SparseSdf& field, Int3 voxel)> value;
};

struct Lamp {
  Vec3 position;
  Vec3 intensity;  // The light on a face one metre away, in linear RGB.
};

// The default camera, lights and backdrop.
struct View {
  Vec3 eye, target;
  float field_of_view = 35;  // Vertical, in degrees.
  Vec3 to_sun = kUp;
  Vec3 ground_color = {0.2F, 0.19F,
                       0.17F};  // Of the plane under a mesh with no surroundings, in linear RGB.
  std::optional<float> sea_level = std::nullopt;  // With it, the mesh stands in water instead.
  std::vector<Lamp> lamps = {};                   // Up to four. With any, the scene is in the dark.
  float lamp_radius = 0;                          // In metres.
  std::optional<float> ground_level = std::nullopt;  // Without it, the ground is under the mesh.
  // With either of these, the mesh files carry the camera.
  bool inside = false;     // The eye is within the mesh.
  bool is_stated = false;  // The request has placed it.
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
  LazySdf field;
  Vec3 shift = {};  // From the SDF's frame to the scene's.
  std::vector<Attribute<int32_t>> labels = {};
  std::vector<Attribute<float>> quantities = {};
};

// The 2D outputs. Each entry is computed anew for each file that needs it.
struct Maps {
  std::map<std::string, std::function<Heightfield()>> rasters;
  std::optional<Place> place;
  // 1 where the user's terrain had no data, if it has such cells. The rasters share its nodes.
  std::optional<Heightfield> gaps;
  std::map<std::string, std::function<Image(const Context&)>> pictures;
  Drawing drawing;
};

// All that a phenomenon makes, in one frame. What only some files need is lazy.
struct Scene {
  // A phenomenon gives a model, and `Sample` then sets the members from `sampler` to
  // `voxels.field`. Cracks that are painted on a mesh give those members directly.
  std::shared_ptr<const RockModel> model;
  Vec3 shift;  // From the model's frame to the user's.
  // In the model's frame. Optional.
  std::function<std::vector<Piece>(const Sampler&, Context&)> make_pieces;
  // Optional. It gives `count` items, or as many as the scene holds.
  std::function<Kit(int count, const Context&)> make_kit;
  TileableSource tileable;
  // In the model's frame, and only if the request changes the look.
  std::shared_ptr<const SurfaceStyle> style;
  std::optional<Vec3> preview_color;  // With it, the SDF is sent as a preview.

  // The ground around the rock, with its stones and plants. Optional, and in the model's frame.
  std::shared_ptr<const Landscape> landscape;
  std::optional<Sightline> sightline;  // That of the default view, in the same frame.

  std::optional<Sampler> sampler;
  Lazy<Mesh> mesh;
  Lazy<std::vector<Mesh>> details;  // Closed, too thin for the SDF, and the largest first.
  Lazy<std::vector<Piece>> pieces;
  Voxels voxels;
  Maps maps;
  MaterialSet surface;  // Of all its meshes.
  View view;
  Origin origin = {};
  std::map<std::string, std::string> documents;  // Files that are ready as they are, by name.
  std::map<std::string, Statistic> statistics;
  std::vector<std::string> warnings;
};

// Attaches a sampler to a scene's model, and moves its view and materials into the frame of the
// results. Nothing is computed yet. Call it once. It leaves a scene with no model as it is.
void Sample(Sampling sampling, Scene& scene);

}  // namespace lithogen
