#include "core/material/material_set.h"

#include <bit>

#include "core/base/noise.h"

namespace lithogen {
namespace {

// The amplitude of the UV warp, in repeats.
constexpr float kWander = 0.3F;

struct Side {
  int axis = 0;
  float along = 0;  // The normal's part along that axis.
};

Side Facing(const MaterialBinding& binding, Vec3 normal) {
  const Vec3 parts = {Dot(normal, binding.across), Dot(normal, binding.up),
                      Dot(normal, binding.front)};
  const Vec3 size = Abs(parts);
  const int axis = size.y > size.x && size.y > size.z ? 1 : size.x > size.z ? 0 : 2;
  return {axis, parts[axis]};
}

// Picks one of the corners' bindings. A submerged one wins, so that a shoreline has no gaps.
// Otherwise the box that faces the triangle most squarely wins, with a small bias to the majority.
uint32_t ChooseBinding(const MaterialSet& surface, const MeshView& shape, const Triangle& t,
                       Vec3 normal) {
  constexpr float kMajorityBias = 0.02F;  // For each corner with the same wall, as a cosine.
  const std::vector<uint32_t>& bindings = shape.mesh.bindings;
  if (bindings.empty()) return 0;
  uint32_t best = bindings[t[0]];
  if (best == bindings[t[1]] && best == bindings[t[2]]) return best;
  float best_score = 0;
  for (const uint32_t v : t) {
    const MaterialBinding& binding = surface.bindings[bindings[v]];
    const auto alike = std::ranges::count(
        t, binding.wall, [&](uint32_t w) { return surface.bindings[bindings[w]].wall; });
    const bool submerged = shape.mesh.positions[v].y + shape.pivot.y < binding.water_level;
    const float score = std::abs(Facing(binding, normal).along) +
                        kMajorityBias * static_cast<float>(alike) + (submerged ? 1.0F : 0.0F);
    if (score > best_score) best = bindings[v];
    best_score = std::max(best_score, score);
  }
  return best;
}

TriangleUvs OwnUvs(const Mesh& mesh, uint32_t triangle) {
  TriangleUvs layout;
  std::copy_n(&mesh.uvs[size_t{3} * triangle], 3, layout.uvs.begin());
  const Triangle& t = mesh.triangles[triangle];
  const auto& [a, b, c] = layout.uvs;
  const Vec3 normal = mesh.AreaNormal(t);
  const Vec3 level = (mesh.positions[t[1]] - mesh.positions[t[0]]) * (c[1] - a[1]) -
                     (mesh.positions[t[2]] - mesh.positions[t[0]]) * (b[1] - a[1]);
  const float area = (c[0] - a[0]) * (b[1] - a[1]) - (b[0] - a[0]) * (c[1] - a[1]);
  layout.upward = Normalize(Cross(level, Normalize(normal)));
  layout.mirrored = area < 0 ? -1 : 1;
  layout.repeats_per_metre = std::sqrt(std::abs(area) / std::max(Length(normal), 1e-30F));
  return layout;
}

}  // namespace

MaterialSet MaterialSet::Moved(Vec3 shift) const {
  MaterialSet moved = *this;
  for (MaterialBinding& binding : moved.bindings) {
    binding.origin += shift;
    binding.water_level += shift.y;
  }
  return moved;
}

uint32_t MaterialSet::Add(Material material) {
  materials.push_back(std::move(material));
  return materials.size() - 1;
}

uint32_t MaterialSet::Add(const MaterialBinding& binding) {
  bindings.push_back(binding);
  return bindings.size() - 1;
}

Uv WarpUv(Uv place) {
  // The frequencies of each coordinate's warp along u and v, in cycles per repeat.
  constexpr float kUByU = 0.17F, kUByV = 0.37F, kVByU = 0.41F, kVByV = 0.13F;
  const auto [u, v] = place;
  return {u + kWander * Noise(kUByU * u + kUByV * v, 1),
          v + kWander * Noise(kVByU * u - kVByV * v, 2)};
}

Projection::Projection(const MaterialSet& surface, const MaterialBinding& binding, int axis,
                       float sense)
    : material(axis == 1 ? binding.cap : binding.wall),
      is_cap(axis == 1),
      origin(binding.origin),
      right(axis == 0 ? binding.front * -sense : binding.across * (is_cap ? 1 : sense)),
      upward(is_cap ? binding.front * -sense : binding.up),
      repeats_per_metre(1 / surface.materials[material].size) {}

Uv Projection::At(Vec3 p) const {
  const Vec3 q = (p - origin) * repeats_per_metre;
  const float u = Dot(q, right), v = -Dot(q, upward);
  // On a wall only u is warped, and slowly with height, so beds stay level and streaks vertical.
  constexpr float kFrequencyAlongU = 0.33F, kFrequencyAlongV = 0.19F;  // In cycles per repeat.
  return is_cap ? WarpUv({u, v})
                : Uv{u + kWander * Noise(kFrequencyAlongU * u + kFrequencyAlongV * v, 3), v};
}

TriangleUvs ProjectTriangle(const MaterialSet& surface, const MeshView& shape, uint32_t triangle) {
  if (surface.has_own_uvs()) return OwnUvs(shape.mesh, triangle);
  const Triangle& t = shape.mesh.triangles[triangle];
  Vec3 normal;
  for (const uint32_t v : shape.shading.TrianglesOf(shape.mesh)[triangle])
    normal += shape.shading.normals[v] / 3;
  const uint32_t index = ChooseBinding(surface, shape, t, normal);
  const MaterialBinding& binding = surface.bindings[index];
  const auto [axis, along] = Facing(binding, normal);
  const Projection projection(surface, binding, axis, along < 0 ? -1 : 1);
  TriangleUvs layout;
  layout.material = projection.material;
  layout.key = 6 * index + 2 * axis + (along < 0 ? 1 : 0);
  layout.upward = projection.upward;
  layout.repeats_per_metre = projection.repeats_per_metre;
  layout.water_level = binding.water_level;
  for (int i = 0; i < 3; ++i)
    layout.uvs[i] = projection.At(shape.mesh.positions[t[i]] + shape.pivot);
  return layout;
}

int TextureSizeFor(const Material& material, float footprint) {
  constexpr float kMin = 64;
  if (material.size == 0) return material.side;
  const float wanted = std::max(material.size / std::max(footprint, 1e-6F), kMin);
  return static_cast<int>(
      std::bit_ceil(static_cast<unsigned>(std::min(wanted, static_cast<float>(material.side)))));
}

}  // namespace lithogen
