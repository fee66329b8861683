#pragma once

#include "server/store/backend.h"
#include "server/store/volume.h"

namespace lithogen::server {

inline constexpr const char* kOverflowFolder = "records/";

// Makes the back end's record store accept values of any size (the claim-check pattern). A value
// over its `max_record_bytes` is written to a file in `volume`, and the record holds that file's
// name. `volume` must outlive the result.
Backend WithOverflow(Backend backend, Volume& volume);

}  // namespace lithogen::server
