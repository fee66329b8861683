#include "core/world/scatter_tile.h"

namespace lithogen::world {
namespace {

// A tile of scatter holds the sizes down to `smallest` that the one before it does not.
struct ScatterLevel {
  float side, smallest;
  Vec3 reach;
};
// In metres.
constexpr std::array<ScatterLevel, 3> kScatterLevels = {{{32, 0.4F, {4.5F, 15, 4.5F}},
                                                         {16, 0.12F, {0.5F, 0.6F, 0.5F}},
                                                         {4, 0.03F, {0.1F, 0.1F, 0.1F}}}};
// A ground tile has the instances that are at least its side over this.
constexpr float kSizesAcross = 62, kLargestSide = 512;

}  // namespace

bool HasScatterTile(float side) {
  return std::ranges::count(kScatterLevels, side, &ScatterLevel::side) > 0;
}

Vec3 ScatterReach(float side) {
  const auto* const level = std::ranges::find_if(
      kScatterLevels, [&](const ScatterLevel& own) { return own.side <= side; });
  return level != kScatterLevels.end() ? level->reach : Vec3{};
}

float SmallestPlant(float side) { return side / kSizesAcross; }

Scatter ListTileInstances(const World& world, const Address& tile, const Context& context) {
  const float side = SideOf(world, tile);
  ScatterQuery::Tile sizes = {SmallestPlant(side), kInfinity, /*is_distant=*/true};
  if (tile.kind == Address::kScatter) {
    const auto* const level = std::ranges::find(kScatterLevels, side, &ScatterLevel::side);
    if (level == kScatterLevels.end()) return {};
    sizes = {level->smallest, level == kScatterLevels.begin() ? kInfinity : level[-1].smallest,
             /*is_distant=*/false};
  } else if (side < kScatterLevels[0].side || side > kLargestSide) {
    return {};
  }
  Box window = PlanOf(world, tile);
  window.low.y = world.ground.box().low.y;
  window.high.y = world.ground.box().high.y;
  const Landscape& landscape = world.LandscapeOf(kAllMeshed);
  return ListInstances(landscape,
                       {.spacing = GroundSpacing(landscape, 1), .window = window, .tile = sizes},
                       context);
}

}  // namespace lithogen::world
