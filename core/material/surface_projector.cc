#include "core/material/surface_projector.h"

namespace lithogen {

std::optional<RayCaster::Hit> SurfaceProjector::Again(Vec3 p, Vec3 normal, float reach) const {
  if (!triangle_) return std::nullopt;
  const Triangle& t = mesh_.triangles[*triangle_];
  const Vec3 a = mesh_.positions[t[0]] - p, b = mesh_.positions[t[1]] - p,
             c = mesh_.positions[t[2]] - p;
  const Vec3 areas = {Dot(Cross(b, c), normal), Dot(Cross(c, a), normal), Dot(Cross(a, b), normal)};
  if (MinComponent(areas) <= 0) return std::nullopt;
  const Vec3 weights = areas / (areas.x + areas.y + areas.z);
  const float distance = std::abs(Dot(a * weights.x + b * weights.y + c * weights.z, normal));
  if (!(distance < reach)) return std::nullopt;
  return RayCaster::Hit{*triangle_, distance, weights};
}

std::optional<RayCaster::Hit> SurfaceProjector::Find(Vec3 p, Vec3 normal, float reach) {
  if (const auto hit = Again(p, normal, reach)) return hit;
  // From within the rock the way out meets such a face first, and from the air the way in does.
  // Each starts a little back, as the two meshes may share a face.
  const float back = 1e-3F * reach + 1e-6F * MaxComponent(Abs(p));
  for (int trial = 0; trial < 2; ++trial, sense_ = -sense_) {
    const auto hit = caster_.Cast(p - normal * (sense_ * back), normal * sense_, reach);
    if (!hit || Dot(mesh_.AreaNormal(mesh_.triangles[hit->triangle]), normal) <= 0) continue;
    triangle_ = hit->triangle;
    return hit;
  }
  Forget();
  return std::nullopt;
}

}  // namespace lithogen
