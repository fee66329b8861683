#include "core/bake/tangents.h"

namespace lithogen {

void AddTangents(const Mesh& mesh, Shading& shading) {
  shading.tangents.assign(shading.sources.size(), {{}, 0});
  for (const Triangle& t : shading.TrianglesOf(mesh)) {
    const auto position = [&](int i) { return mesh.positions[shading.sources[t[i % 3]]]; };
    const Uv a = shading.uvs[t[0]], b = shading.uvs[t[1]], c = shading.uvs[t[2]];
    // v runs down, so a triangle that is not mirrored turns the other way in the picture.
    const float area = (c[0] - a[0]) * (b[1] - a[1]) - (b[0] - a[0]) * (c[1] - a[1]);
    if (area == 0) continue;
    const float sign = area < 0 ? -1 : 1;
    const Vec3 along = Normalize((position(2) - position(0)) * (b[1] - a[1]) -
                                     (position(1) - position(0)) * (c[1] - a[1]),
                                 {}) *
                       sign;
    for (int i = 0; i < 3; ++i) {
      const Vec3 normal = shading.normals[t[i]];
      const auto laid = [&](Vec3 v) { return Normalize(v - normal * Dot(normal, v), {}); };
      const float angle = std::acos(
          std::clamp(Dot(laid(position(i + 1) - position(i)), laid(position(i + 2) - position(i))),
                     -1.0F, 1.0F));
      shading.tangents[t[i]].direction += laid(along) * angle;
      shading.tangents[t[i]].sign += sign * angle;
    }
  }
  for (size_t v = 0; v < shading.tangents.size(); ++v) {
    auto& [direction, sign] = shading.tangents[v];
    direction = Normalize(direction, Perpendicular(shading.normals[v]));
    sign = sign < 0 ? -1 : 1;
  }
}

}  // namespace lithogen
