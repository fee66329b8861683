#include "core/job/encoder.h"

#include <stdexcept>

#include "core/job/purpose.h"
#include "core/output/drawings.h"
#include "core/output/glb.h"
#include "core/output/material_files.h"
#include "core/output/mesh_formats.h"
#include "core/output/png.h"
#include "core/output/rasters.h"
#include "core/output/usdz.h"
#include "core/output/vdb.h"
#include "core/output/web_glb.h"
#include "core/render/renderer.h"
#include "core/schema/checksum.h"

namespace lithogen {
namespace {

using Options = v1::OutputOptions;

constexpr const char* kMtl = "mesh.mtl";
constexpr const char* kMaps = "maps";  // Stands for all the maps, as PNG files.

bool IsTextured(const Options& options) { return options.textures() > Options::TEXTURES_NONE; }

// Godot keeps one material of a name in a folder, and each file has its own atlas.
Model Renamed(Model model, const std::string& suffix) {
  for (Finish& finish : model.finishes) finish.name += finish.maps && !finish.gain ? suffix : "";
  return model;
}

std::string EncodePreview(const Scene& scene, const Level& level, const Options& options,
                          const Context& context) {
  const RayCaster& caster = level.Caster(context);
  const auto distance = static_cast<float>(options.preview_distance());
  return EncodePng(Render(ShapeOf(level.Whole(context)), caster, scene.surface,
                          distance > 0 ? WalkedUp(scene.view, caster, distance) : scene.view,
                          static_cast<int>(options.preview_width()),
                          static_cast<int>(options.preview_height()), context),
                   context);
}

std::string EncodeFile(const std::string& name, const Scene& scene, const Level& level,
                       const Options& options, const Context& context) {
  const auto whole = [&]() -> const Mesh& { return *level.Whole(context).mesh; };
  const Origin& origin = scene.origin;
  if (scene.documents.contains(name)) return scene.documents.at(name);
  const auto model = [&] {
    return level.has_maps() ? Renamed(level.Dressed(context), level.suffix())
                            : level.Plain(context);
  };
  if (name == "mesh.glb") return EncodeGlb(model(), scene.view, origin, context);
  if (name == "mesh.usdz") {
    // Pieces are never simplified, so a budget leaves them out.
    const bool pieces = options.max_triangles() == 0 && !scene.pieces.Get(context).empty();
    return EncodeUsdz(model(), pieces ? level.Pieces(context) : Model(), scene.view, origin,
                      context);
  }
  if (name == "web.glb") {
    return EncodeWebGlb(
        level.has_maps() ? model()
                         : Model{{level.Whole(context)}, {{.roughness = scene.surface.roughness}}},
        scene.view, origin, options.purpose() == Options::PURPOSE_WEB ? kMostWebBytes : SIZE_MAX,
        context);
  }
  if (name == "mesh.obj") {
    return IsTextured(options)
               ? EncodeObj(level.Dressed(context), kMtl, origin, context)
               : EncodeObj({{level.Whole(context)}, {Finish()}}, "", origin, context);
  }
  if (name == kMtl) return EncodeMtl(level.Dressed(context));
  if (name == "materials.json") return EncodeMaterialsJson(level.Dressed(context));
  if (name == "mesh.ply") return EncodePly(whole(), origin, context);
  if (name == "mesh.stl") {
    return options.print_size() > 0
               ? EncodeStlForPrint(level.Printable(context),
                                   static_cast<float>(options.print_size()), context)
               : EncodeStl(whole(), context);
  }
  if (name == "points.ply") return EncodePoints(whole(), origin, context);
  if (name == "volume.vdb") return EncodeVdb(scene.voxels, origin, context);
  if (name == "pieces.glb")
    return EncodeGlb(Renamed(level.Pieces(context), "_pieces"), {}, origin, context);
  if (name == "collision.glb") return EncodeGlb(level.Collision(context), {}, origin, context);
  if (name == "preview.png") return EncodePreview(scene, level.Shown(), options, context);
  if (name == "network.geojson") return EncodeGeoJson(scene.maps.drawing, origin, context);
  if (name == "cracks.svg") return EncodeSvg(scene.maps.drawing, context);
  if (name.ends_with(".png"))
    return EncodePng(scene.maps.pictures.at(name.substr(0, name.find('.')))(context), context);
  throw std::logic_error("no encoder for " + name);
}

}  // namespace

std::vector<OutputFile> EncodeOutputs(const Scene& scene, const Level& level,
                                      const std::vector<std::string>& names, const Options& options,
                                      const Context& context) {
  std::vector<std::string> tasks = names;
  const bool mtl = IsTextured(options) && std::ranges::count(names, "mesh.obj") > 0;
  if (mtl) tasks.emplace_back(kMtl);
  if (mtl || std::ranges::count(names, "materials.json") > 0) tasks.emplace_back(kMaps);
  std::vector<std::vector<OutputFile>> groups(tasks.size());
  context.ParallelFor(tasks.size(), 1, [&](size_t i) {
    if (tasks[i] == kMaps) {
      groups[i] = EncodeMaps(level.Dressed(context), context);
    } else if (IsRaster(scene, tasks[i])) {
      groups[i] = EncodeRaster(scene, tasks[i], static_cast<int>(options.tile_size()), context);
    } else {
      groups[i].push_back({tasks[i], EncodeFile(tasks[i], scene, level, options, context)});
    }
    for (OutputFile& file : groups[i]) file.sha256 = Sha256(file.bytes);
  });
  std::vector<OutputFile> files;
  for (auto& group : groups) std::ranges::move(group, std::back_inserter(files));
  return files;
}

}  // namespace lithogen
