#include "core/world/tiles.h"

#include "core/output/web_glb.h"
#include "core/world/ground_tile.h"
#include "core/world/map_tiles.h"
#include "core/world/rock_tile.h"
#include "core/world/stand_ins.h"
#include "core/world/tilesets.h"

namespace lithogen::world {
namespace {

constexpr size_t kMaxBytes = 600'000;  // A larger tile has the quality of its textures reduced.

std::string Make(const Workshop& workshop, const Address& address, const Context& context) {
  if (address.kind == Address::kGround) {
    Origin origin;
    const Asset model = MakeGroundTile(workshop, address, origin, context);
    return EncodeTileGlb(model, origin, kMaxBytes, context);
  }
  if (address.kind == Address::kRock) {
    const Parcel& parcel = workshop.world().parcels[address.x];
    return EncodeTileGlb(MakeRockTile(workshop, address, context), {parcel.x(), 0, parcel.z()},
                         address.level < 2 ? SIZE_MAX : kMaxBytes, context);
  }
  if (address.is_group())
    return EncodeTileGlb(MakeStandIns(workshop, address, context), {}, kMaxBytes, context);
  return address.kind >= Address::kTerrainList ? MakeMapFile(workshop, address, context)
                                               : MakeTileset(workshop, address, context);
}

}  // namespace

absl::StatusOr<std::string> MakeTile(const Workshop& workshop, const Address& address,
                                     const Context& context) {
  try {
    return Make(workshop, address, context);
  } catch (const Cancelled&) {
    return absl::CancelledError();
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError(address.Path() + ": the server ran out of memory");
  } catch (const std::exception& error) {
    return absl::InternalError(address.Path() + ": " + error.what());
  }
}

}  // namespace lithogen::world
