#include "core/world/tiles.h"

#include "core/output/png.h"
#include "core/output/web_glb.h"
#include "core/world/geology.h"
#include "core/world/ground_tile.h"
#include "core/world/landmarks.h"
#include "core/world/map_tiles.h"
#include "core/world/rock_tile.h"
#include "core/world/scatter_tile.h"
#include "core/world/tilesets.h"

namespace lithogen::world {
namespace {

bool IsRock(const Address& address) {
  return address.kind >= Address::kHoodoos && address.kind <= Address::kCave && !address.is_tileset;
}

std::string Make(const Models& models, const Address& address, const Context& context) {
  const World& world = models.world();
  if (address.is_tileset || address.kind == Address::kRoot) return MakeTileset(world, address);
  if (address.kind == Address::kLandmarks)
    return EncodeLandmarks(FindLandmarks(world, {}, context));
  if (address.kind == Address::kGeology)
    return EncodePng(PaintGeology(world.ground.land()), context);
  if (address.kind > Address::kCave) return MakeMapFile(models, address, context);
  const Vec3 corner = CellOf(world, address).low;
  Origin origin = {corner.x, 0, corner.z};
  const Asset asset = IsRock(address) ? MakeRockTile(models, address, origin, context)
                      : address.kind == Address::kGround
                          ? MakeGroundTile(models, address, origin, context)
                          : Asset();
  return EncodeTileGlb(asset,
                       IsRock(address) ? Scatter() : ListTileInstances(world, address, context),
                       origin, context);
}

}  // namespace

absl::StatusOr<std::string> MakeTile(const Models& models, const Address& address,
                                     const Context& context) {
  try {
    return Make(models, address, context);
  } catch (const Cancelled&) {
    return absl::CancelledError();
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError(address.Path() + ": the server ran out of memory");
  } catch (const std::exception& error) {
    return absl::InternalError(address.Path() + ": " + error.what());
  }
}

double TileMemory(const World& world, const Address& address) {
  // In MiB. A ground tile may paint a material, or grow a cave. Rock's voxels add the last at a
  // `voxel_scale` of 1.
  constexpr double kTileset = 1, kGround = 200, kModel = 160, kVoxels = 90;
  if (address.is_tileset || address.kind == Address::kRoot) return kTileset * 0x1p20;
  return (IsRock(address) ? kModel + kVoxels / Square(world.parameters.voxel_scale()) : kGround) *
         0x1p20;
}

int TileRank(float world_side, const Address& address) {
  if (address.is_tileset || address.kind >= Address::kRoot) return -1;
  if (address.kind > Address::kCave) return address.level;
  return std::ilogb(world_side / SideOf(world_side, address));
}

std::string ModelKey(float world_side, const Address& address) {
  if (!IsRock(address) || address.kind == Address::kMud) return "";
  if (address.kind == Address::kCave) return absl::StrCat("cave ", address.cave());
  const float side = SideOf(world_side, address);
  const float square = side > kNearSquare ? kDistantSquare : kNearSquare;
  const Vec3 middle = (ToVec3({address.x, 0, address.z}) + Splat(0.5F)) * side;
  const Int3 cell = Floor((middle - Splat(world_side / 2)) / square);
  return absl::StrCat(address.kind, " ", square, " ", cell.x, " ", cell.z);
}

}  // namespace lithogen::world
