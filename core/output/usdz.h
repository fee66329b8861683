#pragma once

#include <string>

#include "core/material/asset.h"
#include "core/scene/scene.h"

namespace lithogen {

// A USD package whose layers are text. Its prim /Rock has the variant set "form", with "whole" and,
// unless `pieces` has no parts, "pieces". Each is a layer of its own, so only the chosen one is
// read.
std::string EncodeUsdz(const Asset& whole, const Asset& pieces, const View& view,
                       const Origin& origin, const Context& context);

// A package with the PointInstancer /Rock/scatter, which holds the prototypes.
std::string EncodeInstancedUsdz(const Asset& prototypes, std::span<const Instance> instances,
                                const Context& context);

}  // namespace lithogen
