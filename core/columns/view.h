#pragma once

#include "core/columns/landform.h"

namespace lithogen::columns {

View ChooseView(const Landform& land, const Landscape* landscape, const Config& config,
                const Context& context);

}  // namespace lithogen::columns
