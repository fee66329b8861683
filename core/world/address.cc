#include "core/world/address.h"

#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>

#include <bit>

namespace lithogen::world {
namespace {

// Indexed by kind: either a whole file name, or a folder and an extension.
constexpr std::array<std::pair<const char*, const char*>, Address::kColor + 1> kNames = {
    {{"tileset.json", ""},
     {"ground", ".json"},
     {"ground", ".glb"},
     {"district", ".json"},
     {"rock", ".json"},
     {"rock", ".glb"},
     {"hoodoos", ".glb"},
     {"cliffs", ".glb"},
     {"causeways", ".glb"},
     {"caves", ".glb"},
     {"terrain.json", ""},
     {"terrain", ".png"},
     {"color.json", ""},
     {"color", ".jpg"}}};

bool Exists(const World& world, const Address& address) {
  const auto [kind, level, x, y] = address;
  if (std::min({level, x, y}) < 0) return false;
  if (address.is_group()) {
    return std::ranges::any_of(world.parcels, [&](const Parcel& parcel) {
      return address.level < TraitsOf(parcel).groups &&
             GroupOf(world, parcel, address.level) == address;
    });
  }
  switch (kind) {
    case Address::kRoot:
      return true;
    case Address::kGroundList:
      if (level % kLevelsInFile != 0 || level == LastLevel(world)) return false;
      [[fallthrough]];
    case Address::kGround:
      return level <= LastLevel(world) && !IsEmpty(PlanOf(world, address));
    case Address::kDistrict:
      return level == 0 && std::ranges::any_of(world.parcels, [&](const Parcel& parcel) {
               return DistrictOf(world, parcel) == address;
             });
    case Address::kRockList:
    case Address::kRock:
      return x < std::ssize(world.parcels) &&
             level <= (kind == Address::kRock ? TraitsOf(world.parcels[x]).levels : 0) &&
             y < 1 << 2 * level;
    default:
      break;
  }
  if (!world.anchor || level > kLastZoom || std::max(x, y) >= 1 << level) return false;
  const auto [west, south, east, north] = MapBounds(world);
  const auto first = TileToLatLon(level, x, y), last = TileToLatLon(level, x + 1, y + 1);
  return first.first >= south && last.first <= north && first.second <= east && last.second >= west;
}

}  // namespace

std::optional<Address> Address::Of(const World& world, const std::string& path) {
  Address address;
  const std::vector<std::string> parts = absl::StrSplit(path, absl::ByAnyChar("/."));
  if (parts.size() == 5 &&
      !(absl::SimpleAtoi(parts[1], &address.level) && absl::SimpleAtoi(parts[2], &address.x) &&
        absl::SimpleAtoi(parts[3], &address.y)))
    return std::nullopt;
  for (int kind = 0; kind <= kColor; ++kind) {
    address.kind = static_cast<Kind>(kind);
    if (address.Path() == path && Exists(world, address)) return address;
  }
  return std::nullopt;
}

std::string Address::Path() const {
  const auto [start, ending] = kNames[kind];
  return *ending == 0 ? start : absl::StrCat(start, "/", level, "/", x, "/", y, ending);
}

float SideOf(const World& world, const Address& tile) {
  return world.side / static_cast<float>(1 << tile.level);
}

Vec3 CornerOf(const World& world, const Address& tile) {
  return ToVec3({tile.x, 0, tile.y}) * SideOf(world, tile) - Vec3{1, 0, 1} * (world.side / 2);
}

Box PlanOf(const World& world, const Address& tile) {
  const Vec3 low = CornerOf(world, tile);
  const Box& all = world.ground.box();
  return {Max(low, all.low) * Vec3{1, 0, 1},
          Min(low + Splat(SideOf(world, tile)), all.high) * Vec3{1, 0, 1}};
}

bool IsEmpty(const Box& plan) {
  constexpr float kMinSide = 0.02F;
  return std::min(plan.Size().x, plan.Size().z) < kMinSide;
}

// The smallest tiles are one metre wide, with texels of 4 mm.
int LastLevel(const World& world) { return std::countr_zero(static_cast<unsigned>(world.side)); }

Address DistrictOf(const World& world, const Parcel& parcel) {
  const Address group = GroupOf(world, parcel, 0);
  return {Address::kDistrict, 0, group.x, group.y};
}

Address GroupOf(const World& world, const Parcel& parcel, int level) {
  const float side = kDistrictSide / static_cast<float>(1 << level);
  const Int3 cell = Floor((MiddleOf(parcel) + Splat(world.side / 2)) / side);
  return {static_cast<Address::Kind>(Address::kHoodoos + (parcel.kind() - Parcel::KIND_HOODOOS)),
          level, cell.x, cell.z};
}

std::array<double, 4> MapBounds(const World& world) {
  // Slightly too low, so that the bounds are conservative.
  constexpr double kMetresInDegree = 110'000;
  const Anchor anchor = world.anchor.value_or(Anchor());
  const Vec3 half = world.ground.box().high,
             north = Abs(Compass(static_cast<float>(anchor.azimuth())));
  const double tall = (half.z * north.z + half.x * north.x) / kMetresInDegree;
  const double wide = (half.x * north.z + half.z * north.x) / kMetresInDegree /
                      std::cos((std::abs(anchor.latitude()) + tall) * kPi / 180);
  return {std::max(anchor.longitude() - wide, -180.0), anchor.latitude() - tall,
          std::min(anchor.longitude() + wide, 180.0), anchor.latitude() + tall};
}

std::pair<double, double> TileToLatLon(int zoom, double x, double y) {
  constexpr double kHalfTurn = std::numbers::pi;
  const double tiles = 1 << zoom;
  return {std::atan(std::sinh(kHalfTurn * (1 - 2 * y / tiles))) * 180 / kHalfTurn,
          360 * x / tiles - 180};
}

}  // namespace lithogen::world
