#pragma once

#include <absl/container/flat_hash_map.h>

#include <map>
#include <vector>

#include "server/jobs/run_record.h"
#include "server/store/volume.h"

namespace lithogen::server {

// Adds up each tenant's use of the store, and chooses what to evict. A file that several runs share
// is counted once.
class StorageUsage {
 public:
  // The unit of eviction: either a run with its files, or the `entry` of an upload or a tile.
  struct Item {
    RunPtr run;
    Volume::Entry entry;
    std::vector<std::pair<std::string, double>> files;  // Names and sizes in bytes.
  };

  void Add(const RunPtr& run, bool in_use);
  // The name is FOLDER/TENANT/...
  void Add(const Volume::Entry& entry, bool in_use);

  // Removes and returns the items last used before `expiry`. Then, while a limit is exceeded, it
  // evicts the least recently used item of the tenant that stores the most, so that no tenant can
  // push out the work of a smaller one. Items in use are never evicted.
  std::vector<Item> Evict(absl::Time expiry, double max_bytes, size_t max_items);

  double bytes() const { return overall_.bytes; }

 private:
  struct Totals {
    absl::flat_hash_map<std::string, int> ref_counts;
    double bytes = 0;
    size_t items = 0;

    void Count(const Item& item, int sign);
  };
  struct TenantUsage {
    Totals totals;
    std::multimap<absl::Time, Item> idle;
  };

  void Add(const std::string& tenant, absl::Time last_use, Item item, bool in_use);
  Item TakeOldest(TenantUsage& usage);

  Totals overall_;
  std::map<std::string, TenantUsage> tenants_;
};

}  // namespace lithogen::server
