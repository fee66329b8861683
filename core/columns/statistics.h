#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/columns/stones.h"
#include "core/scene/scene.h"

namespace lithogen::columns {

// Counts the columns that stand above the ground, and measures each across its middle segment.
std::map<std::string, Statistic> ComputeStatistics(const Segments& segments,
                                                   const std::vector<Stone>& stones,
                                                   const CentreLines& lines, const Landform& land,
                                                   const Context& context);

}  // namespace lithogen::columns
