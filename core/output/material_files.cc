#include "core/output/material_files.h"

#include <absl/strings/str_format.h>

#include <map>
#include <nlohmann/json.hpp>

#include "core/material/relief_maps.h"
#include "core/output/png.h"

namespace lithogen {
namespace {

struct Map {
  std::string kind, file;
  const Image* picture;
};

std::vector<Map> MapsOf(const PbrMaterial& material) {
  std::vector<Map> maps;
  if (!material.maps) return maps;
  const TextureSet& set = *material.maps;
  for (const auto& [kind, picture] :
       {std::pair("color", &set.color), std::pair("normal", &set.normal),
        std::pair("roughness", &set.roughness), std::pair("occlusion", &set.occlusion),
        std::pair("height", &set.height)}) {
    if (!picture->bytes.empty()) maps.push_back({kind, MapFileName(material.name, kind), picture});
  }
  return maps;
}

}  // namespace

Vec3 MeanTint(const Asset& model, uint32_t material) {
  const std::optional<Vec3> gain = model.materials[material].gain;
  if (!gain) return Splat(1);
  std::array<double, 3> sum = {};
  double count = 0;
  for (const Asset::Part& part : model.parts) {
    for (const Asset::Primitive& primitive : part.primitives) {
      if (primitive.material != material) continue;
      for (const uint32_t v : primitive.shading->sources) {
        for (int c = 0; c < 3; ++c) sum[c] += Saturate(part.mesh->colors[v][c] * (*gain)[c]);
        ++count;
      }
    }
  }
  Vec3 mean;
  for (int c = 0; c < 3; ++c) mean[c] = static_cast<float>(sum[c] / std::max(count, 1.0));
  return mean;
}

void CompleteMaps(PbrMaterial& material, const Context& context) {
  if (!material.texture || material.repeat == 0) return;
  const auto maps = std::make_shared<TextureSet>(*material.maps);
  AddReliefMaps(*material.texture, material.repeat, *maps, context);
  material.maps = maps;
}

std::vector<OutputFile> EncodeMaps(std::span<const PbrMaterial> materials, const Context& context) {
  std::vector<Map> maps;
  for (const PbrMaterial& material : materials)
    std::ranges::copy(MapsOf(material), std::back_inserter(maps));
  std::vector<OutputFile> files(maps.size());
  context.ParallelFor(maps.size(), 1, [&](size_t i) {
    files[i] = {maps[i].file, EncodePng(*maps[i].picture, context)};
  });
  return files;
}

nlohmann::ordered_json DescribeMaterial(const PbrMaterial& material, Vec3 tint) {
  const auto rounded = [](float value) { return std::round(value * 1e4) / 1e4; };
  nlohmann::ordered_json json = {{"name", material.name},
                                 {"repeat", rounded(material.repeat)},
                                 {"tint", {rounded(tint.x), rounded(tint.y), rounded(tint.z)}}};
  for (const Map& map : MapsOf(material)) json[map.kind] = map.file;
  if (material.maps->height_range > 0) json["height_range"] = rounded(material.maps->height_range);
  return json;
}

std::string EncodeMaterialsJson(const Asset& model) {
  nlohmann::ordered_json list = nlohmann::ordered_json::array();
  for (uint32_t i = 0; i < model.materials.size(); ++i) {
    if (model.materials[i].maps)
      list.push_back(DescribeMaterial(model.materials[i], MeanTint(model, i)));
  }
  return nlohmann::ordered_json{{"materials", list}}.dump(2) + "\n";
}

std::string EncodeMtl(const Asset& model) {
  const std::map<std::string, std::string> keys = {
      {"color", "map_Kd"}, {"normal", "map_Bump"}, {"roughness", "map_Pr"}};
  std::string out = "# Lithogen\n";
  for (uint32_t i = 0; i < model.materials.size(); ++i) {
    const PbrMaterial& material = model.materials[i];
    const Vec3 tint = MeanTint(model, i);
    absl::StrAppendFormat(
        &out, "\nnewmtl %s\nKd %.4f %.4f %.4f\nKs 0.5 0.5 0.5\nPr %g\nd %g\nillum 2\n",
        material.name, tint.x, tint.y, tint.z, material.roughness, material.opacity);
    for (const Map& map : MapsOf(material)) {
      if (keys.contains(map.kind))
        absl::StrAppendFormat(&out, "%s %s\n", keys.at(map.kind), map.file);
    }
  }
  return out;
}

std::string EncodeMaterialX(const PbrMaterial& material) {
  std::string out =
      "<?xml version=\"1.0\"?>\n<materialx version=\"1.38\" colorspace=\"lin_rec709\">\n";
  for (const Map& map : MapsOf(material)) {
    const bool is_color = map.kind == "color";
    absl::StrAppendFormat(&out, R"(  <tiledimage name="%1$s_map" type="%2$s">
    <input name="file" type="filename" value="%3$s"%5$s/>
    <input name="realworldimagesize" type="vector2" value="%4$g, %4$g" unittype="distance" unit="meter"/>
    <input name="realworldtilesize" type="vector2" value="%4$g, %4$g" unittype="distance" unit="meter"/>
  </tiledimage>
)",
                          map.kind,
                          is_color               ? "color3"
                          : map.kind == "normal" ? "vector3"
                                                 : "float",
                          map.file, material.repeat,
                          is_color ? " colorspace=\"srgb_texture\"" : "");
  }
  return out + absl::StrFormat(R"(  <normalmap name="bent_normal" type="vector3">
    <input name="in" type="vector3" nodename="normal_map"/>
  </normalmap>
  <standard_surface name="surface" type="surfaceshader">
    <input name="base" type="float" value="1"/>
    <input name="base_color" type="color3" nodename="color_map"/>
    <input name="specular_roughness" type="float" nodename="roughness_map"/>
    <input name="normal" type="vector3" nodename="bent_normal"/>
  </standard_surface>
  <displacement name="relief" type="displacementshader">
    <input name="displacement" type="float" nodename="height_map"/>
    <input name="scale" type="float" value="%.4g"/>
  </displacement>
  <surfacematerial name="%s" type="material">
    <input name="surfaceshader" type="surfaceshader" nodename="surface"/>
    <input name="displacementshader" type="displacementshader" nodename="relief"/>
  </surfacematerial>
</materialx>
)",
                               material.maps->height_range, material.name);
}

}  // namespace lithogen
