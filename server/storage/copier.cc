#include "server/storage/copier.h"

#include <absl/container/flat_hash_map.h>

#include "core/schema/checksum.h"
#include "core/schema/ids.h"
#include "core/schema/status.h"
#include "server/store/parallel_io.h"
#include "server/telemetry/log.h"

namespace lithogen::server {

absl::Status Copier::Copy(const std::string& name) {
  absl::StatusOr<Volume::File> file = from_.ReadAll(name);
  if (absl::IsNotFound(file.status())) return absl::OkStatus();  // A server has just deleted it.
  LITHOGEN_RETURN_IF_ERROR(file.status());
  const std::string id = name.substr(name.rfind('/') + 1);
  if (IsId(id, id.size()) && !Sha256(file->bytes).starts_with(id)) {
    Log(Level::kError, "a stored file is damaged, and is left out", {{"file", name}});
    ++damaged_;
    return absl::OkStatus();
  }
  ++files_;
  bytes_ += file->bytes.size();
  LITHOGEN_RETURN_IF_ERROR(to_.Write(name, std::move(file->bytes)));
  return to_.Flush(name);
}

absl::Status Copier::CopyAll(const std::string& prefix) {
  constexpr size_t kFilesAtOnce = 4;  // Each is held in memory whole.
  LITHOGEN_ASSIGN_OR_RETURN(auto files, from_.List(prefix));
  LITHOGEN_ASSIGN_OR_RETURN(const auto present, to_.List(prefix));
  absl::flat_hash_map<std::string, uint64_t> sizes;
  for (const Volume::Entry& file : present) sizes[file.name] = file.size;
  std::erase_if(files, [&](const Volume::Entry& file) {
    return sizes.contains(file.name) && sizes[file.name] == file.size;
  });
  return ForEachInParallel(
      files.size(), [&](size_t i) { return Copy(files[i].name); }, kFilesAtOnce);
}

}  // namespace lithogen::server
