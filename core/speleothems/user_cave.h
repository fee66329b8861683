#pragma once

#include <absl/status/statusor.h>
#include "core/speleothems/host_rock.h"
#include "core/speleothems/shapes.h"

namespace lithogen::speleothems {

// A shell of rock behind the user's surface, which may be open and in several parts.
// It fails if the surface has no ceiling.
absl::StatusOr<std::unique_ptr<const HostRock>> ThickenSurface(Mesh surface,
                                                               const Parameters& parameters,
                                                               Context& context);

}  // namespace lithogen::speleothems
