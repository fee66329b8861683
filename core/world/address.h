#pragma once

#include "core/world/world.h"

namespace lithogen::world {

// Rock is listed in squares of this many metres.
inline constexpr float kDistrictSide = 512;
// Of a ground tile's maps, and of a map tile.
inline constexpr int kTileTexels = 256;
// One file of the ground's tilesets lists this many levels.
inline constexpr int kLevelsInFile = 3;

// One file of a world.
struct Address {
  enum Kind {
    kRoot,        // tileset.json
    kGroundList,  // ground/LEVEL/X/Y.json: the tiles under that one.
    kGround,      // ground/LEVEL/X/Y.glb
    kDistrict,    // district/0/X/Y.json: the parcels in a square.
    kRockList,    // rock/0/PARCEL/0.json
    kRock,        // rock/LEVEL/PARCEL/INDEX.glb
    kHoodoos,     // hoodoos/LEVEL/X/Y.glb: stand-ins for a group of parcels.
    kCliffs,      // These follow the order of the kinds of parcel.
    kCauseways,
    kCaves,
    kTerrainList,  // terrain.json
    kTerrain,      // terrain/ZOOM/X/Y.png
    kColorList,    // color.json
    kColor         // color/ZOOM/X/Y.jpg
  };

  // Nothing if the world has no such file.
  static std::optional<Address> Of(const World& world, const std::string& path);
  std::string Path() const;
  bool is_group() const { return kind >= kHoodoos && kind <= kCaves; }
  bool operator==(const Address&) const = default;

  Kind kind = kRoot;
  int level = 0, x = 0, y = 0;
};

// Of a ground tile: its width, and its north-west corner.
float SideOf(const World& world, const Address& tile);
Vec3 CornerOf(const World& world, const Address& tile);
// The plan of a ground tile, as far as it is within the world. It may be empty.
Box PlanOf(const World& world, const Address& tile);
bool IsEmpty(const Box& plan);
// The level of the ground's least tiles.
int LastLevel(const World& world);
Address DistrictOf(const World& world, const Parcel& parcel);
// The parcels of one kind in a district, at level 0, or in a quarter of the group above.
Address GroupOf(const World& world, const Parcel& parcel, int level);

// West, south, east and north, in degrees. The world has an anchor.
std::array<double, 4> MapBounds(const World& world);
inline constexpr int kLastZoom = 20;
// The latitude and longitude at a place that is given in tiles of a zoom.
std::pair<double, double> OnMap(int zoom, double x, double y);

}  // namespace lithogen::world
