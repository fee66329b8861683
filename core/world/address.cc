#include "core/world/address.h"

#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>
#include "core/world/map_tiles.h"
#include "core/world/models.h"

namespace lithogen::world {
namespace {

// Indexed by kind: either a folder and an extension, or a whole file name.
constexpr std::array<std::pair<const char*, const char*>, Address::kGeology + 1> kNames = {
    {{"ground", ".glb"},
     {"scatter", ".glb"},
     {"hoodoos", ".glb"},
     {"columns", ".glb"},
     {"mud", ".glb"},
     {"cave", ".glb"},
     {"terrain", ".png"},
     {"color", ".png"},
     {"color", ".jpg"},
     {"tileset.json", ""},
     {"terrain.json", ""},
     {"color.json", ""},
     {"landmarks.json", ""},
     {"geology.png", ""}}};

constexpr int kMaxLevel = 24;

std::string VersionFolder(uint32_t version) { return absl::StrCat("v", version, "/"); }

bool Exists(const World& world, const Address& address) {
  const auto [kind, level, x, y, z, is_tileset] = address;
  if (kind == Address::kRoot || kind >= Address::kLandmarks) return true;
  if (kind >= Address::kTerrainList) return world.anchor.has_value();
  if (kind >= Address::kTerrain)
    return world.anchor && level <= kLastZoom && IsOnMap(world, address);
  const float side = SideOf(world, address);
  const auto [largest, smallest] = SidesOf(world, kind);
  if (side > largest || side < smallest ||
      (is_tileset && (side == smallest || kind == Address::kScatter)))
    return false;
  if (kind == Address::kCave)
    return y >= 0 && address.cave() < std::ssize(world.caves) && address.layer() < 1 << level;
  if (IsEmpty(PlanOf(world, address))) return false;
  return kind == Address::kHoodoos || kind == Address::kColumns
             ? CellOf(world, address).Touches(world.ground.box())
             : y == 0;
}

}  // namespace

std::optional<Address> Address::Parse(const std::string& path) {
  std::vector<int> numbers;
  for (const absl::string_view part : absl::StrSplit(path, absl::ByAnyChar("/."))) {
    if (int number = 0; absl::SimpleAtoi(part, &number)) numbers.push_back(number);
  }
  if (numbers.size() == 3) numbers.insert(numbers.begin() + 2, 0);
  numbers.resize(4);
  if (std::min({numbers[0], numbers[1], numbers[3]}) < 0 || numbers[0] > kMaxLevel ||
      std::max(numbers[1], numbers[3]) >= 1 << numbers[0])
    return std::nullopt;
  const uint32_t version = VersionOf(path).value_or(kModelVersion);
  for (int kind = 0; kind <= kGeology; ++kind) {
    const Address address = {static_cast<Kind>(kind),
                             numbers[0],
                             numbers[1],
                             numbers[2],
                             numbers[3],
                             kind <= kCave && path.ends_with(".json")};
    const bool is_map_tile = kind >= kTerrain && kind <= kOpaqueColor;
    const std::string own = address.Path(version);
    if (own == path || (is_map_tile && own == VersionFolder(version) + path)) return address;
  }
  return std::nullopt;
}

std::optional<Address> Address::Of(const World& world, const std::string& path) {
  const std::optional<Address> address = Parse(path);
  const bool is_current = VersionOf(path).value_or(kModelVersion) == kModelVersion;
  return address && is_current && Exists(world, *address) ? address : std::nullopt;
}

std::string Address::Path(uint32_t model_version) const {
  const auto [name, extension] = kNames[kind];
  if (kind >= kRoot) return name;
  return absl::StrCat(VersionFolder(model_version), name, "/", level, "/", x,
                      kind <= kCave ? absl::StrCat("/", y) : "", "/", z,
                      is_tileset ? ".json" : extension);
}

std::optional<uint32_t> VersionOf(const std::string& path) {
  uint32_t version = 0;
  if (!path.starts_with('v') || !absl::SimpleAtoi(path.substr(1, path.find('/') - 1), &version))
    return std::nullopt;
  return version;
}

std::pair<float, float> SidesOf(const World& world, Address::Kind kind) {
  switch (kind) {
    case Address::kScatter:
      return {32, 4};
    case Address::kHoodoos:
      return {kDistantSquare, 2};
    case Address::kColumns:
      return {kNearSquare, 2};
    case Address::kMud:
      return {CrackedMud::kPeriod, 1};
    case Address::kCave:
      return {kCaveSide, kCaveSide / 16};
    default:
      return {world.side, 1};
  }
}

float SideOf(float world_side, const Address& tile) {
  return (tile.kind == Address::kCave ? kCaveSide : world_side) /
         static_cast<float>(1 << tile.level);
}

Box CellOf(const World& world, const Address& tile) {
  const float side = SideOf(world, tile), whole = side * static_cast<float>(1 << tile.level);
  Box cell = {ToVec3({tile.x, tile.kind == Address::kCave ? tile.layer() : tile.y, tile.z}) * side -
                  Vec3{whole / 2, 0, whole / 2},
              {}};
  cell.high = cell.low + Splat(side);
  if (tile.kind != Address::kCave) return cell;
  // A narrow passage runs along the middle of the square, so a border there would halve every tile.
  constexpr float kSideways = 5;  // In metres.
  const Box bounds = Cave::Bounds();
  return cell.Moved({bounds.Center().x, bounds.low.y - 1, kSideways}).Within(bounds);
}

Box PlanOf(const World& world, const Address& tile) {
  return CellOf(world, tile).Plan().Within(world.ground.box().Plan());
}

bool IsEmpty(const Box& plan) {
  constexpr float kMinSide = 0.02F;  // In metres.
  return std::min(plan.Size().x, plan.Size().z) < kMinSide;
}

Meshed MeshedAt(float side) {
  return {.hoodoos = side <= kDistantSquare, .columns = side <= kNearSquare};
}

}  // namespace lithogen::world
