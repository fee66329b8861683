#pragma once

#include "core/columns/outcrop.h"
#include "core/scene/scene.h"

namespace lithogen::columns {

// Modules, which are clusters of the outcrop's upright columns on a level cut, and boulders, which
// are single segments.
Kit MakeKit(const std::shared_ptr<const Outcrop>& outcrop, const v1::ColumnsParameters& colored,
            int count);

}  // namespace lithogen::columns
