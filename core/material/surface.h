#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/base/lazy.h"
#include "core/geometry/shading.h"
#include "core/material/swatch.h"

// A surface has two parts. What changes from place to place is in the mesh's vertex colours. What
// is finer than the mesh is a material's swatch, which multiplies them and has a mean of 1.
namespace lithogen {

struct Material {
  std::string name;
  float size = 0;  // Of one repeat, in metres; 0 if it lies once on the mesh's own UVs.
  int side = 0;    // The texels that its finest features need.
  std::function<Swatch(int side, const Context&)> make;
};

// A material that repeats. `paint` is given a plain canvas; for `headroom`, see Swatch.
Material Repeating(std::string name, float size, int side, float headroom, uint32_t seed,
                   std::function<void(Canvas&)> paint);

// How materials lie on a part of the rock. They are projected from the six sides of a box.
struct Coat {
  uint32_t wall = 0, cap = 0;  // The materials from the four sides, and from above and below.
  // The box. A material's v follows `up`, so beds lie level along it.
  Vec3 across = {1, 0, 0}, up = kUp, front = {0, 0, 1};
  Vec3 origin = {};
  float water_level = -kInfinity;  // Still water stands on it up to this height.
  bool buried = false;             // No one is meant to see it, so it gets no room in an atlas.
};

// What a mesh's `coats` refer to.
struct Surface {
  std::vector<Material> materials;
  std::vector<Coat> coats;
  float roughness = 0.9F;  // For a file without textures.

  // Both return the index.
  uint32_t Add(Material material);
  uint32_t Add(const Coat& coat);
  bool has_own_uvs() const { return materials.size() == 1 && materials[0].size == 0; }
};

// How one triangle lies in its material.
struct Layout {
  uint32_t material = 0;
  // Triangles with the same key agree on the UVs of the vertices that they share.
  uint32_t key = 0;
  std::array<Uv, 3> uvs;
  Vec3 upward;         // Across the lines of equal v, toward the top of the swatch.
  float mirrored = 1;  // -1 if the swatch is seen from behind.
  float repeats_per_metre = 0;
  float water_level = -kInfinity;

  // The direction of u, where the surface has this normal.
  Vec3 Tangent(Vec3 normal) const {
    return Normalize(Cross(upward, normal) * mirrored, Perpendicular(normal));
  }
};

// A mesh with its normals. It stands at `pivot` in the scene.
struct Shape {
  const Mesh& mesh;
  const Shading& shading;
  Vec3 pivot = {};
};

// Where a place on a level face lies in its material. Repeats slide, so that no rows form.
Uv Slid(Uv place);

Layout LayOut(const Surface& surface, const Shape& shape, uint32_t triangle);

// Still water, which is clear: it hides this share of what lies under it.
inline constexpr float kWaterOpacity = 0.55F, kWaterRoughness = 0.03F;
inline constexpr Vec3 kWaterColor = {0.012F, 0.022F, 0.02F};

// A surface with its swatches, which are made when they are first needed. Thread-safe.
class Skin {
 public:
  // `side_of` gives the side of a material's swatch. The surface must outlive the skin.
  Skin(const Surface& surface, const std::function<int(const Material&)>& side_of);

  const Surface& surface() const { return surface_; }
  const Swatch& swatch(uint32_t material, const Context& context) const {
    return swatches_[material].Get(context);
  }
  // Makes, side by side, the swatches that a mesh may need.
  void Prepare(const Mesh& mesh, const Context& context) const;

  // The mean over `footprint` metres around a point of a triangle, with the water that stands on
  // it. `weights` are those of the corners.
  Look At(const Shape& shape, uint32_t triangle, const Layout& layout, Vec3 weights,
          float footprint, const Context& context) const;

 private:
  const Surface& surface_;
  std::vector<Lazy<Swatch>> swatches_;
};

// The side for texels of about `footprint` metres, and no more than the material needs.
int SideFor(const Material& material, float footprint);

}  // namespace lithogen
