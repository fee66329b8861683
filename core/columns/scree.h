#pragma once

#include "core/columns/weathering.h"

namespace lithogen::columns {

inline constexpr float kRepose = 0.62F;  // Of scree: the tangent of 32 degrees.

// The place at the foot of a wall where rock from `p` lands; nothing if it lies far behind any.
std::optional<Vec3> Landing(Vec3 p, const Landform& land, const Config& config);

// Heaps the share `talus` of what has fallen from the walls against them. Returns its volume.
double HeapScree(const Segments& segments, const CentreLines& lines, const Config& config,
                 Landform& land, const Context& context);

}  // namespace lithogen::columns
