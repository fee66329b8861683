#pragma once

#include <string>

#include "core/scene/scene.h"

namespace lithogen {

// An OpenVDB file with the level set "surface", in metres, and a grid for each attribute.
std::string EncodeVdb(const Voxels& voxels, const Origin& origin, const Context& context);

}  // namespace lithogen
