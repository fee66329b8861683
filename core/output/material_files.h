#pragma once

#include <string>
#include <vector>

#include "core/material/asset.h"
#include "core/output/file.h"

// A model's materials as files of their own, for OBJ and for an engine's own shaders.
namespace lithogen {

// What stands for the vertex colours of a finish: it multiplies the colour map.
Vec3 MeanTint(const Asset& model, uint32_t material);

// NAME_color.png, NAME_normal.png, NAME_roughness.png and, if there is one, NAME_occlusion.png.
std::vector<OutputFile> EncodeMaps(const Asset& model, const Context& context);

// Lists each material with those files, the size of its repeat, and its mean colour.
std::string EncodeMaterialsJson(const Asset& model);

// MTL has no vertex colours, so each material's diffuse colour is the mean of its own.
std::string EncodeMtl(const Asset& model);

}  // namespace lithogen
