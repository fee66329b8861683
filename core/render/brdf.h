#pragma once

#include "core/material/mip_texture.h"

namespace lithogen::render {

// The Fresnel reflectance of a dielectric, by Schlick's approximation (1994).
inline float FresnelSchlick(float cosine, float head_on = 0.04F) {
  return head_on + (1 - head_on) * Square(Square(1 - cosine)) * (1 - cosine);
}

// The BRDF times the cosine of the light: Lambertian diffuse, and a GGX specular lobe (Walter and
// others, 2007) with Kelemen's visibility term.
inline Vec3 EvaluateBrdf(const MaterialSample& material, Vec3 to_light, Vec3 direction) {
  constexpr float kSharpest = 0.035F;     // The lights are not points.
  constexpr float kMinHalfCosine = 0.3F;  // It bounds the visibility term at grazing angles.
  const Vec3 half = Normalize(to_light - direction);
  const float width = Square(std::max(Square(material.roughness), kSharpest));
  const float lobe = width / Square(Square(Saturate(Dot(material.normal, half))) * (width - 1) + 1);
  const float cosine = std::max(Dot(to_light, half), kMinHalfCosine);
  return (material.color + Splat(lobe * FresnelSchlick(cosine) / (4 * Square(cosine)))) *
         Saturate(Dot(material.normal, to_light));
}

}  // namespace lithogen::render
