#include "core/speleothems/pillar.h"

namespace lithogen::speleothems {

std::vector<Vec3> Gasket(int levels, Random random) {
  std::vector<Vec3> vertices;
  const float turn = random.Uniform(0, 120);
  for (const float corner : {0.0F, 120.0F, 240.0F})
    vertices.push_back(Compass(turn + corner) + kUp * random.Uniform(0.35F, 0.55F));
  std::vector<std::array<Vec3, 3>> triangles = {{vertices[0], vertices[1], vertices[2]}};
  for (int level = 0; level < levels; ++level) {
    std::vector<std::array<Vec3, 3>> smaller;
    for (const auto& corners : triangles) {
      std::array<Vec3, 3> middles;
      for (int i = 0; i < 3; ++i) {
        const Vec3 a = corners[i], b = corners[(i + 1) % 3];
        middles[i] = (a + b) / 2;
        middles[i].y = Lerp(std::max(a.y, b.y), 1.0F, 0.65F * Square(random.Uniform()));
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
  const float height = whole.length, waist = random.Uniform(0.48F, 0.66F);
  const float radius = whole.radius * std::sqrt(growth);
  std::vector<Formation> members;
  // `reach` is 1 where the two just meet.
  const auto add_pair = [&](Vec3 offset, float reach, float width, bool core) {
    FormationSpec build = {.root = whole.root + offset,
                           .length = height * waist * reach,
                           .radius = width,
                           .stain = Saturate(whole.stain + 0.15F * random.Signed()),
                           .wander = core ? 0 : 0.2F,
                           .ribs = core ? 1 : 0.8F};
    members.push_back(Stalagmite(build.Resolve(step), parameters, random.Fork(members.size())));
    build.root.y += height;
    build.length = height * (1 - waist) * reach * (core ? 1 : 1.2F);
    build.radius = (core ? 1.35F : 1.15F) * width;
    build.tip_radius = core ? 0.7F * width * SmoothStep(0.8F, 1.1F, reach) : 0;
    members.push_back(Stalactite(build.Resolve(step), parameters, random.Fork(members.size())));
  };
  add_pair({}, 1.15F * growth, 0.46F * radius, true);
  const float width = radius * 0.52F / std::sqrt(static_cast<float>(1 << levels));
  for (const Vec3 vertex : Gasket(levels, random.Fork(UINT32_MAX))) {
    const Vec3 plan = vertex * Vec3{1, 0, 1};
    add_pair(plan * radius, growth * vertex.y * (1.45F - 0.85F * Length(plan)),
             width * random.Uniform(0.8F, 1.15F), false);
  }
  return members;
}

}  // namespace lithogen::speleothems
