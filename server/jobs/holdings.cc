#include "server/jobs/holdings.h"

#include <filesystem>

namespace lithogen::server {

void Holdings::Tally::Count(const Item& item, int sign) {
  items += sign;
  for (const auto& [name, size] : item.files) {
    if ((uses[name] += sign) == (sign > 0 ? 1 : 0)) bytes += sign * size;
  }
}

void Holdings::Add(const RunPtr& run, bool in_use) {
  Item item = {run, {}, {}};
  for (const records::File& file : run->files())
    item.files.emplace_back(file.artifact().sha256(), file.artifact().size());
  Add(run->tenant(), absl::FromUnixMicros(run->ended_at()), std::move(item), in_use);
}

void Holdings::Add(const Volume::Entry& input, bool in_use) {
  Add(std::filesystem::path(input.name).parent_path().filename(), input.changed,
      {nullptr, input.name, {{input.name, input.size}}}, in_use);
}

void Holdings::Add(const std::string& tenant, absl::Time last_use, Item item, bool in_use) {
  Share& share = shares_[tenant];
  whole_.Count(item, 1);
  share.tally.Count(item, 1);
  if (!in_use) share.idle.emplace(last_use, std::move(item));
}

Holdings::Item Holdings::TakeOldest(Share& share) {
  Item item = std::move(share.idle.extract(share.idle.begin()).mapped());
  whole_.Count(item, -1);
  share.tally.Count(item, -1);
  return item;
}

std::vector<Holdings::Item> Holdings::Evict(absl::Time expiry, double most_bytes,
                                            size_t most_items) {
  std::vector<Item> evicted;
  for (auto& [tenant, share] : shares_) {
    while (!share.idle.empty() && share.idle.begin()->first < expiry)
      evicted.push_back(TakeOldest(share));
  }
  while (whole_.bytes > most_bytes || whole_.items > most_items) {
    const auto weight = [&](const Share* share) {
      return whole_.bytes > most_bytes ? share->tally.bytes
                                       : static_cast<double>(share->tally.items);
    };
    Share* largest = nullptr;
    for (auto& [tenant, share] : shares_) {
      if (!share.idle.empty() && (largest == nullptr || weight(&share) > weight(largest)))
        largest = &share;
    }
    if (largest == nullptr) break;
    evicted.push_back(TakeOldest(*largest));
  }
  return evicted;
}

}  // namespace lithogen::server
