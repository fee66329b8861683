#pragma once

#include "server/store/backend.h"
#include "server/store/volume.h"

namespace lithogen::server {

// Wraps `inner` so that it accepts values of any size (the claim-check pattern). A value over
// `max_bytes` is written to a file in `volume`, and `inner` stores that file's name. `volume` must
// outlive the result.
std::unique_ptr<RecordStore> WithOverflow(std::unique_ptr<RecordStore> inner, size_t max_bytes,
                                          Volume& volume);

}  // namespace lithogen::server
