#include "core/job/output_formats.h"

#include <algorithm>
#include <stdexcept>

#include "core/assets/kit.h"
#include "core/assets/level.h"
#include "core/assets/tileable.h"
#include "core/job/encoder.h"
#include "core/job/styling.h"

namespace lithogen {
namespace {

constexpr const char *kGltf = "model/gltf-binary", *kPng = "image/png", *kJson = "application/json",
                     *kBinary = "application/octet-stream";
constexpr double kRasterBytes = 12;

OutputFormat GeoTiff(std::string name, const std::string& contents) {
  return {std::move(name), "image/tiff",  contents + ", as a GeoTIFF", OutputFormat::Source::kMap,
          kRasterBytes,    encode::Raster};
}

// A raster that `tile_size` applies to. Cracks have an image of the same name as one of them.
OutputFormat TiledRaster(std::string name, const char* media_type, std::string description) {
  return {std::move(name), media_type,     std::move(description), OutputFormat::Source::kMap,
          kRasterBytes,    encode::Raster, /*has_lods=*/false,     /*has_tiles=*/true};
}

OutputFormat Built(std::string name, const char* media_type, std::string description, bool has_lods,
                   decltype(OutputFormat::build) build) {
  return {std::move(name),
          media_type,
          std::move(description),
          OutputFormat::Source::kModel,
          0,
          nullptr,
          has_lods,
          /*has_tiles=*/false,
          build};
}

AssetFiles MakeStyledKit(const Scene& scene, const v1::OutputOptions& options, Context& context) {
  return MakeKit(scene, options, StyleOptionsOf(options), context);
}

OutputFormat Companion(std::string name, const char* media_type, std::string description) {
  return {std::move(name), media_type, std::move(description), OutputFormat::Source::kCompanion, 0,
          nullptr};
}

}  // namespace

std::span<const OutputFormat> OutputFormats() {
  using enum OutputFormat::Source;
  // clang-format off
  static const std::vector<OutputFormat> formats = {
    {"mesh.glb", kGltf, "The mesh, for Blender and game engines", kMesh, 110, encode::Glb, /*has_lods=*/true},
    {"volume.vdb", kBinary, "An OpenVDB level set, for Houdini and Blender", kVolume, 150, encode::Vdb},
    {"preview.png", kPng, "A ray-traced picture", kSampled, 330, encode::Preview},
    {"mesh.obj", "model/obj", "The mesh as Wavefront OBJ", kMesh, 560, encode::Obj},
    {"mesh.ply", kBinary, "The mesh as PLY, with vertex colours", kMesh, 90, encode::Ply},
    {"mesh.stl", "model/stl", "The mesh, for printing", kMesh, 200, encode::Stl},
    {"points.ply", kBinary, "The vertices, with normals and colours", kMesh, 70, encode::Points},
    {"web.glb", kGltf, "The mesh, compressed for three.js", kMesh, 110, encode::WebGlb, /*has_lods=*/true},
    {"collision.glb", kGltf, "A light closed mesh, for physics", kSampled, 0, encode::Collision},
    {"materials.json", kJson, "The materials, with their maps as PNG files", kMesh, 190, encode::Materials},
    {"mesh.usdz", "model/vnd.usdz+zip", "The mesh, for Houdini, Unreal and film pipelines", kMesh, 900, encode::Usdz},
    {"masks.png", kPng, "Wetness, moss and dust in red, green and blue, on the baked atlas", kMesh, 0, encode::Masks},
    {"pieces.glb", kGltf, "A mesh for each piece, for rigid bodies", kPieces, 120, encode::Pieces},

    Built("level.json", kJson, "A heightmap with its layers, the rock in chunks, and scatter points", /*has_lods=*/true, MakeLevel),
    Built("kit.glb", kGltf, "Free-standing assets, with LODs and collision", /*has_lods=*/true, MakeStyledKit),
    Built("material.mtlx", "application/xml", "A seamless MaterialX material, with five maps", /*has_lods=*/false, MakeTileableMaterial),

    {"surroundings.glb", kGltf, "The land and sea around the scene, to the horizon", kLandscape, 0, encode::Surroundings},
    {"scatter.csv", "text/csv", "Stones and plants as points, for your own assets", kLandscape, 0, encode::ScatterCsv},
    {"scatter.glb", kGltf, "Stones and plants as GPU instances", kLandscape, 0, encode::ScatterGlb},
    {"scatter.usdz", "model/vnd.usdz+zip", "Stones and plants as a PointInstancer", kLandscape, 0, encode::ScatterUsdz},

    GeoTiff("height.tif", "Heights in metres"),
    GeoTiff("initial_height.tif", "Heights before erosion"),
    GeoTiff("sediment.tif", "The thickness of sediment"),
    GeoTiff("flow.tif", "The discharge of surface water"),
    GeoTiff("water_table.tif", "The height of the water table"),
    GeoTiff("springs.tif", "The flow from springs"),
    GeoTiff("grain_size.tif", "The grain size at the surface"),
    GeoTiff("age.tif", "The relative age of the surface"),
    TiledRaster("height.png", kPng, "A 16-bit heightmap"),
    TiledRaster("height.r16", kBinary, "A raw 16-bit heightmap, for Godot"),
    TiledRaster("height.raw", kBinary, "A raw 16-bit heightmap, for Unity"),
    TiledRaster("sediment.png", kPng, "A mask of sediment"),
    TiledRaster("flow.png", kPng, "A mask of streams"),
    TiledRaster("springs.png", kPng, "A mask of springs"),
    TiledRaster("grain_size.png", kPng, "A mask of coarse sediment"),

    {"network.geojson", "application/geo+json", "Cracks and cells as lines and polygons", kMap, kRasterBytes, encode::GeoJson},
    {"cracks.svg", "image/svg+xml", "The cracks as a drawing, at true size", kMap, kRasterBytes, encode::Svg},
    {"color.png", kPng, "The colour map of the cracks", kMap, kRasterBytes, encode::Picture},
    {"normal.png", kPng, "The normal map of the cracks", kMap, kRasterBytes, encode::Picture},
    {"mask.png", kPng, "A mask that is white in the cracks", kMap, kRasterBytes, encode::Picture},
    {"geology.png", kPng, "A map of the kinds of rock", kMap, kRasterBytes, encode::Picture},
    {"landmarks.json", kJson, "The best places to look at, each with a camera", kMap, 0, encode::Document},

    Companion("report.json", kJson, "The whole request, statistics and checksums"),
    Companion("mesh.mtl", "model/mtl", "The materials of a textured mesh.obj"),
    Companion("nodata.png", kPng, "A mask that is white where the terrain had no data"),
    Companion("world.binpb", kBinary, "The world, from which its tiles are made"),
  };
  // clang-format on
  return formats;
}

const OutputFormat& FormatOf(const std::string& name) {
  const auto format = std::ranges::find(OutputFormats(), name, &OutputFormat::name);
  if (format == OutputFormats().end()) throw std::logic_error("no output format is named " + name);
  return *format;
}

std::string OutputMediaType(const std::string& name) {
  const std::string extension = name.substr(std::min(name.rfind('.'), name.size()));
  if (extension.empty()) return "";
  for (const OutputFormat& format : OutputFormats()) {
    if (format.name.ends_with(extension)) return format.media_type;
  }
  return "";
}

}  // namespace lithogen
