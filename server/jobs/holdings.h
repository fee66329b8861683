#pragma once

#include <absl/container/flat_hash_map.h>

#include <map>
#include <vector>

#include "server/jobs/run_record.h"
#include "server/store/volume.h"

namespace lithogen::server {

// A tally of the store, from which to choose what goes. A file that runs share counts once.
class Holdings {
 public:
  // A run with its files, or else an upload.
  struct Item {
    RunPtr run;
    std::string path;
    std::vector<std::pair<std::string, double>> files;  // With their bytes.
  };

  void Add(const RunPtr& run, bool in_use);
  void Add(const Volume::Entry& input, bool in_use);

  // Takes out what was last used before `expiry`. Then, while over a limit, it takes the oldest
  // item of the tenant that holds most, so that no tenant can push out a smaller one's work.
  // It takes nothing that is in use.
  std::vector<Item> Evict(absl::Time expiry, double most_bytes, size_t most_items);

  double bytes() const { return whole_.bytes; }

 private:
  struct Tally {
    absl::flat_hash_map<std::string, int> uses;
    double bytes = 0;
    size_t items = 0;

    void Count(const Item& item, int sign);
  };
  struct Share {
    Tally tally;
    std::multimap<absl::Time, Item> idle;
  };

  void Add(const std::string& tenant, absl::Time last_use, Item item, bool in_use);
  Item TakeOldest(Share& share);

  Tally whole_;
  std::map<std::string, Share> shares_;
};

}  // namespace lithogen::server
