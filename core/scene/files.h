#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace lithogen {

// The files that any scene with a mesh and a field can give.
inline const std::vector<std::string>& SolidOutputs() {
  static const std::vector<std::string> names = {
      "mesh.glb",   "volume.vdb", "preview.png",   "mesh.obj",       "mesh.ply", "mesh.stl",
      "points.ply", "web.glb",    "collision.glb", "materials.json", "mesh.usdz"};
  return names;
}

// It comes with every world. The start of its SHA-256 is the world's id.
inline constexpr const char* kWorldFile = "world.binpb";
inline constexpr size_t kWorldIdDigits = 32;

// Whether the file is made from the scene's mesh.
inline bool NeedsMesh(const std::string& name) {
  return name != "volume.vdb" && std::ranges::count(SolidOutputs(), name) > 0;
}

// Whether the file also comes in coarser copies.
inline bool HasLods(const std::string& name) { return name == "mesh.glb" || name == "web.glb"; }

// Whether `tile_size` cuts the file up, if it is a raster.
inline bool HasTiles(const std::string& name) {
  return name != "preview.png" && name != "geology.png" &&
         (name.ends_with(".png") || name.ends_with(".r16") || name.ends_with(".raw"));
}

}  // namespace lithogen
