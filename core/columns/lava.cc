#include "core/columns/lava.h"

#include "core/base/noise.h"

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

}  // namespace

LavaBody ShapeLava(const Config& config, const Context& context) {
  const float longest = MaxComponent(config.box.Size());
  const float cell = longest / static_cast<float>(config.parameters.heat_cells());
  // The grid reaches past the box, where a region that only touches it has its nodes.
  const Box box = config.box.Grown(1.5F * cell);
  const Int3 size = Floor(box.Size() / cell + Splat(1.5F));
  const Vec3 origin = box.Center() - (ToVec3(size) - Splat(1)) * (cell / 2);
  LavaBody lava = {{origin, cell, size}, {origin, cell, size}, {origin, cell, size}};

  context.ParallelFor(lava.front.values.size(), 1024, [&](size_t i) {
    const Vec3 p = lava.front.Position(lava.front.Node(i));
    float cooling = 4 * longest, slow = 4 * longest, nearest = kInfinity;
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
      if (region.kind() == ThermalRegion::KIND_COOLING && distance < nearest) {
        nearest = distance;
        lava.front.values[i] = r;
      }
    }
    lava.to_cooling.values[i] = cooling;
    lava.to_slow_cooling.values[i] = slow;
  });
  return lava;
}

}  // namespace lithogen::columns
