#pragma once

#include <map>
#include <string>

#include "core/scene/scene.h"

namespace lithogen::speleothems {

// The bare cave, before any calcite.
class HostRock {
 public:
  virtual ~HostRock() = default;

  // A filler for `field`, which must outlive it. Its distances are true within BlendingBand.
  virtual SparseSdf::Filler MakeFiller(const SparseSdf& field, const Context& context) const = 0;

  Box bounds;
  float grain = 0;  // See resolution.h.
  std::map<std::string, Statistic> statistics;
};

// The grain of a cave in a box of this size.
inline float CaveGrain(Vec3 size) {
  constexpr float kUsual = 0.036F, kUsualSize = 12.5F;  // In metres. A larger cave is coarser.
  constexpr float kExponent = 0.63F, kMinGrainsAcross = 88;
  const float mean = std::cbrt(size.x * size.y * size.z);
  return std::min(kUsual * std::pow(std::max(mean / kUsualSize, 1.0F), kExponent),
                  MinComponent(size) / kMinGrainsAcross);
}

}  // namespace lithogen::speleothems
