#pragma once

#include "lithogen/v1/catalog.pb.h"

namespace lithogen {

// Every phenomenon with its presets and parameters, described by the comments in the proto files.
const v1::ListPhenomenaResponse& Catalog();

}  // namespace lithogen
