#pragma once

#include "core/geometry/ray_caster.h"
#include "core/render/pixel.h"
#include "core/scene/scene.h"

namespace lithogen::render {

// The mesh, standing on an endless plain or in the sea. Thread-safe.
class Stage {
 public:
  Stage(const Shape& shape, const RayCaster& caster, const Skin& skin, const View& view,
        const Context& context);

  // The mean light that comes to the eye against the `directions`.
  Light Expose(const std::array<Vec3, kSamples>& directions, Pixel& pixel) const;

 private:
  using Hit = std::optional<RayCaster::Hit>;
  // A ray, which stands for some of a pixel's samples.
  struct Ray {
    Vec3 from, direction;
    int first, count;
  };

  float ToPlain(const Ray& ray) const;
  bool IsOneFace(const std::array<Hit, kSamples>& hits, const Ray& ray, const Pixel& pixel) const;
  Light Radiance(const Ray& ray, const Hit& hit, Pixel& pixel) const;
  Vec3 Plain(Vec3 point) const;
  Light Rock(const Ray& ray, const RayCaster::Hit& hit, Pixel& pixel) const;
  Light Sea(Vec3 point, const Ray& ray, Pixel& pixel) const;
  // `normal` is that of the mesh, without the material's relief.
  Light Daylight(Vec3 point, Vec3 normal, const Look& look, const Ray& ray, Pixel& pixel) const;
  Light Lamplight(Vec3 point, Vec3 normal, const Look& look, const Ray& ray, Pixel& pixel) const;
  void LookUp(Vec3 point, Vec3 normal, Pixel& pixel) const;
  float Nearness(Vec3 point, const Pixel& pixel) const;
  template <typename Ask>
  bool IsLit(int light, Vec3 point, bool faces_it, Pixel& pixel, const Ask& is_blocked) const;

  const Shape& shape_;
  const RayCaster& caster_;
  const Skin& skin_;
  const View& view_;
  const Context& context_;
  const Box box_;
  const float size_;
};

}  // namespace lithogen::render
