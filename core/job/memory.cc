#include "core/job/memory.h"

#include "core/job/levels.h"

namespace lithogen {
namespace {

using Options = v1::OutputOptions;

// Bytes for each surface voxel, which makes about one vertex and two triangles.
constexpr double kSceneBytes = 220, kSimplifierBytes = 220;
constexpr double kTiledBytes = 190;      // The split vertices with their UVs, and those in a file.
constexpr double kOriginalBytes = 150;   // The tree of the mesh that is baked from.
constexpr double kUnwrappedBytes = 700;  // The mesh that is baked onto.
constexpr double kRasterBytes = 12;
constexpr double kBitGridBytes = 0.6;  // For each voxel of the box.
// Bytes for each texel: of a material, with its canvas and its pictures, and of an atlas.
constexpr double kSwatchBytes = 36, kAtlasBytes = 22;

double FileBytes(const std::string& name) {
  static const std::map<std::string, double> bytes = {
      {"mesh.glb", 110},    {"volume.vdb", 120},
      {"preview.png", 170}, {"mesh.obj", 560},
      {"mesh.ply", 90},     {"mesh.stl", 200},
      {"points.ply", 70},   {"pieces.glb", 120},
      {"web.glb", 110},     {"materials.json", kTiledBytes},
      {"collision.glb", 0}, {"mesh.usdz", 900}};
  return bytes.contains(name) ? bytes.at(name) : kRasterBytes;
}

// What the materials and their maps take. `kept` is the surface voxels' worth that a budget leaves.
double TextureBytes(const Workload& work, double kept, const std::vector<std::string>& outputs,
                    const Options& options) {
  const auto asks = [&](const char* name) { return std::ranges::count(outputs, name) > 0 ? 1 : 0; };
  const int pieces = asks("pieces.glb") + (options.max_triangles() == 0 ? asks("mesh.usdz") : 0);
  const double stated = std::pow(options.texture_size(), 2);
  // The picture has coarser swatches of its own.
  const double picture = asks("preview.png") * kSwatchBytes * work.texels / 4;
  if (options.textures() == Options::TEXTURES_BAKED) {
    const double atlas = kAtlasBytes * (stated > 0 ? stated : std::pow(kUsualAtlasSide, 2));
    return picture + kSwatchBytes * work.texels + kOriginalBytes * work.surface_voxels + atlas +
           kUnwrappedBytes * kept + pieces * (atlas + kUnwrappedBytes * work.surface_voxels);
  }
  if (options.textures() != Options::TEXTURES_TILED && asks("materials.json") == 0) return picture;
  return picture + kSwatchBytes * (stated > 0 ? work.materials * stated : work.texels) +
         kTiledBytes * (kept + pieces * work.surface_voxels);
}

}  // namespace

double SceneMemory(const Workload& work) {
  constexpr double kPieceBytes = 70, kHullBytes = 50;  // A kept scene may come to hold both.
  return work.voxels * kBitGridBytes + work.other_bytes +
         work.surface_voxels * (kSceneBytes + kPieceBytes + kHullBytes);
}

double EstimateMemory(const Workload& work, const std::vector<std::string>& outputs,
                      const Options& options) {
  constexpr double kLeastBytes = 80 * 0x1p20;  // Stacks, and the allocator's huge pages.
  constexpr double kPixelBytes = 7;

  double bytes = kLeastBytes + work.voxels * kBitGridBytes + work.other_bytes +
                 kPixelBytes * options.preview_width() * options.preview_height();
  const double kept = options.max_triangles() != 0
                          ? std::min(work.surface_voxels, options.max_triangles() / 2.0)
                          : work.surface_voxels;
  bool solid = !work.mesh_on_demand;
  for (const std::string& name : outputs) {
    bytes += FileBytes(name) * (NeedsMesh(name) ? kept : work.surface_voxels);
    solid = solid || FileBytes(name) != kRasterBytes;
  }
  if (!solid) return bytes;
  const bool simplified = options.max_triangles() + options.lods() > 0 ||
                          std::ranges::count(outputs, "collision.glb") > 0;
  return bytes + work.surface_voxels * (kSceneBytes + (simplified ? kSimplifierBytes : 0)) +
         TextureBytes(work, kept, outputs, options);
}

}  // namespace lithogen
