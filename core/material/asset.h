#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/material/material_set.h"

namespace lithogen {

// A metallic-roughness material, as a file holds it.
struct PbrMaterial {
  std::string name = "rock";
  float roughness = 1;  // It multiplies the map's.
  float opacity = 1;
  // It multiplies the vertex colours. Without it, the file has none.
  std::optional<Vec3> gain = Splat(1);
  float repeat = 0;  // The side of the maps in metres, if they repeat.
  std::shared_ptr<const TextureSet> maps = nullptr;
  bool double_sided = false;
  // The largest vertex colour times the gain. A glTF file divides its vertex colours by this and
  // has it as `baseColorFactor`, so that dark rock keeps its tones in an engine with eight bits.
  Vec3 peak = Splat(1);
  float texels_per_metre = 0;                        // Of an atlas.
  std::optional<MipTexture> texture = std::nullopt;  // What repeating maps were made from.
  bool has_map_files = false;  // A glTF file names its maps as EncodeMaps does, and holds none.
};

// Meshes with their materials: what a mesh file is written from.
struct Asset {
  // The triangles of a part that share one material.
  struct Primitive {
    uint32_t material = 0;
    std::shared_ptr<const Shading> shading;
  };
  struct Part {
    std::string name;
    Vec3 pivot;
    std::shared_ptr<const Mesh> mesh;  // Relative to the pivot.
    std::vector<Primitive> primitives;
  };

  std::vector<Part> parts;
  std::vector<PbrMaterial> materials;
};

// A part with one primitive, of material 0.
inline Asset::Part MakeShadedPart(std::string name, Vec3 pivot, std::shared_ptr<const Mesh> mesh,
                                  const Context& context) {
  auto shading = std::make_shared<const Shading>(SplitCreases(*mesh, context));
  return {std::move(name), pivot, std::move(mesh), {{0, std::move(shading)}}};
}

// Of a part with one primitive.
inline MeshView ViewOfPart(const Asset::Part& part) {
  return {*part.mesh, *part.primitives[0].shading, part.pivot};
}

}  // namespace lithogen
