#include "core/speleothems/pillar.h"

namespace lithogen::speleothems {

std::vector<Vec3> Gasket(int levels, Random random) {
  constexpr float kMinCornerReach = 0.35F, kMaxCornerReach = 0.55F;  // As shares of the full reach.
  constexpr float kMaxMidpointGain = 0.65F;  // As a share of what its edge's ends lack of that.
  std::vector<Vec3> vertices;
  const float turn = random.Uniform(0, 120);
  for (const float corner : {0.0F, 120.0F, 240.0F})
    vertices.push_back(Compass(turn + corner) +
                       kUp * random.Uniform(kMinCornerReach, kMaxCornerReach));
  std::vector<std::array<Vec3, 3>> triangles = {{vertices[0], vertices[1], vertices[2]}};
  for (int level = 0; level < levels; ++level) {
    std::vector<std::array<Vec3, 3>> smaller;
    for (const auto& corners : triangles) {
      std::array<Vec3, 3> middles;
      for (int i = 0; i < 3; ++i) {
        const Vec3 a = corners[i], b = corners[(i + 1) % 3];
        middles[i] = (a + b) / 2;
        middles[i].y = Lerp(std::max(a.y, b.y), 1.0F, kMaxMidpointGain * Square(random.Uniform()));
        vertices.push_back(middles[i]);
      }
      for (int i = 0; i < 3; ++i) smaller.push_back({corners[i], middles[i], middles[(i + 2) % 3]});
    }
    triangles = std::move(smaller);
  }
  return vertices;
}

std::vector<Formation> Pillar(const FormationSpec& whole, int levels, float growth, float step,
                              const Parameters& parameters, Random random) {
  constexpr float kMinWaist = 0.48F, kMaxWaist = 0.66F;  // Where pairs meet, in heights.
  constexpr float kStainSpread = 0.15F, kOuterWander = 0.2F, kOuterRibs = 0.8F;  // From 0 to 1.
  constexpr float kOuterStalactiteLength = 1.2F;  // As a multiple of the mirrored length.
  // In radii of the stalagmite below.
  constexpr float kCoreStalactiteRadius = 1.35F, kOuterStalactiteRadius = 1.15F,
                  kWaistRadius = 0.7F;
  // Reaches: the core's waist thickens between the first two.
  constexpr float kFusionStart = 0.8F, kFusionEnd = 1.1F, kCoreReach = 1.15F;
  constexpr float kAxisReach = 1.45F, kReachLossAtRim = 0.85F;  // Factors of an outer pair's reach.
  // In the pillar's radii. The outer members are thinner with each level of the gasket.
  constexpr float kCoreRadius = 0.46F, kOuterRadius = 0.52F;
  constexpr float kMinGirth = 0.8F, kMaxGirth = 1.15F;  // Random factors of an outer radius.
  const float height = whole.length, waist = random.Uniform(kMinWaist, kMaxWaist);
  const float radius = whole.radius * std::sqrt(growth);
  std::vector<Formation> members;
  // `reach` is 1 where the two just meet.
  const auto add_pair = [&](Vec3 offset, float reach, float width, bool core) {
    FormationSpec build = {.root = whole.root + offset,
                           .length = height * waist * reach,
                           .radius = width,
                           .stain = Saturate(whole.stain + kStainSpread * random.Signed()),
                           .wander = core ? 0 : kOuterWander,
                           .ribs = core ? 1 : kOuterRibs};
    members.push_back(Stalagmite(build.Resolve(step), parameters, random.Fork(members.size())));
    build.root.y += height;
    build.length = height * (1 - waist) * reach * (core ? 1 : kOuterStalactiteLength);
    build.radius = (core ? kCoreStalactiteRadius : kOuterStalactiteRadius) * width;
    build.tip_radius =
        core ? kWaistRadius * width * SmoothStep(kFusionStart, kFusionEnd, reach) : 0;
    members.push_back(Stalactite(build.Resolve(step), parameters, random.Fork(members.size())));
  };
  add_pair({}, kCoreReach * growth, kCoreRadius * radius, true);
  const float width = radius * kOuterRadius / std::sqrt(static_cast<float>(1 << levels));
  for (const Vec3 vertex : Gasket(levels, random.Fork(UINT32_MAX))) {
    const Vec3 plan = vertex * Vec3{1, 0, 1};
    add_pair(plan * radius, growth * vertex.y * (kAxisReach - kReachLossAtRim * Length(plan)),
             width * random.Uniform(kMinGirth, kMaxGirth), false);
  }
  return members;
}

}  // namespace lithogen::speleothems
