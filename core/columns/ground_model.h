#pragma once

#include "core/columns/model.h"
#include "core/landscape/ground_model.h"

namespace lithogen::columns {

// The turf and the scree, and around them the scarps of other flows, or a coast with headlands.
std::shared_ptr<const GroundModel> MakeGroundModel(std::shared_ptr<const Model> model);

}  // namespace lithogen::columns
