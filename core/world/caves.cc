#include "core/world/caves.h"

#include <map>

namespace lithogen::world {
namespace {

bool IsCovered(const Cave& cave, const Ground& ground) {
  for (int i = 0; i < 6; ++i) {
    const Vec3 roof = cave.ToWorld(ToVec3({i % 2, 2, i / 2 - 1}) * Cave::Block().Size() / 2);
    if (ground.Height(roof) < roof.y) return false;
  }
  return true;
}

bool IsInLimestone(const Cave& cave, const Ground& ground) {
  const Box crag = Cave::CragBox();
  for (int i = 0; i < 4; ++i) {
    const Vec3 corner = cave.ToWorld(crag.low + crag.Size() * ToVec3({i % 2, 0, i / 2}));
    if (ground.land().units[ground.land().NodeAt(corner)] == kBedded || ground.Rim(corner) > 0)
      return false;
  }
  return true;
}

}  // namespace

Cave::Cave(const v1::WorldData::Cave& place, const Ground& ground)
    : origin_{place.x(), 0, place.z()}, east_(Compass(place.azimuth() + 90)) {
  constexpr float kSill = 0.6F;  // In metres. The slope starts under the stream's bed.
  origin_.y = ground.Height(ToWorld(Vec3{-kLength / 2, 0, 0})) + kSill;
}

Box Cave::CragBox() {
  constexpr float kFront = 6, kBack = 6, kUnder = 9, kOver = 4, kHalfWidth = 13;  // In metres.
  return {{-kLength / 2 - kFront, -kUnder, -kHalfWidth}, {kBack, kHeight + kOver, kHalfWidth}};
}

Box Cave::Bounds() {
  Box box = CragBox();
  box.Add(Block().high);
  return box;
}

Box Cave::ToWorld(const Box& box) const {
  Box bounds;
  for (int i = 0; i < 8; ++i)
    bounds.Add(ToWorld(box.low + box.Size() * ToVec3({i % 2, i / 2 % 2, i / 4})));
  return bounds;
}

std::vector<v1::WorldData::Cave> PlaceCaves(const Ground& ground, const Mask& allowed,
                                            uint64_t seed, const Context& context) {
  constexpr float kSpacing = 400, kSlopeReach = 12, kMinGap = 90;  // In metres.
  constexpr float kMinSlope = 0.5F;
  constexpr int kTrials = 40;
  const Land& land = ground.land();
  std::map<std::pair<int, int>, std::vector<uint32_t>> steep_by_square;
  for (uint32_t node = 0; node < land.units.size(); ++node) {
    const Vec3 p = land.PositionOf(node);
    if (land.units[node] == kLimestone && Length(land.heights.Slope(p, kSlopeReach)) > kMinSlope)
      steep_by_square[{Floor(p.z / kSpacing), Floor(p.x / kSpacing)}].push_back(node);
  }
  std::vector<v1::WorldData::Cave> caves;
  for (const auto& [square, nodes] : steep_by_square) {
    context.StopIfCancelled();
    Random random = Random(seed).Fork(kPlacing).Fork(square.first).Fork(square.second);
    for (int trial = 0; trial < kTrials; ++trial) {
      Vec3 p = land.PositionOf(nodes[random.Below(nodes.size())]);
      p += random.InBall() * Vec3{1, 0, 1} * (land.heights.spacing / 2);
      const Vec3 rise = land.heights.Slope(p, kSlopeReach);
      v1::WorldData::Cave place;
      place.set_x(p.x);
      place.set_z(p.z);
      place.set_azimuth(std::atan2(rise.z, rise.x) * 180 / kPi);
      const Cave cave(place, ground);
      const Box plan = cave.ToWorld(Cave::Bounds()).Plan();
      const auto is_near = [&](const v1::WorldData::Cave& other) {
        return Length(Vec3{other.x(), 0, other.z()} - p) < kMinGap;
      };
      if (!land.Plan().Contains(plan.low) || !land.Plan().Contains(plan.high) ||
          allowed.Range(plan).first <= 0.5F || !IsInLimestone(cave, ground) ||
          !IsCovered(cave, ground) || std::ranges::any_of(caves, is_near))
        continue;
      caves.push_back(std::move(place));
      break;
    }
  }
  return caves;
}

}  // namespace lithogen::world
