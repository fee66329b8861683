#pragma once

#include <string>

#include "core/base/context.h"
#include "core/material/asset.h"
#include "core/scene/scene.h"

// The older mesh formats, in the same frame as the GLB. Their colours are sRGB.
namespace lithogen {

// Text. Colours follow the positions; faces share positions and have normals of their own.
// With the name of an `mtl` file, they also have UVs and materials.
std::string EncodeObj(const Asset& model, const std::string& mtl, const Origin& origin,
                      const Context& context);

// Binary, with shared vertices and their colours. With an origin, positions are doubles.
std::string EncodePly(const Mesh& mesh, const Origin& origin, const Context& context);

// Binary PLY: the vertices alone, with normals and colours.
std::string EncodePoints(const Mesh& mesh, const Origin& origin, const Context& context);

// Binary. It holds only floats, so it stays at the scene's origin.
std::string EncodeStl(const Mesh& mesh, const Context& context);

// The same in a slicer's frame: +Z up, centred on the bed, and `longest` millimetres long.
std::string EncodeStlForPrint(const Mesh& mesh, float longest, const Context& context);

}  // namespace lithogen
