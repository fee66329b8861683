#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/geometry/shading.h"
#include "core/material/mip_texture.h"

// The look of a surface has two parts. Low frequencies are in the mesh's vertex colours. What is
// finer than the mesh is in a material's texture, which multiplies them and has a mean of 1.
namespace lithogen {

struct Material {
  using Maker = std::function<MipTexture(int side, const Context&)>;

  std::string name;
  float size = 0;  // Of one repeat, in metres; 0 if it lies once on the mesh's own UVs.
  int side = 0;    // The texels that its finest features need.
  Maker make;
  // Optional: the same material with other random features.
  std::function<Maker(uint32_t seed)> reseed = nullptr;
  bool is_vegetation = false;  // A palette leaves its colours alone.
};

// Binds two materials to a part of the rock, by triplanar projection. In a file with tiled
// textures, each triangle takes its dominant axis alone.
struct MaterialBinding {
  uint32_t wall = 0, cap = 0;  // The materials for the four sides, and for the top and bottom.
  // The axes of the projection. A texture's v follows `up`, so beds lie across it.
  Vec3 across = {1, 0, 0}, up = kUp, front = {0, 0, 1};
  Vec3 origin = {};
  float water_level = -kInfinity;  // Still water stands on it up to this height.
  // The distance in metres over which light within it falls to 1/e, or 0 if it is opaque.
  float translucency = 0;
  bool buried = false;  // It is never seen, so it gets no room in an atlas.
};

// The materials of a scene, and the bindings that `Mesh::bindings` index.
struct MaterialSet {
  std::vector<Material> materials;
  std::vector<MaterialBinding> bindings;
  float roughness = 0.9F;  // For a file without textures.

  // Both return the index.
  uint32_t Add(Material material);
  uint32_t Add(const MaterialBinding& binding);
  // The same, on a mesh that is moved by `shift`.
  MaterialSet Moved(Vec3 shift) const;
  bool has_own_uvs() const { return materials.size() == 1 && materials[0].size == 0; }
};

// The texture mapping of one triangle.
struct TriangleUvs {
  uint32_t material = 0;
  // Triangles with the same key agree on the UVs of the vertices that they share.
  uint32_t key = 0;
  std::array<Uv, 3> uvs;
  Vec3 upward;         // The direction of decreasing v, toward the top of the texture.
  float mirrored = 1;  // -1 if the texture is seen from behind.
  float repeats_per_metre = 0;
  float water_level = -kInfinity;

  // The direction of u, where the surface has this normal.
  Vec3 Tangent(Vec3 normal) const {
    return Normalize(Cross(upward, normal) * mirrored, Perpendicular(normal));
  }
};

// A mesh with its normals. It stands at `pivot` in the scene.
struct MeshView {
  const Mesh& mesh;
  const Shading& shading;
  Vec3 pivot = {};
};

// Warps the UVs of a horizontal face with low-frequency noise, which hides the grid of repeats.
Uv WarpUv(Uv place);

// How a binding's material lies on the side of its box that faces along `axis` with this `sense`.
struct Projection {
  Projection(const MaterialSet& surface, const MaterialBinding& binding, int axis, float sense);
  Uv At(Vec3 p) const;

  uint32_t material;
  bool is_cap;
  Vec3 origin, right, upward;
  float repeats_per_metre;
};

TriangleUvs ProjectTriangle(const MaterialSet& surface, const MeshView& shape, uint32_t triangle);

// Still water, which is clear: it hides this fraction of what lies under it.
inline constexpr float kWaterOpacity = 0.55F, kWaterRoughness = 0.03F;
inline constexpr Vec3 kWaterColor = {0.012F, 0.022F, 0.02F};

// The resolution for texels of about `footprint` metres, and no more than the material needs.
int TextureSizeFor(const Material& material, float footprint);

}  // namespace lithogen
