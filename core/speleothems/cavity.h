#pragma once

#include <optional>
#include "core/geometry/heightfield.h"
#include "core/geometry/sparse_field.h"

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

// The bare cave, and the place from which it looks its best.
struct Host {
  SparseField field;
  Vec3 eye, ahead;
  // Where rimstone holds water, as x and z, with y its radius.
  std::vector<Vec3> pools;
  Heightfield floor;  // With the rimstone. It is empty for a user's cave.
};

}  // namespace lithogen::speleothems
