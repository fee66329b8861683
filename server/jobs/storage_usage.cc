#include "server/jobs/storage_usage.h"

namespace lithogen::server {

void StorageUsage::Totals::Count(const Item& item, int sign) {
  items += sign;
  for (const auto& [name, size] : item.files) {
    if ((ref_counts[name] += sign) == (sign > 0 ? 1 : 0)) bytes += sign * size;
  }
}

void StorageUsage::Add(const RunPtr& run, bool in_use) {
  Item item = {run, {}, {}};
  for (const records::File& file : run->files())
    item.files.emplace_back(file.artifact().sha256(), file.artifact().size());
  Add(run->tenant(), absl::FromUnixMicros(run->ended_at()), std::move(item), in_use);
}

void StorageUsage::Add(const Volume::Entry& entry, bool in_use) {
  Add(TenantOf(entry), entry.changed, {nullptr, entry, {{entry.name, entry.size}}}, in_use);
}

void StorageUsage::Add(const std::string& tenant, absl::Time last_use, Item item, bool in_use) {
  TenantUsage& usage = tenants_[tenant];
  overall_.Count(item, 1);
  usage.totals.Count(item, 1);
  if (!in_use) usage.idle.emplace(last_use, std::move(item));
}

StorageUsage::Item StorageUsage::TakeOldest(TenantUsage& usage) {
  Item item = std::move(usage.idle.extract(usage.idle.begin()).mapped());
  overall_.Count(item, -1);
  usage.totals.Count(item, -1);
  return item;
}

std::vector<StorageUsage::Item> StorageUsage::Evict(absl::Time expiry, double max_bytes,
                                                    size_t max_items) {
  std::vector<Item> evicted;
  for (auto& [tenant, usage] : tenants_) {
    while (!usage.idle.empty() && usage.idle.begin()->first < expiry)
      evicted.push_back(TakeOldest(usage));
  }
  while (overall_.bytes > max_bytes || overall_.items > max_items) {
    const auto weight = [&](const TenantUsage* usage) {
      return overall_.bytes > max_bytes ? usage->totals.bytes
                                        : static_cast<double>(usage->totals.items);
    };
    TenantUsage* largest = nullptr;
    for (auto& [tenant, usage] : tenants_) {
      if (!usage.idle.empty() && (largest == nullptr || weight(&usage) > weight(largest)))
        largest = &usage;
    }
    if (largest == nullptr) break;
    evicted.push_back(TakeOldest(*largest));
  }
  return evicted;
}

}  // namespace lithogen::server
