#pragma once

#include <string>

namespace lithogen::server {

// 0 sets no limit.
struct Quotas {
  int jobs = 0;         // Waiting or running at once.
  int rate = 0;         // New jobs a minute.
  int storage_mib = 0;  // Of files and uploads.
};

struct Tenant {
  std::string name = "anonymous";  // Safe in a path and in a NATS subject.
  Quotas quotas = {};
  bool tiles_only = false;  // Of the key that it called with.
};

}  // namespace lithogen::server
