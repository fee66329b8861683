#include "core/output/material_files.h"

#include <absl/strings/str_format.h>

#include <map>
#include <nlohmann/json.hpp>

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
        std::pair("roughness", &set.roughness), std::pair("occlusion", &set.occlusion)}) {
    if (!picture->bytes.empty())
      maps.push_back({kind, material.name + "_" + kind + ".png", picture});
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

std::vector<OutputFile> EncodeMaps(const Asset& model, const Context& context) {
  std::vector<Map> maps;
  for (const PbrMaterial& material : model.materials)
    std::ranges::copy(MapsOf(material), std::back_inserter(maps));
  std::vector<OutputFile> files(maps.size());
  context.ParallelFor(maps.size(), 1, [&](size_t i) {
    files[i] = {maps[i].file, EncodePng(*maps[i].picture, context)};
  });
  return files;
}

std::string EncodeMaterialsJson(const Asset& model) {
  const auto rounded = [](float value) { return std::round(value * 1e4) / 1e4; };
  nlohmann::ordered_json list = nlohmann::ordered_json::array();
  for (uint32_t i = 0; i < model.materials.size(); ++i) {
    const PbrMaterial& material = model.materials[i];
    if (!material.maps) continue;
    const Vec3 tint = MeanTint(model, i);
    list.push_back({{"name", material.name},
                    {"repeat", rounded(material.repeat)},
                    {"tint", {rounded(tint.x), rounded(tint.y), rounded(tint.z)}}});
    for (const Map& map : MapsOf(material)) list.back()[map.kind] = map.file;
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

}  // namespace lithogen
