#pragma once

#include <optional>

#include "core/geometry/sparse_sdf.h"

namespace lithogen::speleothems {

// A vertical line through the open cave.
struct Span {
  Vec3 ceiling;
  std::optional<float> floor;  // A user's surface may have none.

  float Height() const { return floor ? ceiling.y - *floor : kInfinity; }
};

// The spans over or under `p`, from the top down.
std::vector<Span> SpansAt(const SparseSdf& field, Vec3 p);

// The span that holds `p`, if `p` is in the air under a ceiling.
std::optional<Span> SpanAround(const SparseSdf& field, Vec3 p);

// How far one can go from `p` along the unit vector `way` before rock, or the end of the field.
float Clearance(const SparseSdf& field, Vec3 p, Vec3 way);

// The height of the first rock straight above (`sense` 1) or below (-1) the point of air `p`, if it
// is within `reach`.
std::optional<float> RockFrom(const SparseSdf& field, Vec3 p, int sense, float reach);

// The rock's surface near a point.
struct SurfaceContact {
  float distance = 0;  // In metres, and no more than the SDF's band.
  Vec3 normal;         // Zero where the surface is further than that.
};
SurfaceContact NearestSurface(const SparseSdf& field, Vec3 p);

}  // namespace lithogen::speleothems
