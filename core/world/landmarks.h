#pragma once

#include "core/world/world.h"

namespace lithogen::world {

struct Landmark {
  std::string kind;  // The name of a phenomenon.
  Vec3 position;
  Vec3 eye, target;  // The eye is at standing height.
};

// Returns the best few landmarks of each kind, the best first.
std::vector<Landmark> FindLandmarks(const World& world, std::span<const Vec3> apexes,
                                    const Context& context);
std::string EncodeLandmarks(const std::vector<Landmark>& landmarks);

}  // namespace lithogen::world
