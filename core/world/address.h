#pragma once

#include "core/world/world.h"

namespace lithogen::world {

// The side of a ground tile's textures, and of a map tile.
inline constexpr int kTileTexels = 256;
inline constexpr int kLastZoom = 20;
inline constexpr float kCaveSide = 40;  // Of a cave's largest tile, in metres.

// Identifies one file of a world. Tiles are at vVERSION/KIND/LEVEL/X/Y/Z.glb, where Y is the
// vertical index of a cube. The tileset that lists what lies under a tile
// has its path with .json.
struct Address {
  enum Kind {
    kGround,   // A quadtree.
    kScatter,  // The stones and plants of a ground tile, for a view that is nearer than that tile.
    kHoodoos,  // An octree.
    kColumns,  // Likewise.
    kMud,      // A quadtree.
    kCave,     // An octree in the cave's own frame, with levels from 0. See `cave()`.
    kTerrain,  // Map tiles, at [vVERSION/]terrain/ZOOM/X/Y.png. `z` is their row.
    kColor,    // Likewise, with transparency.
    kOpaqueColor,  // color/ZOOM/X/Y.jpg
    kRoot,         // tileset.json
    kTerrainList,  // terrain.json
    kColorList,    // color.json
    kLandmarks,    // landmarks.json
    kGeology       // geology.png
  };

  // Parses a path of any model version. Returns nothing if no world could have such a file.
  static std::optional<Address> Parse(const std::string& path);
  // Parses a path. Returns nothing unless the world has that file at this model version.
  static std::optional<Address> Of(const World& world, const std::string& path);
  std::string Path(uint32_t model_version = kModelVersion) const;
  // Each cave has this many values of Y, of which a level uses the first ones.
  static constexpr int kLayersOfCave = 16;
  int cave() const { return y / kLayersOfCave; }
  int layer() const { return y % kLayersOfCave; }
  bool operator==(const Address&) const = default;

  Kind kind = kRoot;
  int level = 0, x = 0, y = 0, z = 0;
  bool is_tileset = false;
};

// The model version that a path names, if any. The bytes at such a path never change.
std::optional<uint32_t> VersionOf(const std::string& path);

// The sides of a kind's largest and smallest tiles, in metres.
std::pair<float, float> SidesOf(const World& world, Address::Kind kind);
float SideOf(float world_side, const Address& tile);
inline float SideOf(const World& world, const Address& tile) { return SideOf(world.side, tile); }
// The square or the cube of a tile. That of a cave's tile is in the cave's own frame.
Box CellOf(const World& world, const Address& tile);
// Its horizontal extent, clipped to the world. It may be empty.
Box PlanOf(const World& world, const Address& tile);
bool IsEmpty(const Box& plan);
// The rock that a ground tile of this side leaves out.
Meshed MeshedAt(float side);

}  // namespace lithogen::world
