#include "core/job/memory.h"

#include "core/assets/kit.h"
#include "core/assets/level.h"
#include "core/assets/level_chunk.h"
#include "core/assets/tileable.h"
#include "core/job/lod.h"
#include "core/job/output_formats.h"

namespace lithogen {
namespace {

using Options = v1::OutputOptions;

// Bytes for each surface voxel, which makes about one vertex and two triangles.
constexpr double kSceneBytes = 300, kRefinedBytes = 420, kSimplifierBytes = 220;
constexpr double kTiledBytes = 190;      // The split vertices with their UVs, and those in a file.
constexpr double kOriginalBytes = 150;   // The tree of the mesh that is baked from.
constexpr double kUnwrappedBytes = 700;  // The mesh that is baked onto.
constexpr double kBitGridBytes = 0.6;    // For each voxel of the box.
// Bytes for each texel: of a material, with its canvas and its pictures, and of an atlas.
constexpr double kTextureBytes = 36, kAtlasBytes = 22;

// The work within the window, at the sampling's voxel size.
Workload Sampled(Workload work, const Sampling& sampling) {
  if (work.voxel == 0 || (!sampling.window && sampling.voxel == work.voxel)) return work;
  const auto voxels_in = [](Vec3 size, double voxel) {
    constexpr double kMargin = 2 * SparseSdf::kSide;
    return (size.x / voxel + kMargin) * (size.y / voxel + kMargin) * (size.z / voxel + kMargin);
  };
  const Vec3 size = sampling.window ? Min(sampling.window->Size(), work.size) : work.size;
  const double share = voxels_in(size, sampling.voxel) / voxels_in(work.size, work.voxel);
  work.voxels *= share;
  work.sdf_bytes *= share;
  work.surface_voxels = sampling.surface_area / Square(sampling.voxel);
  return work;
}

// The vertices of the mesh after refinement, or 0 if there is none.
double RefinedVertices(const Sampling& sampling) {
  constexpr double kVerticesPerSquare = 1.3;
  if (!sampling.size.refines()) return 0;
  const double detail = sampling.size.scale * std::max(sampling.size.detail, kFinestDetail);
  return std::min(kVerticesPerSquare * sampling.surface_area / (detail * detail),
                  static_cast<double>(sampling.max_refined_triangles) / 2);
}

// What the materials and their maps take. `kept` is the surface voxels' worth that a budget leaves.
double TextureBytes(const Workload& work, double kept, const std::vector<std::string>& outputs,
                    const Options& options) {
  const auto asks = [&](const char* name) { return std::ranges::count(outputs, name) > 0 ? 1 : 0; };
  const int pieces = asks("pieces.glb") + (options.max_triangles() == 0 ? asks("mesh.usdz") : 0);
  const double stated = std::pow(options.texture_size(), 2);
  double texels = 0;
  for (const Material& material : work.materials) texels += std::pow(material.side, 2);
  // The picture has coarser textures of its own.
  constexpr double kTexelsPerPixel = 12;
  const double picture =
      asks("preview.png") * kTextureBytes *
      std::min(texels / 4, kTexelsPerPixel * options.preview_width() * options.preview_height());
  if (options.textures() == Options::TEXTURES_BAKED) {
    const double atlas = kAtlasBytes * (stated > 0 ? stated : std::pow(kDefaultAtlasSide, 2));
    return picture + kTextureBytes * texels + kOriginalBytes * work.surface_voxels + atlas +
           kUnwrappedBytes * kept + pieces * (atlas + kUnwrappedBytes * work.surface_voxels);
  }
  if (options.textures() != Options::TEXTURES_TILED && asks("materials.json") == 0) return picture;
  return picture +
         kTextureBytes *
             (stated > 0 ? static_cast<double>(work.materials.size()) * stated : texels) +
         kTiledBytes * (kept + pieces * work.surface_voxels);
}

// What a level, a kit or a material takes, with its files.
double AssetBytes(const std::string& name, const Workload& work, const Sampling& sampling,
                  const Options& options) {
  constexpr double kOverviewBytes = 90 * 0x1p20, kTileableMeshBytes = 220 * 0x1p20;
  constexpr double kTileableTexelBytes = 95, kMapFileBytes = 6;  // For each texel.
  constexpr double kChunkFileBytes = 70;  // For each surface voxel, with the terrain's.
  constexpr double kKitTriangleBytes = 400;
  const double stated = std::pow(options.texture_size(), 2);
  if (name == "material.mtlx")
    return kOverviewBytes + kTileableMeshBytes +
           kTileableTexelBytes * (stated > 0 ? stated : std::pow(kDefaultTileableSide, 2));
  double texels = 0, largest = 0;
  for (const Material& material : work.materials) {
    texels += stated > 0 ? stated : std::pow(material.side, 2);
    largest = std::max(largest, stated > 0 ? stated : std::pow(material.side, 2));
  }
  if (name == "kit.glb") {
    const double kept = options.max_triangles() != 0 ? options.max_triangles() : kFullKitTriangles;
    return kTextureBytes * (texels / 5 + largest / 2) + kSceneBytes * kKitOversampling * kept +
           kKitTriangleBytes * kept *
               (options.has_kit_count() ? options.kit_count() : kDefaultKitCount);
  }
  const double side = options.chunk_size() > 0 ? options.chunk_size() : DefaultChunkSize(sampling);
  const Vec3 size = sampling.window ? Min(sampling.window->Size(), work.size) : work.size;
  const double vertices = std::max(work.surface_voxels, RefinedVertices(sampling));
  const double at_once = std::min(kChunksAtOnce * side * side / (size.x * size.z), 1.0);
  return 2 * kTextureBytes * largest + kMapFileBytes * texels +
         vertices * (kChunkFileBytes + at_once * (kSceneBytes + kSimplifierBytes));
}

}  // namespace

double MemoryOfRefinement(const Sampling& sampling) {
  return kRefinedBytes * RefinedVertices(sampling);
}

double SceneMemory(const Workload& whole, const Sampling& sampling) {
  constexpr double kPieceBytes = 70, kMeshBytes = 60;  // A kept scene may come to hold both.
  const Workload work = Sampled(whole, sampling);
  return work.voxels * kBitGridBytes + work.other_bytes +
         work.surface_voxels * (kSceneBytes + kPieceBytes) + kMeshBytes * RefinedVertices(sampling);
}

double EstimateMemory(const Workload& whole, const Sampling& sampling,
                      const std::vector<std::string>& outputs, const Options& options) {
  constexpr double kPeakShare = 0.85;  // Of the sum of the parts, which are not all held at once.
  constexpr double kMinBytes = 80 * 0x1p20;  // Stacks, and the allocator's huge pages.
  constexpr double kPixelBytes = 7, kTracedPixelBytes = 120, kMaxTracedRows = 800;
  constexpr double kLandscapeBytes = 120 * 0x1p20;  // Its mesh or its instances.
  constexpr double kPictureVerticesPerPixel = 0.2;
  constexpr double kBudgetVertices = 2;  // Sampled, for each triangle of a budget.
  const Workload work = Sampled(whole, sampling);
  const double pixels = static_cast<double>(options.preview_width()) * options.preview_height();
  const double budget = options.max_triangles() != 0 ? options.max_triangles() : HUGE_VAL;
  const double refined = std::min(RefinedVertices(sampling), kBudgetVertices * budget);
  const double kept = std::min(std::max(work.surface_voxels, refined), budget / 2);
  double bytes = kMinBytes + work.other_bytes + kPixelBytes * pixels;
  bool solid = false;
  for (const std::string& name : outputs) {
    using enum OutputFormat::Source;
    const OutputFormat& format = FormatOf(name);
    if (format.source == kLandscape || format.source == kModel) {
      bytes +=
          format.source == kModel ? AssetBytes(name, work, sampling, options) : kLandscapeBytes;
      continue;
    }
    if (name == "preview.png") {
      bytes += kTracedPixelBytes * options.preview_width() *
               std::min<double>(options.preview_height(), kMaxTracedRows);
    }
    bytes +=
        format.bytes_per_sample *
        (format.source == kMesh  ? kept
         : format.source == kMap ? whole.surface_voxels
         : format.source == kSampled
             ? work.surface_voxels + kPictureVerticesPerPixel * pixels / Square(sampling.size.scale)
             : work.surface_voxels);
    solid = solid || format.source != kMap;
  }
  if (!solid) return kPeakShare * bytes;
  const bool simplified = options.max_triangles() + options.lods() > 0 ||
                          std::ranges::count(outputs, "collision.glb") > 0;
  const double source = work.voxel > 0 && options.lods() == 0
                            ? std::min(work.surface_voxels, kBudgetVertices * budget)
                            : work.surface_voxels;
  return kPeakShare *
         (bytes + work.voxels * kBitGridBytes + work.sdf_bytes + work.surface_voxels * kSceneBytes +
          (simplified ? source * kSimplifierBytes : 0) +
          (std::ranges::any_of(outputs, NeedsMesh) ? refined * kRefinedBytes : 0) +
          TextureBytes(work, kept, outputs, options));
}

}  // namespace lithogen
