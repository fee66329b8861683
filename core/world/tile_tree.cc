#include "core/world/tile_tree.h"

#include <bit>
#include "core/world/ground_tile.h"
#include "core/world/models.h"
#include "core/world/scatter_tile.h"

namespace lithogen::world {
namespace {

constexpr float kCaveParentSide = 1024;  // In metres.

bool IsValid(const Box& box) { return MinComponent(box.Size()) >= 0; }

// How far the stones, plants and caves of a ground tile reach beyond its ground, in metres.
Vec3 Overhang(float side) {
  constexpr float kCaveRadius = 30;
  return side >= kCaveParentSide ? Splat(kCaveRadius) : ScatterReach(side);
}

Box GroundBounds(const World& world, const Address& tile) {
  constexpr int kSteps = 10;
  const Ground& ground = world.ground;
  Box box = PlanOf(world, tile);
  const Vec3 first = box.low, step = box.Size() / kSteps;
  const float side = SideOf(world, tile), spacing = MaxComponent(step);
  float jump = 0;
  std::array<float, kSteps + 1> above = {};
  box.low.y = kInfinity;
  box.high.y = -kInfinity;
  for (int i = 0; i < (kSteps + 1) * (kSteps + 1); ++i) {
    const int column = i % (kSteps + 1), row = i / (kSteps + 1);
    const float height = ground.Height(first + ToVec3({column, 0, row}) * step, side / kTileTexels);
    if (column > 0) jump = std::max(jump, std::abs(height - above[column - 1]));
    if (row > 0) jump = std::max(jump, std::abs(height - above[column]));
    above[column] = height;
    box.low.y = std::min(box.low.y, height);
    box.high.y = std::max(box.high.y, height);
  }
  const float margin = std::max(jump, spacing / 2);
  box.low.y -= margin + SkirtDepth(side);
  box.high.y += margin;
  // Samples may miss the rock, which is narrow.
  for (const auto& span : {side > kDistantSquare ? SpanOfHoodoos(ground, box) : std::nullopt,
                           side > kNearSquare ? SpanOfColumns(ground, box) : std::nullopt}) {
    if (!span) continue;
    box.low.y = std::min(box.low.y, std::max(span->first, box.low.y - Ground::kHoodooHeight));
    box.high.y = std::max(box.high.y, std::min(span->second, box.high.y + Ground::kHoodooHeight));
  }
  const Vec3 overhang = Overhang(side);
  return {box.low - Vec3{overhang.x, overhang.x, overhang.z}, box.high + overhang};
}

Box RockBounds(const World& world, const Address& tile) {
  const Box plan = PlanOf(world, tile), cell = CellOf(world, tile);
  if (IsEmpty(plan)) return {};
  const auto span = tile.kind == Address::kHoodoos ? SpanOfHoodoos(world.ground, plan)
                                                   : SpanOfColumns(world.ground, plan);
  if (!span) return {};
  return {plan.low + kUp * std::max(span->first, cell.low.y),
          plan.high + kUp * std::min(span->second, cell.high.y)};
}

Box MudBounds(const World& world, const Address& tile) {
  constexpr float kMargin = 0.25F;  // In metres.
  Box box = PlanOf(world, tile);
  if (IsEmpty(box)) return {};
  float mud = 0, low = kInfinity, high = -kInfinity;
  for (int i = 0; i < 9; ++i) {
    const Vec3 p = box.low + box.Size() * ToVec3({i % 3, 0, i / 3}) / 2;
    if (world.CoverOf(kAllMeshed).MudAt(p) == 0) continue;
    ++mud;
    low = std::min(low, world.ground.Height(p));
    high = std::max(high, world.ground.Height(p));
  }
  return mud > 0 ? Box{box.low + kUp * (low - kMargin), box.high + kUp * (high + kMargin)} : Box();
}

Box CaveBounds(const World& world, const Address& tile) {
  constexpr float kDraperyReach = 1;  // In metres. One belongs to the tile that holds its middle.
  constexpr float kApron = 1.5F;  // In metres: the crag's surface lies no deeper under the ground.
  const Cave& cave = world.caves[tile.cave()];
  const Box cell = CellOf(world, tile);
  Box crag = cell.Within(Cave::CragBox());
  float lowest = kInfinity;
  for (int i = 0; i < 9 && IsValid(crag); ++i)
    lowest = std::min(
        lowest,
        world.ground.Height(cave.ToWorld(crag.low + crag.Size() * ToVec3({i % 3, 0, i / 3}) / 2)) -
            cave.origin().y);
  crag.low.y = std::max(crag.low.y, lowest - kApron);
  Box shown;
  for (const Box& part : {crag, cell.Within(Cave::Block())}) {
    if (MinComponent(part.Size()) <= 0) continue;
    shown.Add(part.low);
    shown.Add(part.high);
  }
  return IsValid(shown) ? cave.ToWorld(shown.Grown(kDraperyReach)) : Box();
}

Box OwnBounds(const World& world, const Address& tile) {
  switch (tile.kind) {
    case Address::kGround:
      return IsEmpty(PlanOf(world, tile)) ? Box() : GroundBounds(world, tile);
    case Address::kMud:
      return MudBounds(world, tile);
    case Address::kCave:
      return CaveBounds(world, tile);
    default:
      return RockBounds(world, tile);
  }
}

// The ground tile under which a cave's tree hangs.
Address GroundOver(const World& world, const Cave& cave) {
  const Int3 cell = Floor((cave.origin() + Splat(world.side / 2)) / kCaveParentSide);
  return {Address::kGround, std::countr_zero(static_cast<unsigned>(world.side / kCaveParentSide)),
          cell.x, 0, cell.z};
}

std::optional<Address> ParentOf(const World& world, const Address& tile) {
  const bool is_root = SideOf(world, tile) == SidesOf(world, tile.kind).first;
  if (tile.kind == Address::kCave)
    return is_root ? GroundOver(world, world.caves[tile.cave()])
                   : Address{tile.kind, tile.level - 1, tile.x / 2,
                             tile.y - tile.layer() + tile.layer() / 2, tile.z / 2};
  if (tile.level == 0) return std::nullopt;
  return Address{is_root ? Address::kGround : tile.kind, tile.level - 1, tile.x / 2,
                 is_root ? 0 : tile.y >> 1, tile.z / 2};
}

}  // namespace

float GeometricError(const World& world, const Address& tile) {
  constexpr float kTexels = 8;
  constexpr float kBlindCave = 2.5F;  // In metres: the error of a crag without its inside.
  const float side = SideOf(world, tile);
  if (tile.kind == Address::kScatter || side == SidesOf(world, tile.kind).second) return 0;
  return tile.kind == Address::kCave && tile.level == 0 ? kBlindCave : kTexels * side / kTileTexels;
}

TileNode NodeOf(const World& world, const Address& tile) {
  Address own = tile;
  own.is_tileset = false;
  const std::optional<Address> parent = ParentOf(world, own);
  const Box box = OwnBounds(world, own);
  return {own, parent ? box.Within(NodeOf(world, *parent).box) : box};
}

std::vector<TileNode> ChildrenOf(const World& world, const TileNode& parent) {
  const Address& tile = parent.address;
  std::vector<TileNode> children;
  if (GeometricError(world, tile) == 0) return children;
  const auto add = [&](const Address& child) {
    if (const Box box = OwnBounds(world, child).Within(parent.box);
        IsValid(box) && box.Size().y > 0)
      children.push_back({child, box});
  };
  const float half = SideOf(world, tile) / 2;
  for (const Address::Kind kind :
       {Address::kGround, Address::kHoodoos, Address::kColumns, Address::kMud, Address::kCave}) {
    const bool starts = tile.kind == Address::kGround && kind != Address::kCave &&
                        half == SidesOf(world, kind).first;
    if (kind != tile.kind && !starts) continue;
    int lowest = tile.y, highest = tile.y;
    if (kind == Address::kHoodoos || kind == Address::kColumns) {
      lowest = starts ? Floor(parent.box.low.y / half) : 2 * tile.y;
      highest = starts ? Floor(parent.box.high.y / half) : 2 * tile.y + 1;
    }
    if (kind == Address::kCave) {
      lowest = tile.y + tile.layer();
      highest = lowest + 1;
    }
    for (int i = 0; i < 4; ++i) {
      for (int y = lowest; y <= highest; ++y)
        add({kind, tile.level + 1, 2 * tile.x + i % 2, y, 2 * tile.z + i / 2});
    }
  }
  if (tile.kind != Address::kGround) return children;
  if (HasScatterTile(2 * half))
    children.push_back({{Address::kScatter, tile.level, tile.x, 0, tile.z}, parent.box});
  for (int i = 0; i < std::ssize(world.caves) && 2 * half == kCaveParentSide; ++i) {
    if (GroundOver(world, world.caves[i]) == tile)
      add({Address::kCave, 0, 0, i * Address::kLayersOfCave, 0});
  }
  return children;
}

}  // namespace lithogen::world
