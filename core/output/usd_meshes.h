#pragma once

#include <string>

#include "core/material/asset.h"

// Prims in USD's text format, for a layer whose root is /Rock.
namespace lithogen::usd {

// A tuple, such as "(1, 0.5, 2)".
std::string Tuple(Vec3 v);

// Appends a Mesh for each part, at its pivot. Its faces share their points, so it stays closed.
void AppendMeshes(std::string& out, const Asset& model, const Context& context);

}  // namespace lithogen::usd
