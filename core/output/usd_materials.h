#pragma once

#include <span>
#include <string>

#include "core/material/asset.h"

// Materials in USD's text format, for a layer whose root is /Rock.
namespace lithogen::usd {

std::string MaterialPath(const PbrMaterial& material);

// A Scope with a UsdPreviewSurface for each finish. `textures` has the paths of the model's
// gltf::EncodeImages.
std::string DescribeMaterials(const Asset& model, std::span<const std::string> textures);

}  // namespace lithogen::usd
