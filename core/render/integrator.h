#pragma once

#include "core/geometry/ray_caster.h"
#include "core/material/material_sampler.h"
#include "core/render/atmosphere.h"
#include "core/render/pixel_state.h"
#include "core/render/renderer.h"

namespace lithogen::render {

// Direct light, and one ray of indirect light for every other pixel. Thread-safe.
class Integrator {
 public:
  // `caster` has the scene's meshes and instances.
  Integrator(const RenderScene& scene, const RayCaster& caster, const MaterialSampler& sampler,
             const Context& context);

  // Sets the pixel's result, from the rays along its `directions`.
  void SamplePixel(const std::array<Vec3, kSamples>& directions, PixelState& pixel) const;

 private:
  using Hit = std::optional<RayCaster::Hit>;
  // A ray, which stands for some of a pixel's samples.
  struct Ray {
    Vec3 from, direction;
    int first, count;
  };
  // A point that is lit.
  struct Surfel {
    Vec3 place;   // Just off the surface.
    Vec3 normal;  // Of the mesh, without the material's relief.
    MaterialSample material;
    bool is_leaf = false;
    float translucency = 0;  // See MaterialBinding.
  };

  const Asset::Part& PartOf(const RayCaster::Hit& hit) const;
  // The distance to the sea, or to the plane under a scene without surroundings.
  float DistanceToPlane(Vec3 from, Vec3 direction) const;
  bool NeedsOneSample(const std::array<Hit, kSamples>& hits, const Ray& ray,
                      const PixelState& pixel) const;
  SplitRadiance Radiance(const Ray& ray, const Hit& hit, PixelState& pixel) const;
  // With the vertex colour for its material.
  Surfel CoarseSurfel(Vec3 from, Vec3 direction, const RayCaster::Hit& hit, float angle) const;
  Surfel FineSurfel(const Ray& ray, const RayCaster::Hit& hit, float angle) const;
  void AddDistantDetail(uint32_t binding, float footprint, Surfel& surfel) const;
  SplitRadiance Shade(const Surfel& surfel, const Ray& ray, PixelState& pixel) const;
  Vec3 Sunlight(const Surfel& surfel, const Ray& ray, PixelState& pixel) const;
  Vec3 Lamplight(const Surfel& surfel, const Ray& ray, PixelState& pixel) const;
  Vec3 Subsurface(const Surfel& surfel, const Lamp& lamp) const;
  Vec3 LampIntensity(const Lamp& lamp, float distance) const;
  // The radiance that arrives along a bounced or reflected ray.
  Vec3 Incoming(Vec3 from, Vec3 direction, const PixelState& pixel) const;
  float ReuseRadius(Vec3 point, const PixelState& pixel) const;
  template <typename Ask>
  bool IsLit(int light, Vec3 point, bool faces_it, PixelState& pixel, const Ask& is_blocked) const;

  // These two are in sea.cc.
  SplitRadiance ShadeSea(Vec3 point, const Ray& ray, PixelState& pixel) const;
  void Wet(Surfel& surfel) const;

  const RenderScene& scene_;
  const View& view_;
  const RayCaster& caster_;
  const MaterialSampler& sampler_;
  const Context& context_;
  const Atmosphere atmosphere_;
  const Box box_;  // Of the meshes.
  const std::optional<float> plane_level_;
};

}  // namespace lithogen::render
