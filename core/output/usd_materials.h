#pragma once

#include <span>
#include <string>

#include "core/material/model.h"

// Materials in USD's text format, for a layer whose root is /Rock.
namespace lithogen::usd {

std::string MaterialPath(const Finish& finish);

// A Scope with a UsdPreviewSurface for each finish. `textures` has the paths of the model's
// gltf::EncodeImages.
std::string DescribeMaterials(const Model& model, std::span<const std::string> textures);

}  // namespace lithogen::usd
