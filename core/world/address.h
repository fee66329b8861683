#pragma once

#include "core/world/world.h"

namespace lithogen::world {

// Parcels of rock are grouped into square districts with this side, in metres.
inline constexpr float kDistrictSide = 512;
// The side of a ground tile's textures, and of a map tile.
inline constexpr int kTileTexels = 256;
// Each tileset file of the ground lists this many levels of the quadtree.
inline constexpr int kLevelsInFile = 3;

// Identifies one file of a world.
struct Address {
  enum Kind {
    kRoot,        // tileset.json
    kGroundList,  // ground/LEVEL/X/Y.json: the tiles under that one.
    kGround,      // ground/LEVEL/X/Y.glb
    kDistrict,    // district/0/X/Y.json: the parcels in a square.
    kRockList,    // rock/0/PARCEL/0.json
    kRock,        // rock/LEVEL/PARCEL/INDEX.glb
    kHoodoos,     // hoodoos/LEVEL/X/Y.glb: stand-ins for a group of parcels.
    kCliffs,      // The stand-in kinds are in the same order as the kinds of parcel.
    kCauseways,
    kCaves,
    kTerrainList,  // terrain.json
    kTerrain,      // terrain/ZOOM/X/Y.png
    kColorList,    // color.json
    kColor         // color/ZOOM/X/Y.jpg
  };

  // Parses a path. Returns nothing if the world has no such file.
  static std::optional<Address> Of(const World& world, const std::string& path);
  std::string Path() const;
  bool is_group() const { return kind >= kHoodoos && kind <= kCaves; }
  bool operator==(const Address&) const = default;

  Kind kind = kRoot;
  int level = 0, x = 0, y = 0;
};

// These return the width and the north-west corner of a ground tile.
float SideOf(const World& world, const Address& tile);
Vec3 CornerOf(const World& world, const Address& tile);
// Returns the horizontal extent of a ground tile, clipped to the world. It may be empty.
Box PlanOf(const World& world, const Address& tile);
bool IsEmpty(const Box& plan);
// Returns the level of the ground's smallest tiles.
int LastLevel(const World& world);
Address DistrictOf(const World& world, const Parcel& parcel);
// Returns the group that holds a parcel. At level 0, a group is the parcels of one kind in a
// district. At each further level, it is a quarter of the group above.
Address GroupOf(const World& world, const Parcel& parcel, int level);

// Returns west, south, east and north, in degrees. The world must have an anchor.
std::array<double, 4> MapBounds(const World& world);
inline constexpr int kLastZoom = 20;
// Returns the latitude and longitude of a position in Web Mercator tile coordinates.
std::pair<double, double> TileToLatLon(int zoom, double x, double y);

}  // namespace lithogen::world
