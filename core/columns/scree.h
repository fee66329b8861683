#pragma once

#include "core/columns/weathering.h"

namespace lithogen::columns {

// The place at the foot of a wall where rock from `p` lands; nothing if it lies far behind any.
std::optional<Vec3> Landing(Vec3 p, const Landform& land, const Setting& setting);

// Heaps the share `talus` of what has fallen from the walls against them. Returns its volume.
double HeapScree(const Segments& segments, const CentreLines& lines, const Setting& setting,
                 Landform& land, const Context& context);

}  // namespace lithogen::columns
