#pragma once

#include "core/scene/scene.h"

namespace lithogen {

// A LineString for each line and a Polygon for each cell, in metres: east and north on a square,
// or x, y and z on a mesh.
std::string EncodeGeoJson(const Drawing& drawing, const Origin& origin, const Context& context);

// The lines of a drawing on a square, at their true size.
std::string EncodeSvg(const Drawing& drawing, const Context& context);

}  // namespace lithogen
