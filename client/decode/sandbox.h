#pragma once

#include "core/schema/status.h"

namespace lithogen::decode {

// Confines the process for good, with seccomp. It can then use only the files that are open, which
// are its standard streams and PROJ's database. It can open no file or socket, start no process and
// signal none. It may allocate `memory_bytes`, and compute for `seconds`.
absl::Status EnterSandbox(uint64_t memory_bytes, uint64_t seconds);

}  // namespace lithogen::decode
