#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "core/material/asset.h"
#include "core/output/file.h"

// A model's materials as files of their own, for OBJ and for an engine's own shaders.
namespace lithogen {

// What stands for the vertex colours of a material: it multiplies the colour map.
Vec3 MeanTint(const Asset& model, uint32_t material);

// Such as basalt_color.png.
inline std::string MapFileName(const std::string& material, const std::string& kind) {
  return material + "_" + kind + ".png";
}

// Gives a repeating material its maps of height and occlusion too.
void CompleteMaps(PbrMaterial& material, const Context& context);

// A file for each map that a material has: color, normal, roughness, occlusion and height.
std::vector<OutputFile> EncodeMaps(std::span<const PbrMaterial> materials, const Context& context);

// A material's name and files, the size of its repeat, the range of its heights, and `tint`.
nlohmann::ordered_json DescribeMaterial(const PbrMaterial& material, Vec3 tint);
// Lists each material that has maps.
std::string EncodeMaterialsJson(const Asset& model);

// MTL has no vertex colours, so each material's diffuse colour is the mean of its own.
std::string EncodeMtl(const Asset& model);

// A MaterialX Standard Surface of a repeating material in true colour, with all five maps.
std::string EncodeMaterialX(const PbrMaterial& material);

}  // namespace lithogen
