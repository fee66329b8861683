#pragma once

#include <optional>

#include "core/scene/scene.h"

namespace lithogen::speleothems {

// A plumb line through the open cave.
struct Span {
  Vec3 ceiling;
  std::optional<float> floor;  // A user's surface may have none.

  float Height() const { return floor ? ceiling.y - *floor : kInfinity; }
};

// The spans over or under `p`, from the top down.
std::vector<Span> SpansAt(const SparseField& field, Vec3 p);

// The span that holds `p`, if `p` is in the air under a ceiling.
std::optional<Span> SpanAround(const SparseField& field, Vec3 p);

// How far one can go from `p` along the unit vector `way` before rock, or the end of the field.
float Clearance(const SparseField& field, Vec3 p, Vec3 way);

// The height of the first rock straight above (`sense` 1) or below (-1) the point of air `p`, if it
// is within `reach`.
std::optional<float> RockFrom(const SparseField& field, Vec3 p, int sense, float reach);

// The rock's surface near a point.
struct Touch {
  float distance = 0;  // In metres, and no more than the field's band.
  Vec3 normal;         // Zero where the surface is further than that.
};
Touch Feel(const SparseField& field, Vec3 p);

// The bare cave.
struct Host {
  SparseField field;
  std::map<std::string, Statistic> statistics;
};

}  // namespace lithogen::speleothems
