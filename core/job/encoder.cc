#include "core/job/encoder.h"

#include <tbb/collaborative_call_once.h>

#include <stdexcept>

#include "core/geometry/soundness.h"
#include "core/output/drawings.h"
#include "core/output/glb.h"
#include "core/output/mesh_formats.h"
#include "core/output/png.h"
#include "core/output/rasters.h"
#include "core/output/vdb.h"
#include "core/output/web_glb.h"
#include "core/render/renderer.h"
#include "core/schema/checksum.h"

namespace lithogen {
namespace {

class Encoder {
 public:
  Encoder(const Scene& scene, const v1::OutputOptions& options, const Context& context)
      : scene_(scene), options_(options), context_(context) {}

  // Thread-safe.
  std::string Encode(const std::string& name) {
    if (name == "mesh.glb") {
      if (scene_.details.empty())
        return EncodeGlb(scene_, shading(), {},
                         scene_.textured ? EncodePng(texture(), context_) : "", context_);
      return EncodeGlb(scene_, SplitCreases(scene_.mesh.Get(context_), context_), details(), "",
                       context_);
    }
    if (name == "web.glb") return EncodeWebGlb(scene_, whole(), shading(), texture(), context_);
    if (name == "mesh.obj") return EncodeObj(whole(), shading(), context_);
    if (name == "mesh.ply") return EncodePly(whole(), context_);
    if (name == "mesh.stl") return EncodeStl(whole(), context_);
    if (name == "points.ply") return EncodePoints(whole(), context_);
    if (name == "volume.vdb") return EncodeVdb(scene_.voxels, context_);
    if (name == "pieces.glb") {
      return EncodePiecesGlb(scene_.pieces.Get(context_), scene_.roughness, context_);
    }
    if (name == "preview.png") {
      return EncodePng(Render(whole(), shading(), {texture(), scene_.roughness}, scene_.view,
                              static_cast<int>(options_.preview_width()),
                              static_cast<int>(options_.preview_height()), context_),
                       context_);
    }
    if (name == "network.geojson") return EncodeGeoJson(scene_.maps.drawing, context_);
    if (name == "cracks.svg") return EncodeSvg(scene_.maps.drawing, context_);
    if (name.ends_with(".png"))
      return EncodePng(scene_.maps.pictures.at(name.substr(0, name.find('.')))(context_), context_);
    throw std::logic_error("no encoder for " + name);
  }

 private:
  const Mesh& details() {
    tbb::collaborative_call_once(gathered_, [&] {
      std::vector<const Mesh*> parts;
      for (const Mesh& detail : scene_.details) parts.push_back(&detail);
      details_ = Merged(parts, context_);
      MendMesh(details_, context_);
    });
    return details_;
  }

  // The mesh with its details.
  const Mesh& whole() {
    if (scene_.details.empty()) return scene_.mesh.Get(context_);
    tbb::collaborative_call_once(joined_, [&] {
      whole_ = Merged({&scene_.mesh.Get(context_), &details()}, context_);
      whole_.crease_degrees = scene_.mesh.Get(context_).crease_degrees;
    });
    return whole_;
  }

  const Picture& texture() {
    if (scene_.textured)
      tbb::collaborative_call_once(painted_,
                                   [&] { texture_ = scene_.maps.pictures.at("color")(context_); });
    return texture_;
  }

  const Shading& shading() {
    tbb::collaborative_call_once(shaded_, [&] { shading_ = SplitCreases(whole(), context_); });
    return shading_;
  }

  const Scene& scene_;
  const v1::OutputOptions& options_;
  const Context& context_;
  tbb::collaborative_once_flag gathered_, joined_, shaded_, painted_;
  Picture texture_;
  Mesh details_, whole_;
  Shading shading_;
};

}  // namespace

std::vector<OutputFile> EncodeOutputs(const Scene& scene, const std::vector<std::string>& names,
                                      const v1::OutputOptions& options, const Context& context) {
  std::vector<std::vector<OutputFile>> groups(names.size());
  Encoder encoder(scene, options, context);
  context.ParallelFor(names.size(), 1, [&](size_t i) {
    if (IsRaster(scene, names[i])) {
      groups[i] = EncodeRaster(scene, names[i], static_cast<int>(options.tile_size()), context);
    } else {
      groups[i].push_back({names[i], encoder.Encode(names[i]), {}});
    }
    for (OutputFile& file : groups[i]) file.sha256 = Sha256(file.bytes);
  });
  std::vector<OutputFile> files;
  for (auto& group : groups) std::ranges::move(group, std::back_inserter(files));
  return files;
}

}  // namespace lithogen
