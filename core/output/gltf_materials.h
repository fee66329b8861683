#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "core/material/asset.h"
#include "core/scene/scene.h"

// What mesh.glb and web.glb share.
namespace lithogen::gltf {

using Json = nlohmann::ordered_json;

inline Json List(Vec3 v) { return {v.x, v.y, v.z}; }
inline Json List(Vec3 v, const Origin& origin) {
  return {v.x + origin[0], v.y + origin[1], v.z + origin[2]};
}

struct EncodedImage {
  std::string name, media_type, bytes;
};

// Three for each finish with maps: colour, normals, and occlusion in red with roughness in green.
// With a `web_quality`, all are JPEGs of that quality, and the third has half the side.
std::vector<EncodedImage> EncodeImages(const Asset& model, std::optional<int> web_quality,
                                       const Context& context);

// Adds the materials and their textures to a document whose buffer views from `first_view` on hold
// the images.
void DescribeMaterials(const Asset& model, const std::vector<EncodedImage>& images,
                       size_t first_view, Json& document);

// All of a file but its binary data, whose size is a multiple of four.
std::string BeginGlb(std::string json, size_t binary_bytes);

}  // namespace lithogen::gltf
