#pragma once

#include "core/landscape/scatter.h"
#include "core/material/material_sampler.h"
#include "core/world/models.h"

namespace lithogen::world {

inline Vec3 NormalOf(Vec3 gradient) { return Normalize(kUp - gradient); }

// Evaluates the ground's look as seen from above, filtered to one footprint. Thread-safe.
class GroundPainter {
 public:
  // What is slow to find, and may be interpolated over several nodes.
  struct Site {
    GroundCover::Soil soil;
    PlantCover plants;
  };
  // What may be interpolated between the nodes at which the height is known.
  struct Cover {
    MaterialBlend blend;
    float mud = 0;
  };

  // Plants under `smallest_plant` metres only colour the ground.
  GroundPainter(const Models& models, Meshed meshed, float footprint, float smallest_plant,
                const Context& context);

  Site SiteAt(const GroundPoint& point) const;
  Cover CoverAt(const GroundPoint& point, const Site& site) const;
  // The normal is in the world's frame.
  MaterialSample At(Vec3 p, Vec3 gradient, const Cover& cover) const;
  MaterialSample SeaAt(Vec3 p, float depth) const;

 private:
  // Lays a material over a sample, and fades it out as its repeats shrink to a few texels, where
  // they would show as a grid.
  void Overlay(uint32_t binding, float strength, Vec3 p, Vec3 normal, MaterialSample& sample) const;
  float Resolved(float period) const;

  const GroundCover& cover_;
  const float footprint_, smallest_plant_;
  const Context& context_;
  const MaterialSet materials_;
  const MaterialSampler sampler_;
  const Lazy<std::shared_ptr<const CrackedMud>> mud_;
};

}  // namespace lithogen::world
