#include "core/material/surface.h"

#include <bit>

#include "core/base/noise.h"

namespace lithogen {
namespace {

// A repeat slides by up to this share of itself over a few repeats, so that no rows of them form.
constexpr float kWander = 0.3F;

struct Side {
  int axis = 0;
  float along = 0;  // The normal's part along that axis.
};

Side Facing(const Coat& coat, Vec3 normal) {
  const Vec3 parts = {Dot(normal, coat.across), Dot(normal, coat.up), Dot(normal, coat.front)};
  const Vec3 size = Abs(parts);
  const int axis = size.y > size.x && size.y > size.z ? 1 : size.x > size.z ? 0 : 2;
  return {axis, parts[axis]};
}

// Water wins, so that a shore is whole. Then the materials of most corners do, and among those the
// box that faces the triangle most squarely.
uint32_t ChooseCoat(const Surface& surface, const Shape& shape, const Triangle& t, Vec3 normal) {
  const std::vector<uint32_t>& coats = shape.mesh.coats;
  if (coats.empty()) return 0;
  uint32_t best = coats[t[0]];
  if (best == coats[t[1]] && best == coats[t[2]]) return best;
  float best_score = 0;
  for (const uint32_t v : t) {
    const Coat& coat = surface.coats[coats[v]];
    const auto alike =
        std::ranges::count(t, coat.wall, [&](uint32_t w) { return surface.coats[coats[w]].wall; });
    const bool drowned = shape.mesh.positions[v].y + shape.pivot.y < coat.water_level;
    const float score = std::abs(Facing(coat, normal).along) + 0.02F * static_cast<float>(alike) +
                        (drowned ? 1.0F : 0.0F);
    if (score > best_score) best = coats[v];
    best_score = std::max(best_score, score);
  }
  return best;
}

Layout OwnLayout(const Mesh& mesh, uint32_t triangle) {
  Layout layout;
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

Material Repeating(std::string name, float size, int side, float headroom, uint32_t seed,
                   std::function<void(Canvas&)> paint) {
  Random random(seed);
  for (const char letter : name) random = random.Fork(letter);
  return {std::move(name), size, side,
          [=, paint = std::move(paint)](int texels, const Context& context) {
            Canvas canvas(size, texels, random, context);
            paint(canvas);
            return Swatch(canvas.texels(), canvas.texel(), headroom, true, context);
          }};
}

uint32_t Surface::Add(Material material) {
  materials.push_back(std::move(material));
  return materials.size() - 1;
}

uint32_t Surface::Add(const Coat& coat) {
  coats.push_back(coat);
  return coats.size() - 1;
}

Uv Slid(Uv place) {
  const auto [u, v] = place;
  return {u + kWander * Noise(0.17F * u + 0.37F * v, 1),
          v + kWander * Noise(0.41F * u - 0.13F * v, 2)};
}

Layout LayOut(const Surface& surface, const Shape& shape, uint32_t triangle) {
  if (surface.has_own_uvs()) return OwnLayout(shape.mesh, triangle);
  const Triangle& t = shape.mesh.triangles[triangle];
  Vec3 normal;
  for (const uint32_t v : shape.shading.TrianglesOf(shape.mesh)[triangle])
    normal += shape.shading.normals[v] / 3;
  const uint32_t index = ChooseCoat(surface, shape, t, normal);
  const Coat& coat = surface.coats[index];
  const auto [axis, along] = Facing(coat, normal);
  const float sense = along < 0 ? -1 : 1;
  const Vec3 right = axis == 0   ? coat.front * -sense
                     : axis == 1 ? coat.across
                                 : coat.across * sense;

  Layout layout;
  layout.material = axis == 1 ? coat.cap : coat.wall;
  layout.key = 6 * index + 2 * axis + (along < 0 ? 1 : 0);
  layout.upward = axis == 1 ? coat.front * -sense : coat.up;
  layout.repeats_per_metre = 1 / surface.materials[layout.material].size;
  layout.water_level = coat.water_level;
  for (int i = 0; i < 3; ++i) {
    const Vec3 p =
        (shape.mesh.positions[t[i]] + shape.pivot - coat.origin) * layout.repeats_per_metre;
    const float u = Dot(p, right), v = -Dot(p, layout.upward);
    // On a wall only u slides, and slowly with height: beds stay level, and streaks plumb.
    layout.uvs[i] = axis == 1 ? Slid({u, v}) : Uv{u + kWander * Noise(0.33F * u + 0.19F * v, 3), v};
  }
  return layout;
}

Skin::Skin(const Surface& surface, const std::function<int(const Material&)>& side_of)
    : surface_(surface) {
  for (const Material& material : surface.materials) {
    swatches_.push_back(Lazy<Swatch>::From(
        [&material, side = side_of(material)](Context& job) { return material.make(side, job); }));
  }
}

void Skin::Prepare(const Mesh& mesh, const Context& context) const {
  std::vector<uint8_t> used(swatches_.size(), mesh.coats.empty() ? 1 : 0);
  for (const uint32_t coat : mesh.coats)
    used[surface_.coats[coat].wall] = used[surface_.coats[coat].cap] = 1;
  context.ParallelFor(used.size(), 1, [&](size_t i) {
    if (used[i] != 0) swatch(i, context);
  });
}

Look Skin::At(const Shape& shape, uint32_t triangle, const Layout& layout, Vec3 weights,
              float footprint, const Context& context) const {
  const Triangle& t = shape.mesh.triangles[triangle];
  const Triangle& split = shape.shading.TrianglesOf(shape.mesh)[triangle];
  Vec3 color, normal;
  Uv uv = {};
  float height = shape.pivot.y;
  for (int i = 0; i < 3; ++i) {
    color += shape.mesh.colors[t[i]] * weights[i];
    normal += shape.shading.normals[split[i]] * weights[i];
    height += shape.mesh.positions[t[i]].y * weights[i];
    for (int axis = 0; axis < 2; ++axis)
      uv[axis] += (layout.uvs[i][axis] - layout.uvs[0][axis]) * weights[i];
  }
  normal = Normalize(normal);
  const Swatch& own = swatch(layout.material, context);
  const Look fine = own.At({layout.uvs[0][0] + uv[0], layout.uvs[0][1] + uv[1]},
                           footprint * layout.repeats_per_metre);
  // As in a file, whose vertex colours cannot pass 1 once they have the gain.
  color = Min(color, Splat(1) / own.gain()) * fine.color;
  if (height < layout.water_level)
    return {Lerp(color, kWaterColor, kWaterOpacity), kUp, kWaterRoughness};
  const Vec3 tangent = layout.Tangent(normal);
  return {color,
          Normalize(tangent * fine.normal.x +
                    Cross(normal, tangent) * (fine.normal.y * layout.mirrored) +
                    normal * fine.normal.z),
          fine.roughness};
}

int SideFor(const Material& material, float footprint) {
  constexpr float kLeast = 64;
  if (material.size == 0) return material.side;
  const float wanted = std::max(material.size / std::max(footprint, 1e-6F), kLeast);
  return static_cast<int>(
      std::bit_ceil(static_cast<unsigned>(std::min(wanted, static_cast<float>(material.side)))));
}

}  // namespace lithogen
