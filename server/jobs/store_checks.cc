#include "server/jobs/store_checks.h"

#include <absl/strings/str_format.h>

#include "core/scene/files.h"
#include "core/schema/failure.h"
#include "server/store/parallel_io.h"

namespace lithogen::server {

absl::Status StoreChecks::CheckFile(const records::File& file) const {
  LITHOGEN_ASSIGN_OR_RETURN(const bool exists, state_.artifacts.Contains(file));
  if (!exists) return absl::NotFoundError(file.artifact().name());
  if (file.artifact().name() != kWorldFile) return absl::OkStatus();
  const std::string id = file.artifact().sha256().substr(0, kWorldIdDigits);
  LITHOGEN_RETURN_IF_ERROR(state_.worlds.Read(tenant_.name, id).status());
  state_.worlds.MarkUsed(tenant_.name, id);
  return absl::OkStatus();
}

absl::StatusOr<bool> StoreChecks::IsWhole(const records::Run& run) {
  if (is_whole_.contains(run.id())) return is_whole_[run.id()];
  const absl::Status status = ForEachInParallel(
      run.files_size(), [&](size_t i) { return CheckFile(run.files(static_cast<int>(i))); });
  if (absl::IsUnavailable(status)) return status;
  return is_whole_[run.id()] = status.ok();
}

absl::Status StoreChecks::CheckStorageQuota(uint64_t more) {
  const int quota = tenant_.quotas.storage_mib;
  if (quota == 0) return absl::OkStatus();
  if (!inputs_and_worlds_) {
    LITHOGEN_ASSIGN_OR_RETURN(const uint64_t worlds, state_.worlds.Bytes(tenant_.name));
    LITHOGEN_ASSIGN_OR_RETURN(const auto inputs, state_.inputs.List(tenant_.name));
    inputs_and_worlds_ = worlds + TotalSize(inputs);
  }
  const uint64_t used = state_.table.StoredBytes(tenant_.name) + *inputs_and_worlds_;
  if (used + more <= static_cast<uint64_t>(quota) << 20) return absl::OkStatus();
  return Fail(absl::StatusCode::kResourceExhausted, "STORAGE_QUOTA",
              absl::StrFormat("your quota is %d MiB of storage, and you hold %.1f MiB; delete some "
                              "jobs, uploads or worlds",
                              quota, static_cast<double>(used) / 0x1p20));
}

absl::StatusOr<uint64_t> StoreChecks::MaxWorldBytes(const Settings& settings) const {
  if (tenant_.quotas.worlds_mib != 0 || !settings.has_keys)
    return static_cast<uint64_t>(tenant_.quotas.worlds_mib) << 20;
  LITHOGEN_ASSIGN_OR_RETURN(const auto worlds, state_.volume.List(WorldStore::kFolder));
  double room = settings.store_bytes;
  for (const Volume::Entry& world : worlds)
    room -= TenantOf(world) == tenant_.name ? 0 : static_cast<double>(world.size);
  return static_cast<uint64_t>(std::max(room / 2, 1.0));
}

}  // namespace lithogen::server
