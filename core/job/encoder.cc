#include "core/job/encoder.h"

#include <stdexcept>

#include "core/assets/engine_layout.h"
#include "core/job/output_formats.h"
#include "core/job/purpose.h"
#include "core/job/setting.h"
#include "core/material/uv_raster.h"
#include "core/output/drawings.h"
#include "core/output/glb.h"
#include "core/output/material_files.h"
#include "core/output/mesh_formats.h"
#include "core/output/png.h"
#include "core/output/rasters.h"
#include "core/output/scatter_csv.h"
#include "core/output/usdz.h"
#include "core/output/vdb.h"
#include "core/output/web_glb.h"
#include "core/render/renderer.h"
#include "core/schema/checksum.h"
#include "core/style/surface_style.h"

namespace lithogen {
namespace {

using Options = v1::OutputOptions;

constexpr const char* kMtl = "mesh.mtl";

bool IsTextured(const Options& options) { return options.textures() > Options::TEXTURES_NONE; }

// Godot keeps only one material of each name in a folder, and each file has its own atlas.
Asset WithAtlasSuffix(Asset asset, const std::string& suffix) {
  for (PbrMaterial& material : asset.materials)
    material.name += material.maps && !material.gain ? suffix : "";
  return asset;
}

Asset AssetOf(const Lod& lod, const Context& context) {
  return lod.has_maps() ? WithAtlasSuffix(lod.Textured(context), lod.suffix())
                        : lod.VertexColored(context);
}

Asset AssetOf(const EncoderInput& in) { return AssetOf(in.lod, in.context); }

// Only the finest file takes what the engine wants beside it.
Asset AssetForEngine(const EncoderInput& in) {
  if (!in.options.has_engine() || !in.lod.suffix().empty()) return AssetOf(in);
  std::vector<Asset> lods = {AssetOf(in)};
  if (in.options.engine() == Options::ENGINE_UNITY) {
    in.lod.ForEachCoarser(in.context,
                          [&](const Lod& lod) { lods.push_back(AssetOf(lod, in.context)); });
  }
  return LayOutForEngine(in.options.engine(), std::move(lods), in.lod.Collision(in.context),
                         in.context);
}

const Mesh& WholeMesh(const EncoderInput& in) { return *in.lod.Whole(in.context).mesh; }

encode::Files OneFile(const EncoderInput& in, std::string bytes) {
  encode::Files files(1);  // An initializer list would copy the bytes.
  files[0] = {in.name, std::move(bytes)};
  return files;
}

encode::Files WithMaps(encode::Files files, const Asset& asset, const Context& context) {
  std::ranges::move(EncodeMaps(asset.materials, context), std::back_inserter(files));
  return files;
}

}  // namespace

namespace encode {

Files Glb(const EncoderInput& in) {
  return OneFile(in, EncodeGlb(AssetForEngine(in), in.scene.view, in.scene.origin, in.context));
}

Files WebGlb(const EncoderInput& in) {
  const Asset asset = in.lod.has_maps() ? AssetOf(in)
                                        : Asset{{in.lod.Whole(in.context)},
                                                {{.roughness = in.scene.surface.roughness}}};
  const size_t max_bytes = in.options.purpose() == Options::PURPOSE_WEB ? kMaxWebBytes : SIZE_MAX;
  return OneFile(in, EncodeWebGlb(asset, in.scene.view, in.scene.origin, max_bytes, in.context));
}

Files Usdz(const EncoderInput& in) {
  // Pieces are never simplified, so a triangle budget leaves them out.
  const bool pieces = in.options.max_triangles() == 0 && !in.scene.pieces.Get(in.context).empty();
  return OneFile(in, EncodeUsdz(AssetOf(in), pieces ? in.lod.Pieces(in.context) : Asset(),
                                in.scene.view, in.scene.origin, in.context));
}

Files Obj(const EncoderInput& in) {
  if (!IsTextured(in.options)) {
    return OneFile(in, EncodeObj({{in.lod.Whole(in.context)}, {PbrMaterial()}}, "", in.scene.origin,
                                 in.context));
  }
  const Asset& asset = in.lod.Textured(in.context);
  Files files = OneFile(in, EncodeObj(asset, kMtl, in.scene.origin, in.context));
  files.push_back({kMtl, EncodeMtl(asset)});
  // materials.json comes with the same maps.
  if (std::ranges::count(in.all_names, "materials.json") > 0) return files;
  return WithMaps(std::move(files), asset, in.context);
}

Files Ply(const EncoderInput& in) {
  return OneFile(in, EncodePly(WholeMesh(in), in.scene.origin, in.context));
}

Files Stl(const EncoderInput& in) {
  const auto size = static_cast<float>(in.options.print_size());
  return OneFile(in, size > 0 ? EncodeStlForPrint(in.lod.Printable(in.context), size, in.context)
                              : EncodeStl(WholeMesh(in), in.context));
}

Files Points(const EncoderInput& in) {
  return OneFile(in, EncodePoints(WholeMesh(in), in.scene.origin, in.context));
}

Files Collision(const EncoderInput& in) {
  return OneFile(in, EncodeGlb(in.lod.Collision(in.context), {}, in.scene.origin, in.context));
}

Files Pieces(const EncoderInput& in) {
  return OneFile(in, EncodeGlb(WithAtlasSuffix(in.lod.Pieces(in.context), "_pieces"), {},
                               in.scene.origin, in.context));
}

Files Materials(const EncoderInput& in) {
  Asset asset = in.lod.Textured(in.context);
  for (PbrMaterial& material : asset.materials) CompleteMaps(material, in.context);
  return WithMaps(OneFile(in, EncodeMaterialsJson(asset)), asset, in.context);
}

Files Masks(const EncoderInput& in) {
  constexpr float kBleed = 5;  // In texels.
  const Asset& asset = in.lod.Textured(in.context);
  Image masks = Image::Square(asset.materials[0].maps->color.width, 3);
  for (const Asset::Part& part : in.scene.style ? asset.parts : std::vector<Asset::Part>()) {
    const Mesh& mesh = *part.mesh;
    const std::vector<Vec3> normals = VertexNormals(mesh, in.context);
    RasterizeUvs(mesh, masks.width, kBleed, in.context, [&](std::span<const TexelOnMesh> texels) {
      for (const TexelOnMesh& texel : texels) {
        Vec3 p = -in.scene.sampler->sampling().shift, normal;
        for (int i = 0; i < 3; ++i) {
          p += mesh.positions[mesh.triangles[texel.triangle][i]] * texel.weights[i];
          normal += normals[mesh.triangles[texel.triangle][i]] * texel.weights[i];
        }
        const Vec3 values = in.scene.style->Masks(p, Normalize(normal));
        for (int c = 0; c < 3; ++c) masks.bytes[3 * texel.index + c] = UnitByte(values[c]);
      }
    });
  }
  return OneFile(in, EncodePng(masks, in.context));
}

Files Vdb(const EncoderInput& in) {
  return OneFile(in, EncodeVdb(in.scene.voxels, in.scene.origin, in.context));
}

Files Preview(const EncoderInput& in) {
  const Image image = Render(StagePicture(in.scene, in.lod.full(), in.options, in.context),
                             static_cast<int>(in.options.preview_width()),
                             static_cast<int>(in.options.preview_height()), in.context);
  return OneFile(in, EncodePng(image, in.context));
}

Files Surroundings(const EncoderInput& in) {
  return OneFile(in, EncodeGlb(SurroundingsOf(in.scene, in.options, in.context), {},
                               in.scene.origin, in.context));
}

Files ScatterCsv(const EncoderInput& in) {
  return OneFile(in, EncodeScatterCsv(in.scatter.Get(in.context), in.context));
}

Files ScatterGlb(const EncoderInput& in) {
  const Scatter& scatter = in.scatter.Get(in.context);
  return OneFile(in, EncodeInstancedGlb(scatter.prototypes, scatter.instances, in.context));
}

Files ScatterUsdz(const EncoderInput& in) {
  const Scatter& scatter = in.scatter.Get(in.context);
  return OneFile(in, EncodeInstancedUsdz(scatter.prototypes, scatter.instances, in.context));
}

Files Raster(const EncoderInput& in) {
  if (!IsRaster(in.scene, in.name)) return Picture(in);
  return EncodeRaster(in.scene.maps, in.name, static_cast<int>(in.options.tile_size()), in.context);
}

Files Picture(const EncoderInput& in) {
  const auto& make = in.scene.maps.pictures.at(in.name.substr(0, in.name.find('.')));
  return OneFile(in, EncodePng(make(in.context), in.context));
}

Files GeoJson(const EncoderInput& in) {
  return OneFile(in, EncodeGeoJson(in.scene.maps.drawing, in.scene.origin, in.context));
}

Files Svg(const EncoderInput& in) {
  return OneFile(in, EncodeSvg(in.scene.maps.drawing, in.context));
}

Files Document(const EncoderInput& in) { return OneFile(in, in.scene.documents.at(in.name)); }

}  // namespace encode

void Seal(std::vector<OutputFile>& files, const Context& context) {
  context.ParallelFor(files.size(), 1, [&](size_t i) {
    files[i].sha256 = Sha256(files[i].bytes);
    files[i].size = files[i].bytes.size();
  });
}

void EncodeOutputs(const Scene& scene, const Lod& lod, const std::vector<std::string>& names,
                   const Options& options, size_t first_group, FileQueue& queue,
                   const Context& context) {
  const auto scatter = Lazy<Scatter>::From([&](Context& job) { return ScatterOf(scene, job); });
  context.ParallelFor(names.size(), 1, [&](size_t i) {
    if (IsBuilt(names[i])) return;
    encode::Files files =
        FormatOf(names[i]).encode({names[i], scene, lod, scatter, options, names, context});
    for (OutputFile& file : files) file.name.insert(file.name.find('.'), lod.suffix());
    Seal(files, context);
    queue.Set(first_group + i, std::move(files));
  });
}

}  // namespace lithogen
