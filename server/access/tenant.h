#pragma once

#include <string>

namespace lithogen::server {

// In each field, 0 means no limit.
struct Quotas {
  int jobs = 0;         // Jobs waiting or running at once.
  int rate = 0;         // New jobs per minute.
  int storage_mib = 0;  // Stored files, uploads and worlds.
  int worlds_mib = 0;   // Stored worlds. Here, 0 means half of the room that other tenants leave.
  // These two count only the tenant's tiles_only keys, on each front end.
  int tile_waits = 256;  // Requests that wait for a tile to be made.
  int tile_rate = 6000;  // Such requests per minute.
};

struct Tenant {
  std::string name = "anonymous";  // Safe in a path and in a NATS subject.
  Quotas quotas = {};
  bool tiles_only = false;  // True if the caller's key may only read tiles.

  // Callers with the same name here share threads and streams. A key that stands in a public page
  // must not use up those of the tenant's other keys.
  std::string Bulkhead() const { return tiles_only ? name + "/tiles" : name; }
};

}  // namespace lithogen::server
