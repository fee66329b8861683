#pragma once

#include <functional>
#include <vector>

#include "core/base/lazy.h"
#include "core/material/material_set.h"

namespace lithogen {

// Evaluates materials at any filter width. Layers, and the three projections of each, are combined
// by height blending: where two have weight, the one whose height map is higher shows.
// Textures are generated when they are first needed. Thread-safe.
class MaterialSampler {
 public:
  // `side_of` gives the resolution of a material's texture. `surface` must outlive the sampler.
  MaterialSampler(const MaterialSet& surface, const std::function<int(const Material&)>& side_of);

  const MaterialSet& surface() const { return surface_; }
  const MipTexture& texture(uint32_t material, const Context& context) const {
    return textures_[material].Get(context);
  }
  // Generates, in parallel, the textures that a mesh may need.
  void Prepare(const Mesh& mesh, const Context& context) const;

  // The material at barycentric `weights` on a triangle, filtered over `footprint` metres, with any
  // water that stands on it.
  MaterialSample At(const MeshView& shape, uint32_t triangle, Vec3 weights, float footprint,
                    const Context& context) const;

  // The blend at a point with this normal.
  MaterialSample Blended(const MaterialBlend& blend, Vec3 p, Vec3 normal, float footprint,
                         const Context& context) const;

  // The height of the blend over its mean, in metres.
  float Height(const MaterialBlend& blend, Vec3 p, Vec3 normal, float footprint,
               const Context& context) const;

  // The same at a point of a triangle.
  float HeightAt(const MeshView& shape, uint32_t triangle, Vec3 weights, float footprint,
                 const Context& context) const;

 private:
  MaterialSample OnOwnUvs(const MeshView& shape, uint32_t triangle, Vec3 weights, Vec3 normal,
                          float footprint, const Context& context) const;

  const MaterialSet& surface_;
  std::vector<Lazy<MipTexture>> textures_;
};

}  // namespace lithogen
