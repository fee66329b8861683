#pragma once

#include "core/landscape/ground_model.h"
#include "core/material/limestone.h"
#include "core/world/ground.h"

namespace lithogen::world {

// What covers a world's ground: its materials and colours, its stones and its plants.
class GroundCover : public GroundModel {
 public:
  // What the land's grid says of a point. The shares are from 0 to 1.
  struct Soil {
    Vec3 color;
    uint32_t binding;
    Unit unit;
    float bedded, mud;
    float mottle;  // About 0.1 either way.
  };

  // `scene` is the part that has a mesh of its own, and `meshed` the rock that is not in the
  // ground. The ground must outlive the cover.
  GroundCover(const Ground& ground, uint64_t seed, const Box& scene, Meshed meshed);

  const MaterialSet& materials() const override { return surface_.surface; }
  // For the materials of rock that stands on it.
  MaterialSet& mutable_materials() { return surface_.surface; }
  // Lays this on the cracked mud. Without it, that is left to the caller.
  void CoverMudWith(Material material);
  // Bindings that are laid over others: bare rock at larger scales, grit, and two sizes of waves.
  const std::array<uint32_t, 2>& crags() const { return crags_; }
  uint32_t grit() const { return grit_; }
  const std::array<uint32_t, 2>& waves() const { return waves_; }

  float Height(Vec3 p, float spacing) const override {
    return ground_.SolidHeight(p, spacing, meshed_);
  }
  Habitat HabitatAt(const GroundPoint& point) const override;
  MaterialBlend Shade(const GroundPoint& point) const override {
    return Shade(point, SoilAt(point.position, point.spacing));
  }
  // The same in two steps. The first is slow, and varies slowly.
  Soil SoilAt(Vec3 p, float footprint) const;
  MaterialBlend Shade(const GroundPoint& point, const Soil& soil) const;

  // From 0 to 1: how much of the ground at `p` is cracked mud.
  float MudAt(Vec3 p) const { return SoilAt(p, 0).mud; }

 private:
  bool IsOverCave(Vec3 p) const;
  MaterialBlend OnSlope(const GroundPoint& point, const Soil& soil) const;
  MaterialBlend InBadland(const GroundPoint& point, float rim) const;
  MaterialBlend WithLava(const GroundPoint& point, const Soil& soil,
                         const MaterialBlend& beside) const;

  const Ground& ground_;
  const Stratigraphy& strata_;
  const Meshed meshed_;
  GroundSurface surface_;
  const Limestone limestone_;
  std::array<uint32_t, 2> crags_ = {}, waves_ = {};
  uint32_t grit_ = 0;
  std::optional<uint32_t> mud_;
  std::vector<Vec3> cave_mouths_;  // From west to east.
};

}  // namespace lithogen::world
