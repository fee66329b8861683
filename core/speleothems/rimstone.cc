#include "core/speleothems/rimstone.h"

#include "core/base/noise.h"
#include "core/geometry/tube.h"
#include "core/speleothems/fusion.h"

namespace lithogen::speleothems {
namespace {

// In metres.
constexpr float kHighestDam = 0.36F, kLeastDam = 0.03F;
constexpr float kRimWidth = 0.09F, kPoolDepth = 0.12F, kLobeDepth = 0.26F;
constexpr float kBatter = 3.2F;  // The slope of a dam's outer face.

struct Pool {
  Vec3 middle;  // Its y is the level of the rim.
  Vec3 way;
  float radius;
};

// Whether a pool has a floor under all of it that a dam can reach.
bool Holds(const Heightfield& floor, const Pool& pool) {
  for (int i = 0; i < 24; ++i) {
    const Vec3 p = pool.middle + Spoke(i, 12) * ((pool.radius + kLobeDepth) * (i < 12 ? 1 : 0.5F));
    if (floor.Sample(p) < pool.middle.y - 2 * kHighestDam) return false;
  }
  return true;
}

std::vector<Pool> Spill(const Heightfield& floor, Pool first, float least_radius, Random& random) {
  constexpr size_t kMostPools = 60;
  std::vector<Pool> pools;
  first.middle.y = std::min(
      first.middle.y, floor.Sample(first.middle + first.way * first.radius) + 1.2F * kHighestDam);
  if (Holds(floor, first)) pools.push_back(first);
  for (size_t i = 0; i < pools.size() && pools.size() < kMostPools; ++i) {
    const Pool above = pools[i];
    for (const float side : {0.0F, -1.0F, 1.0F}) {
      const float aside = 1.3F * side + 0.4F * random.Signed();
      const Vec3 way = Normalize(above.way + Cross(above.way, kUp) * aside -
                                     floor.Slope(above.middle, 0.4F) * Vec3{0.8F, 0, 0.8F},
                                 above.way);
      Pool pool = {above.middle + way * (above.radius * random.Uniform(1.0F, 1.35F)),
                   Normalize(way + first.way), std::max(random.Uniform(0.5F, 1.0F), least_radius)};
      const float ground = floor.Sample(pool.middle + way * pool.radius);
      pool.middle.y = std::min(above.middle.y - random.Uniform(0.06F, 0.12F), ground + kHighestDam);
      const auto crowds = [&](const Pool& other) {
        return Length((other.middle - pool.middle) * Vec3{1, 0, 1}) <
               0.55F * (other.radius + pool.radius);
      };
      if (pool.middle.y > ground + kLeastDam && Holds(floor, pool) &&
          std::ranges::none_of(pools, crowds) &&
          Length((pool.middle - first.middle) * Vec3{1, 0, 1}) + pool.radius + 2 * kLobeDepth <
              kFlightReach)
        pools.push_back(pool);
    }
  }
  return pools;
}

}  // namespace

std::optional<float> Flight::WaterAt(Vec3 p) const {
  const Int3 node = water.Node(p + Splat(water.spacing / 2));
  const float level = water.At(node.x, node.z);
  if (p.y > level || p.y < level - 2 * kPoolDepth - 2 * water.spacing) return std::nullopt;
  return level;
}

Flight Pond(const SparseField& field, Vec3 head, Vec3 way, float height, Random random,
            const Context& context) {
  const float voxel = field.voxel_size(), rim = std::max(kRimWidth, 2 * voxel);
  const float probe = head.y + height + 0.25F, abyss = head.y - 4;
  Heightfield floor(Box{head, head}.Grown(kFlightReach + rim), voxel);
  floor.Fill(context, [&](Vec3 p) {
    p.y = probe;
    if (!field.bounds().Grown(-4 * voxel).Contains(p)) return abyss;
    return field.IsRock(p) ? probe : RockFrom(field, p, -1, probe - abyss).value_or(abyss);
  });
  const std::vector<Pool> pools =
      Spill(floor, {head + kUp * height, way, std::max(0.8F, 3.5F * rim)}, 3.5F * rim, random);

  Flight flight = {floor, floor, floor, static_cast<int>(pools.size())};
  const uint32_t seed = random.Seed();
  context.ParallelFor(floor.values.size(), 512, [&](int node) {
    const Vec3 p = floor.Position(node % floor.columns, node / floor.columns);
    // A rim grows fastest where it bulges, so it is a row of arcs that meet in cusps.
    const auto near = [&](const Pool& pool) {
      return Length((p - pool.middle) * Vec3{1, 0, 1}) < pool.radius + 3 * kLobeDepth;
    };
    const float lobes = std::ranges::none_of(pools, near)
                            ? 0
                            : kLobeDepth * (1.7F * std::abs(Noise(p / 0.8F, seed)) +
                                            0.35F * std::abs(Noise(p / 0.28F, seed + 1)) - 0.55F);
    float top = abyss, water = -kInfinity, bed = kInfinity;
    for (const Pool& pool : pools) {
      const float within = pool.radius + lobes - Length((p - pool.middle) * Vec3{1, 0, 1});
      const float level = pool.middle.y;
      top = Larger(top, level + kBatter * Smaller(within, 0) -
                            kPoolDepth * SmoothStep(0.7F * rim, 2 * rim, within));
      if (within > -rim) bed = Smaller(bed, level - kPoolDepth - voxel);
      if (within > 0.6F * rim) water = Larger(water, level);
    }
    flight.top.values[node] = top;
    flight.water.values[node] = water;
    const float ground = floor.values[node];
    // Under a ledge, a rim goes on down to its pool's bed.
    flight.bottom.values[node] =
        ground == abyss ? probe
                        : Smaller(ground == probe ? head.y - kHighestDam : ground - 2 * voxel, bed);
  });
  return flight;
}

void AddRimstone(const std::vector<Flight>& flights, SparseField& field, Context& context) {
  const float voxel = field.voxel_size();
  Context quiet = Context::Within(context);
  for (const Flight& flight : flights) {
    const Box box = {flight.top.Position(0, 0) + kUp * std::ranges::min(flight.bottom.values),
                     flight.top.Position(flight.top.columns - 1, flight.top.rows - 1) +
                         kUp * std::ranges::max(flight.water.values)};
    field.Fill(quiet, [&](Int3 corner, SparseField::Values& values, SparseField::Owners& owners) {
      if (!box.Grown(8 * voxel).Contains(field.Position(corner + Int3{4, 4, 4})))
        return SparseField::Content::kUnchanged;
      field.ReadBlock(corner, values, owners);
      SparseField::Content content = SparseField::Content::kUnchanged;
      for (int plumb = 0; plumb < 64; ++plumb) {
        const Int3 foot = {plumb % 8, 0, plumb / 8};
        const Vec3 p = field.Position(corner + foot);
        const float top = flight.top.Sample(p) - p.y, bottom = flight.bottom.Sample(p) - p.y;
        if (top < bottom) continue;
        const float cosine = 1 / std::sqrt(1 + LengthSquared(flight.top.Slope(p, voxel)));
        for (int y = 0; y < 8; ++y) {
          const int i = SparseField::IndexInBlock(foot + Int3{0, y, 0});
          const float distance = Larger((static_cast<float>(y) - top / voxel) * cosine,
                                        bottom / voxel - static_cast<float>(y));
          if (distance >= values[i] || owners[i] == kBackOfRock) continue;
          values[i] = distance;
          owners[i] = kRimstone;
          content = SparseField::Content::kMixed;
        }
      }
      return content;
    });
  }
}

}  // namespace lithogen::speleothems
