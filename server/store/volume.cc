#include "server/store/volume.h"

#include "server/store/parallel_io.h"

namespace lithogen::server {

absl::StatusOr<bool> Volume::Contains(const std::string& name) {
  const absl::Status status = Stat(name).status();
  if (status.ok() || absl::IsNotFound(status)) return status.ok();
  return status;
}

absl::Status Volume::RemoveAll(const std::vector<Entry>& entries) {
  return ForEachInParallel(entries.size(), [&](size_t i) { return Remove(entries[i].name); });
}

std::string TenantOf(const Volume::Entry& entry) {
  const size_t start = entry.name.find('/') + 1;
  return entry.name.substr(start, entry.name.find('/', start) - start);
}

uint64_t TotalSize(const std::vector<Volume::Entry>& entries) {
  uint64_t bytes = 0;
  for (const Volume::Entry& entry : entries) bytes += entry.size;
  return bytes;
}

}  // namespace lithogen::server
