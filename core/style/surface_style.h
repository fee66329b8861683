#pragma once

#include <optional>

#include "core/material/material_set.h"
#include "core/style/exposure.h"
#include "core/style/palette.h"

namespace lithogen {

// What changes the rock's look, and never its model.
struct StyleOptions {
  Vec3 cover = {};            // The shares of the surface that are wet, mossy and dusty.
  std::vector<Vec3> palette;  // Linear RGB. Empty keeps the rock's colours.
  std::optional<uint32_t> material_seed;

  bool changes_anything() const { return cover != Vec3{} || !palette.empty() || material_seed; }
};

// Recolours a surface, wets it, and lays moss and dust on it. Thread-safe.
class SurfaceStyle {
 public:
  // `overview` is a coarse mesh of all the rock, with colours and bindings into `materials`.
  SurfaceStyle(const StyleOptions& options, MaterialSet materials, const Mesh& overview,
               const Context& context);

  // Those that it was given, under the same indices, and then its own.
  const MaterialSet& materials() const { return materials_; }
  bool has_masks() const { return exposure_.has_value(); }

  // Wetness, moss and dust at a point of the surface, each from 0 to 1.
  Vec3 Masks(Vec3 p, Vec3 normal) const;
  Vec3 Recolor(Vec3 color) const { return palette_ ? (*palette_)(color) : color; }
  MaterialBlend Apply(MaterialBlend blend, Vec3 p, Vec3 normal) const;
  // The same for each vertex of a mesh that lies at `pivot`.
  void Apply(Mesh& mesh, Vec3 pivot = {}) const;

 private:
  // How much a point favours each of the three.
  Vec3 Favour(Vec3 p, Vec3 normal) const;
  bool IsVegetation(uint32_t binding) const;
  void AddMaterials(uint32_t seed);

  const Vec3 cover_;
  MaterialSet materials_;
  std::optional<PaletteMap> palette_;
  std::optional<Exposure> exposure_;
  Vec3 thresholds_;  // Of the favour.
  Vec3 dust_color_;
  uint32_t first_wet_ = 0, moss_ = 0, dust_ = 0;  // Bindings.
};

}  // namespace lithogen
