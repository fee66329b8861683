#pragma once

#include <array>

#include "core/base/random.h"

namespace lithogen::cracks {

// The planes of weakness in a block of rock: its beds, and two sets of joints across them.
struct Fabric {
  explicit Fabric(uint64_t seed) {
    constexpr float kMaxDip = 0.3F, kMaxSkew = 0.35F;  // As tangents.
    Random random = Random(seed).Fork(7);
    const Vec3 up = Normalize(kUp + random.InBall() * kMaxDip);
    const Vec3 first = Normalize(Cross(up, Compass(random.Uniform(0, 360))));
    normals = {up, first, Normalize(Cross(up, first) + first * (kMaxSkew * random.Signed()))};
  }

  // The normal of the plane that a tension along `pull` opens most easily, on the side of `pull`.
  Vec3 WeakestAcross(Vec3 pull) const {
    constexpr std::array<float, 3> kWeakness = {1.5F, 1, 0.9F};  // Beds part first.
    const auto ease = [&](int i) { return kWeakness[i] * std::abs(Dot(normals[i], pull)); };
    const Vec3 normal =
        normals[std::max({0, 1, 2}, [&](int a, int b) { return ease(a) < ease(b); })];
    return Dot(normal, pull) < 0 ? -normal : normal;
  }

  std::array<Vec3, 3> normals;  // Of the beds, then of the joints.
};

}  // namespace lithogen::cracks
