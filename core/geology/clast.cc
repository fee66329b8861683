#include "core/geology/clast.h"

namespace lithogen {
namespace {

constexpr float kBoundingRadius = 1.5F;  // In half diagonals. It allows for the faces' skew.

}  // namespace

Clast::Clast(const Params& params, Random& random)
    : center(params.center), radius(kBoundingRadius * Length(params.half_size)) {
  // The most by which a face leans, as a tangent.
  constexpr float kJointSkew = 0.26F, kBeddingSkew = 0.12F;
  // The distance of a chip from the centre of the cube.
  constexpr float kDeepestChip = 0.88F, kShallowestChip = 1.2F;
  const Vec3 third = Normalize(Cross(params.along, params.up)), along = Cross(params.up, third);
  // Each plane cuts a cube from -1 to 1, which is then scaled and turned.
  const auto add = [&](Vec3 normal, float offset) {
    const Vec3 scaled = Normalize(normal) / params.half_size;
    faces.push_back({Normalize(along * scaled.x + params.up * scaled.y + third * scaled.z),
                     offset / Length(scaled)});
  };
  for (int side = 0; side < 6; ++side) {
    Vec3 normal;
    normal[side / 2] = side % 2 == 0 ? 1 : -1;
    add(normal + random.InBall() * (side / 2 == 1 ? kBeddingSkew : kJointSkew), 1);
  }
  for (int chip = 0; chip < params.chips; ++chip) {
    const Vec3 normal = random.InBall();
    add(normal, random.Uniform(kDeepestChip, kShallowestChip));
  }
}

}  // namespace lithogen
