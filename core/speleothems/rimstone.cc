#include "core/speleothems/rimstone.h"

#include "core/base/noise.h"
#include "core/geometry/tube.h"
#include "core/speleothems/dam_growth.h"
#include "core/speleothems/fusion.h"

namespace lithogen::speleothems {
namespace {

// In metres.
constexpr float kHighestDam = 0.36F, kMeanDam = 0.085F, kMinDam = 0.03F;
constexpr float kRimWidth = 0.075F, kPoolDepth = 0.1F, kScallopDepth = 0.07F, kScallopWidth = 0.24F;
constexpr float kBatter = 3.2F;  // The slope of a dam's outer face.

// Whether a lobe has a floor under all of it that a dam can reach.
bool Holds(const Heightfield& floor, const Lobe& lobe) {
  for (int i = 0; i < 12; ++i) {
    if (floor.Sample(lobe.middle + Spoke(i, 12) * (lobe.radius + kScallopDepth)) <
        lobe.middle.y - 2 * kHighestDam)
      return false;
  }
  return true;
}

// The ripples from which the dams start. They cover a cone of flowstone whose apex is `top`, and
// which reaches furthest toward `way`.
std::vector<Lobe> SeedLobes(const Heightfield& floor, Vec3 top, Vec3 way, float slope, float rim,
                            Random& random) {
  constexpr float kSpacing = 3.6F, kJitter = 0.3F;  // In widths of a rim, and in spacings.
  constexpr float kBackSteepness = 1.1F;            // The cone's extra slope, opposite `way`.
  constexpr float kSwellWidth = 1.1F,
                  kSwellHeight = 0.3F;  // In metres, and in its fall over a metre.
  constexpr float kMinLobeRadius = 0.95F, kMaxLobeRadius = 1.25F;  // In spacings.
  const float spacing = kSpacing * rim;
  const int reach = Floor(kPoolCascadeRadius / spacing), side = 2 * reach + 1;
  const uint32_t seed = random.Seed();
  std::vector<Lobe> lobes;
  for (int i = 0; i < side * side; ++i) {
    const Vec3 offset =
        (ToVec3({i % side - reach, 0, i / side - reach}) +
         Vec3{i / side % 2 == 0 ? 0.5F : 0, 0, 0} + random.InBall() * Vec3{kJitter, 0, kJitter}) *
        spacing;
    const float run = Length(offset) + kBackSteepness * (Length(offset) - Dot(offset, way)) / 2;
    const Lobe lobe = {
        top + offset - kUp * (slope * (run + kSwellHeight * Noise(offset / kSwellWidth, seed))),
        spacing * random.Uniform(kMinLobeRadius, kMaxLobeRadius)};
    if (Length(offset) + lobe.radius + 3 * kScallopDepth < kPoolCascadeRadius &&
        lobe.middle.y > floor.Sample(lobe.middle) + kMinDam && Holds(floor, lobe))
      lobes.push_back(lobe);
  }
  return lobes;
}

}  // namespace

std::optional<float> PoolCascade::WaterAt(Vec3 p) const {
  const Int3 node = water.Node(p + Splat(water.spacing / 2));
  const float level = water.At(node.x, node.z);
  if (p.y > level || p.y < level - 2 * kPoolDepth - 2 * water.spacing) return std::nullopt;
  return level;
}

PoolCascade Pond(const SparseSdf& field, Vec3 head, Vec3 way, float height, float grain,
                 Random random, const Context& context) {
  constexpr float kProbeClearance = 0.25F;  // Over the apex, in metres.
  constexpr float kMeanAbsNoise = 0.25F;
  // In widths of a rim, from its outer edge: where the water starts, and where the bed falls away.
  constexpr float kWaterStart = 0.6F, kBasinStart = 0.7F;
  const float rim = std::max(kRimWidth, 2 * grain);
  const float probe = head.y + height + kProbeClearance, abyss = head.y - 4;
  Heightfield floor(Box{head, head}.Grown(kPoolCascadeRadius + rim), grain);
  floor.Fill(context, [&](Vec3 p) {
    p.y = probe;
    if (!field.bounds().Grown(-4 * grain).Contains(p)) return abyss;
    return field.IsRock(p) ? probe : RockFrom(field, p, -1, probe - abyss).value_or(abyss);
  });
  constexpr float kConeReach = 0.85F;  // On a level floor, as a fraction of the cascade's radius.
  std::vector<Lobe> lobes = SeedLobes(floor, head + kUp * height, way,
                                      height / (kConeReach * kPoolCascadeRadius), rim, random);
  PoolCascade cascade = {floor, floor, floor, GrowDams(lobes, kMeanDam, random)};
  std::ranges::stable_sort(lobes, {}, &Lobe::pool);
  const uint32_t seed = random.Seed();
  context.ParallelFor(floor.values.size(), 512, [&](int node) {
    const Vec3 p = floor.Position(node % floor.columns, node / floor.columns);
    const float scallops =
        2 * kScallopDepth * (std::abs(Noise(p / kScallopWidth, seed)) - kMeanAbsNoise);
    float top = abyss, water = -kInfinity, bed = kInfinity;
    for (auto lobe = lobes.begin(); lobe != lobes.end();) {
      const int pool = lobe->pool;
      const float level = lobe->middle.y;
      float within = -kInfinity;
      for (; lobe != lobes.end() && lobe->pool == pool; ++lobe)
        within =
            Larger(within, lobe->radius + scallops - Length((p - lobe->middle) * Vec3{1, 0, 1}));
      top = Larger(top, level + kBatter * Smaller(within, 0) -
                            kPoolDepth * SmoothStep(kBasinStart * rim, 2 * rim, within));
      if (within > -rim) bed = Smaller(bed, level - kPoolDepth - grain);
      if (within > kWaterStart * rim) water = Larger(water, level);
    }
    cascade.top.values[node] = top;
    cascade.water.values[node] = water;
    const float ground = floor.values[node];
    // Under a ledge, a rim goes on down to its pool's bed.
    cascade.bottom.values[node] =
        ground == abyss ? probe
                        : Smaller(ground == probe ? head.y - kHighestDam : ground - 2 * grain, bed);
  });
  cascade.box = {floor.Position(0, 0) + kUp * std::ranges::min(cascade.bottom.values),
                 floor.Position(floor.columns - 1, floor.rows - 1) +
                     kUp * std::ranges::max(cascade.water.values)};
  return cascade;
}

RimstoneLayer::RimstoneLayer(const std::vector<PoolCascade>& cascades, const SparseSdf& field)
    : cascades_(cascades), field_(field), touched_(field.block_count()) {
  for (const PoolCascade& cascade : cascades) {
    field.ForEachBlockIn(cascade.box.Grown(SparseSdf::kBand * field.voxel_size()),
                         [&](size_t block) { touched_[block] = true; });
  }
}

void RimstoneLayer::Write(Int3 corner, SparseSdf::Values& values, SparseSdf::Labels& labels) const {
  constexpr int kSide = SparseSdf::kSide;
  const float voxel = field_.voxel_size();
  for (const PoolCascade& cascade : cascades_) {
    if (!cascade.box.Grown(kSide * voxel).Contains(field_.Position(corner + Int3{4, 4, 4})))
      continue;
    for (int plumb = 0; plumb < kSide * kSide; ++plumb) {
      const Int3 foot = {plumb % kSide, 0, plumb / kSide};
      const Vec3 p = field_.Position(corner + foot);
      const float top = cascade.top.Sample(p) - p.y, bottom = cascade.bottom.Sample(p) - p.y;
      if (top < bottom) continue;
      const float cosine =
          1 / std::sqrt(1 + LengthSquared(cascade.top.Slope(p, cascade.top.spacing)));
      for (int y = 0; y < kSide; ++y) {
        const int i = SparseSdf::IndexInBlock(foot + Int3{0, y, 0});
        const float distance = Larger((static_cast<float>(y) - top / voxel) * cosine,
                                      bottom / voxel - static_cast<float>(y));
        if (distance >= values[i] || labels[i] == kBackOfRock) continue;
        values[i] = distance;
        labels[i] = kRimstone;
      }
    }
  }
}

}  // namespace lithogen::speleothems
