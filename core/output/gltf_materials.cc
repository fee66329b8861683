#include "core/output/gltf_materials.h"

#include <stdexcept>

#include "core/output/jpeg.h"
#include "core/output/material_files.h"
#include "core/output/png.h"

namespace lithogen::gltf {
namespace {

constexpr int kQuality = 90;

// Each texel is the mean of a square of `step` texels a side.
Image PackData(const TextureSet& maps, int step, const Context& context) {
  const size_t full = maps.roughness.width, side = full / step;
  Image packed = Image::Square(static_cast<int>(side), 3);
  context.ParallelFor(side, 32, [&](size_t y) {
    for (size_t x = 0; x < side; ++x) {
      const auto mean = [&](const Image& picture) {
        int sum = 0;
        for (int i = 0; i < step * step; ++i)
          sum += picture.bytes[(y * step + i / step) * full + x * step + i % step];
        return sum / (step * step);
      };
      uint8_t* texel = &packed.bytes[3 * (y * side + x)];
      texel[0] = maps.occlusion.bytes.empty() ? 255 : mean(maps.occlusion);
      texel[1] = mean(maps.roughness);
    }
  });
  return packed;
}

void AppendWord(std::string& out, size_t value) {
  const auto word = static_cast<uint32_t>(value);
  out.append(reinterpret_cast<const char*>(&word), sizeof(word));
}

}  // namespace

std::vector<EncodedImage> EncodeImages(const Asset& model, std::optional<int> web_quality,
                                       const Context& context) {
  std::vector<const PbrMaterial*> mapped;
  for (const PbrMaterial& material : model.materials) {
    if (material.maps && !material.has_map_files) mapped.push_back(&material);
  }
  std::vector<EncodedImage> images(3 * mapped.size());
  context.ParallelFor(images.size(), 1, [&](size_t i) {
    const PbrMaterial& material = *mapped[i / 3];
    const size_t kind = i % 3;
    const Image data = kind == 2 ? PackData(*material.maps, web_quality ? 2 : 1, context) : Image();
    const Image& picture = kind == 0   ? material.maps->color
                           : kind == 1 ? material.maps->normal
                                       : data;
    const std::string name = material.name + std::array{"_color", "_normal", "_orm"}[kind];
    // A JPEG would smear the borders in an atlas.
    if (material.repeat == 0 && !web_quality && kind != 2) {
      images[i] = {name, "image/png", EncodePng(picture, context)};
    } else {
      images[i] = {name, "image/jpeg",
                   EncodeJpeg(picture, web_quality.value_or(kQuality),
                              web_quality ? Chroma::kHalf : Chroma::kFull)};
    }
  });
  return images;
}

void DescribeMaterials(const Asset& model, const std::vector<EncodedImage>& images,
                       size_t first_view, Json& document) {
  constexpr int kLinear = 9729, kMipmapped = 9987;
  if (!images.empty() || std::ranges::any_of(model.materials, &PbrMaterial::has_map_files))
    document["samplers"][0] = {{"magFilter", kLinear}, {"minFilter", kMipmapped}};
  for (size_t i = 0; i < images.size(); ++i) {
    document["images"].push_back({{"name", images[i].name},
                                  {"bufferView", first_view + i},
                                  {"mimeType", images[i].media_type}});
    document["textures"].push_back({{"source", i}, {"sampler", 0}});
  }
  size_t texture = 0;
  for (const PbrMaterial& material : model.materials) {
    Json json = {{"name", material.name}};
    Json surface = {{"metallicFactor", 0},
                    {"roughnessFactor", std::round(material.roughness * 1e3) / 1e3}};
    if (material.double_sided) json["doubleSided"] = true;
    if (material.opacity < 1 || material.peak != Splat(1))
      surface["baseColorFactor"] = {material.peak.x, material.peak.y, material.peak.z,
                                    material.opacity};
    if (material.opacity < 1) json["alphaMode"] = "BLEND";
    if (material.has_map_files) {
      const auto add = [&](const char* kind) {
        const size_t index = document["images"].size();
        document["images"].push_back({{"uri", MapFileName(material.name, kind)}});
        document["textures"].push_back({{"source", index}, {"sampler", 0}});
        return index;
      };
      // A grey map has its roughness in green, as glTF wants.
      surface["baseColorTexture"]["index"] = add("color");
      json["normalTexture"]["index"] = add("normal");
      surface["metallicRoughnessTexture"]["index"] = add("roughness");
    } else if (material.maps) {
      surface["baseColorTexture"]["index"] = texture++;
      json["normalTexture"]["index"] = texture++;
      if (!material.maps->occlusion.bytes.empty()) json["occlusionTexture"]["index"] = texture;
      surface["metallicRoughnessTexture"]["index"] = texture++;
    }
    json["pbrMetallicRoughness"] = surface;
    document["materials"].push_back(json);
  }
}

std::string BeginGlb(std::string json, size_t binary_bytes) {
  json.resize((json.size() + 3) / 4 * 4, ' ');
  const size_t total = 20 + json.size() + (binary_bytes > 0 ? 8 + binary_bytes : 0);
  if (total > UINT32_MAX) throw std::length_error("a GLB holds at most 4 GiB; set max_triangles");
  std::string out = "glTF";
  AppendWord(out, 2);
  AppendWord(out, total);
  AppendWord(out, json.size());
  out += "JSON" + json;
  if (binary_bytes == 0) return out;
  AppendWord(out, binary_bytes);
  return out.append("BIN", 4);
}

}  // namespace lithogen::gltf
