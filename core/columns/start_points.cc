#include "core/columns/start_points.h"

#include "core/geometry/point_grid.h"

namespace lithogen::columns {
namespace {

// In diameters. Darts this far apart give a little over 40% of hexagons.
constexpr float kDiskRadius = 0.6F;
constexpr float kCandidateStep = 0.3F;  // In diameters: about nine darts for each point.
// Points push each other apart within this many diameters: past the first ring of a hexagonal
// pattern, at 0.95, and short of the second.
constexpr float kPushRange = 1.12F;
constexpr float kPush = 0.25F, kMomentum = 0.9F;
constexpr float kMaxRounds = 54;  // At full maturity; gives about 80% of hexagons.

class CoolingSurface {
 public:
  explicit CoolingSurface(const LavaBody& lava) : distance_(lava.to_cooling) {}

  // One Newton step toward the surface.
  Vec3 Project(Vec3 p) const {
    const float h = distance_.spacing / 2;
    Vec3 gradient;
    for (int axis = 0; axis < 3; ++axis) {
      Vec3 step;
      step[axis] = h;
      gradient[axis] = distance_.Sample(p + step) - distance_.Sample(p - step);
    }
    return p - Normalize(gradient, {}) * distance_.Sample(p);
  }

 private:
  const DenseGrid<float>& distance_;
};

// Random points within half a `step` of the surface, so that each stands for step^2 of its area.
std::vector<StartPoint> Candidates(const LavaBody& lava, const Box& box, float step, Random random,
                                   const Context& context) {
  constexpr int kTile = 4;
  constexpr float kTileReach = 1.5F;  // In tiles. One further from the surface has no candidate.
  const Int3 tiles = Floor(box.Size() / (step * kTile)) + Int3{1, 1, 1};
  std::vector<std::vector<StartPoint>> slices(tiles.z);
  context.ParallelFor(tiles.z, 1, [&](int z) {
    Random chance = random.Fork(z);
    for (int tile = 0; tile < tiles.x * tiles.y; ++tile) {
      const Vec3 low = box.low + ToVec3({tile % tiles.x, tile / tiles.x, z}) * (step * kTile);
      if (std::abs(lava.to_cooling.Sample(low + Splat(step * kTile / 2))) >
          kTileReach * step * kTile)
        continue;
      for (int i = 0; i < kTile * kTile * kTile; ++i) {
        const Vec3 p = chance.InBox({low, low + Splat(step * kTile)});
        if (std::abs(lava.to_cooling.Sample(p)) > step / 2 || !box.Contains(p)) continue;
        if (lava.to_slow_cooling.Sample(p) <= step) continue;
        slices[z].push_back({CoolingSurface(lava).Project(p), lava.FrontAt(p)});
      }
    }
  });
  std::vector<StartPoint> all;
  for (const auto& slice : slices) all.insert(all.end(), slice.begin(), slice.end());
  for (size_t i = all.size(); i > 1; --i) std::swap(all[i - 1], all[random.Below(i)]);
  return all;
}

std::vector<StartPoint> PoissonDiskSample(const LavaBody& lava, const Config& config,
                                          const Context& context) {
  const float step = kCandidateStep * config.LeastDiameter();
  std::vector<StartPoint> darts =
      Candidates(lava, config.GrowthBox(), step, config.Stream(Config::kStarts), context);
  // Each column gets as many darts, however wide a mask lets it be.
  Random random = config.Stream(Config::kStarts).Fork(UINT32_MAX);
  std::erase_if(darts, [&](const StartPoint& dart) {
    return !random.Chance(
        Square(config.finest / std::max(config.fineness.At(dart.position), config.finest)));
  });
  std::vector<double> wanted(config.parameters.regions_size());
  for (const StartPoint& dart : darts) {
    wanted[dart.front] += Square(step / (config.finest * config.DiameterOf(dart.front))) * 4 / kPi;
  }
  std::vector<StartPoint> points;
  PointGrid taken(config.GrowthBox(), 2 * config.LeastDiameter());
  for (const StartPoint& dart : darts) {
    context.StopIfCancelled();
    const float radius = kDiskRadius * config.DiameterAt(dart.front, dart.position);
    if (wanted[dart.front] <= 0) continue;
    if (taken.AnyNear(dart.position, radius, [](uint32_t, Vec3) { return true; })) continue;
    taken.Insert(dart.position, points.size());
    points.push_back(dart);
    --wanted[dart.front];
  }
  return points;
}

// Joints drift toward equal spacing as they advance. Here their centres do, by pushing apart.
void Mature(std::vector<StartPoint>& points, const LavaBody& lava, const Config& config,
            const Context& context) {
  constexpr int kRoundsPerSearch = 10;
  constexpr float kSearchRange = 1.45F;  // In push ranges, since points move between searches.
  // The fraction of hexagons rises with about the square root of the rounds.
  const float rounds = kMaxRounds * Square(config.parameters.maturity());
  const Box free = config.box.Grown(config.diameter);  // The points beyond hold the rest in.
  std::vector<std::vector<uint32_t>> neighbours(points.size());
  std::vector<Vec3> speeds(points.size());
  for (int round = 0; static_cast<float>(round) < rounds; ++round) {
    if (round % kRoundsPerSearch == 0) {
      PointGrid grid(config.GrowthBox(), 3 * config.LeastDiameter());
      for (uint32_t i = 0; i < points.size(); ++i) grid.Insert(points[i].position, i);
      context.ParallelFor(points.size(), 256, [&](uint32_t i) {
        neighbours[i].clear();
        grid.ForEachNear(
            points[i].position,
            kSearchRange * kPushRange * config.DiameterAt(points[i].front, points[i].position),
            [&](uint32_t j, Vec3) {
              if (j != i && points[j].front == points[i].front) neighbours[i].push_back(j);
            });
      });
    }
    context.ParallelFor(points.size(), 512, [&](size_t i) {
      const float range = kPushRange * config.DiameterAt(points[i].front, points[i].position);
      Vec3 push;
      for (const uint32_t j : neighbours[i]) {
        const Vec3 away = points[i].position - points[j].position;
        push += Normalize(away) * std::max(range - Length(away), 0.0F);
      }
      speeds[i] =
          speeds[i] * kMomentum + push * (kPush * Saturate(rounds - static_cast<float>(round)));
    });
    context.ParallelFor(points.size(), 512, [&](size_t i) {
      const Vec3 moved = CoolingSurface(lava).Project(points[i].position + speeds[i]);
      if (free.Contains(points[i].position) && free.Contains(moved) &&
          lava.to_slow_cooling.Sample(moved) > 0) {
        points[i].position = moved;
      } else {
        speeds[i] = {};
      }
    });
  }
}

}  // namespace

std::vector<StartPoint> PlaceStartPoints(const LavaBody& lava, const Config& config,
                                         const Context& context) {
  std::vector<StartPoint> points = PoissonDiskSample(lava, config, context);
  Mature(points, lava, config, context);
  return points;
}

}  // namespace lithogen::columns
