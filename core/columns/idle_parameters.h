#pragma once

#include "core/scene/phenomenon.h"
#include "lithogen/v1/columns.pb.h"

namespace lithogen::columns {

std::vector<IdleParameters> FindIdleParameters(const v1::ColumnsParameters& p,
                                               const Inputs& inputs);

}  // namespace lithogen::columns
