#pragma once

#include "core/columns/weathering.h"

namespace lithogen::columns {

// Marks as collapsed the weathered tops of upright columns that have lost the support of their
// neighbours. A slender one topples by itself, and waves pluck a short one within their reach.
void ToppleUnsupported(const CentreLines& lines, const Landform& land, const Config& config,
                       Segments& segments, const Context& context);

}  // namespace lithogen::columns
