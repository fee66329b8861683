#include "core/columns/lava.h"

#include "core/base/noise.h"
#include "core/geology/joint_sets.h"

namespace lithogen::columns {
namespace {

using v1::ThermalRegion;

constexpr float kSwellsPerScene = 2.2F;  // The lowest frequency of the 1/f noise.
constexpr int kOctaves = 3;              // Finer ones would fall between the heat grid's nodes.

float ShapeDistance(const ThermalRegion& region, const Box& box, Vec3 p) {
  const Vec3 q = p - (box.low + FromMessage(region.center()) * box.Size());
  if (region.shape() == ThermalRegion::SHAPE_PLANE) {
    return -Dot(q, Normalize(FromMessage(region.normal())));
  }
  const Vec3 radii = FromMessage(region.size()) * box.Size() / 2;
  if (region.shape() == ThermalRegion::SHAPE_BOX) {
    const Vec3 beyond = Abs(q) - radii;
    return Length(Max(beyond, {})) + std::min(MaxComponent(beyond), 0.0F);
  }
  // The ellipsoid's equation over the length of its gradient.
  const float level = Length(q / radii), slope = Length(q / (radii * radii));
  return slope > 0 ? level * (level - 1) / slope : -MinComponent(radii);
}

// Water floods the first cracks of the top, and quenches the lava around them (Long and Wood,
// 1986). Each stretch of a master joint reaches its own depth. `depth` is under the flooded top.
float MasterJointDistance(const JointSets& joints, float quenching, float cell, uint32_t seed,
                          Vec3 p, float depth) {
  // In joint spacings: the mean and the spread of their depth at full quenching, and how far they
  // wander to the side.
  constexpr float kMeanDepth = 0.6F, kDepthSpread = 0.5F, kWander = 0.2F;
  constexpr float kHalfWidth = 0.5F;  // In cells, so that each has nodes of the heat grid.
  const float spacing = joints.spacing();
  const Vec3 q = p / spacing;
  const Vec3 wander = Vec3{Noise(q, seed), 0, Noise(q, seed + 1)} * (kWander * spacing);
  const float reach = spacing * (1 - 1 / quenching) *
                      (kMeanDepth + kDepthSpread * Noise(q * Vec3{1, 0, 1}, seed + 2));
  return std::max(joints.CellAt(p + wander).JointDistance() - kHalfWidth * cell, depth - reach);
}

}  // namespace

LavaBody ShapeLava(const Config& config, const Context& context) {
  const float longest = MaxComponent(config.box.Size());
  const float cell = longest / static_cast<float>(config.parameters.heat_cells());
  // The grid reaches past the box, where a region that only touches it has its nodes.
  constexpr float kMargin = 1.5F;  // In cells.
  const Box box = config.box.Grown(kMargin * cell);
  const Int3 size = Floor(box.Size() / cell + Splat(kMargin));
  const Vec3 origin = box.Center() - (ToVec3(size) - Splat(1)) * (cell / 2);
  const DenseGrid<float> zeros(origin, cell, size);
  LavaBody lava = {zeros, zeros, zeros, {origin, cell, size}};
  constexpr float kMasterSpacing = 8.5F;  // In diameters of the unquenched columns.
  Random random = config.Stream(Config::kMasterJoints);
  const uint32_t joint_seed = random.Seed();
  const float azimuth = random.Uniform(0, 180);
  const JointSets master_joints(
      {.spacing = kMasterSpacing * config.diameter, .azimuth = azimuth, .variation = 1}, random);

  context.ParallelFor(lava.front.values.size(), 1024, [&](size_t i) {
    const Vec3 p = lava.front.Position(lava.front.Node(i));
    float cooling = 4 * longest, slow = cooling, joint = cooling, nearest = kInfinity;
    for (int r = 0; r < config.parameters.regions_size(); ++r) {
      const ThermalRegion& region = config.parameters.regions(r);
      const uint32_t seed = config.Stream(Config::kRegions).Fork(r).Seed();
      const float distance =
          ShapeDistance(region, config.box, p) * (region.inverted() ? -1.0F : 1.0F) +
          static_cast<float>(region.roughness()) * longest *
              FractalNoise(p * (kSwellsPerScene / longest), kOctaves, seed);
      const auto cover = [&](float before, ThermalRegion::Kind kind) {
        return region.kind() == kind ? std::min(before, distance) : std::max(before, -distance);
      };
      cooling = cover(cooling, ThermalRegion::KIND_COOLING);
      slow = cover(slow, ThermalRegion::KIND_SLOW_COOLING);
      float to_front = distance;
      if (const float quenching = config.QuenchingOf(r); quenching > 1) {
        joint = std::min(
            joint, MasterJointDistance(master_joints, quenching, cell, joint_seed, p, distance));
        to_front = std::min(distance, joint);
      }
      if (region.kind() == ThermalRegion::KIND_COOLING && to_front < nearest) {
        nearest = to_front;
        lava.front.values[i] = r;
      }
    }
    lava.to_cooling.values[i] = cooling;
    lava.to_slow_cooling.values[i] = slow;
    lava.to_master_joint.values[i] = joint;
  });
  return lava;
}

}  // namespace lithogen::columns
