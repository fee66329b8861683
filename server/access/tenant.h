#pragma once

#include <string>

namespace lithogen::server {

// In each field, 0 means no limit.
struct Quotas {
  int jobs = 0;         // Jobs waiting or running at once.
  int rate = 0;         // New jobs per minute.
  int storage_mib = 0;  // Stored files and uploads.
};

struct Tenant {
  std::string name = "anonymous";  // Safe in a path and in a NATS subject.
  Quotas quotas = {};
  bool tiles_only = false;  // True if the caller's key may only read tiles.
};

}  // namespace lithogen::server
