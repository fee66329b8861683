#pragma once

#include "core/columns/landform.h"

namespace lithogen::columns {

View ChooseView(const Landform& land, const Setting& setting, const Context& context);

}  // namespace lithogen::columns
