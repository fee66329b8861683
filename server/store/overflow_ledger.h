#pragma once

#include "server/store/backend.h"
#include "server/store/volume.h"

namespace lithogen::server {

// A ledger that takes values of any size. One over `most_bytes` goes into a file of the volume,
// which must outlive it, and `inner` holds that file's name.
std::unique_ptr<Ledger> WithOverflow(std::unique_ptr<Ledger> inner, size_t most_bytes,
                                     Volume& volume);

}  // namespace lithogen::server
