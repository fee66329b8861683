#include "server/jobs/sweeper.h"

#include "core/schema/status.h"
#include "server/store/parallel_io.h"
#include "server/telemetry/log.h"

namespace lithogen::server {
namespace {

// No write takes this long, so an older unfinished file was left by a process that died.
constexpr absl::Duration kMaxWriteTime = absl::Minutes(10);
// An object store gives times in whole seconds, so a younger file could be rewritten unnoticed.
constexpr absl::Duration kMinSweptAge = absl::Seconds(2);

}  // namespace

absl::Status Sweeper::Start() {
  bool has_records = false;
  state_.table.ForEach([&](const RunPtr&) { has_records = true; });
  return has_records ? absl::OkStatus() : HoldOrphans();
}

absl::Status Sweeper::HoldOrphans() {
  LITHOGEN_ASSIGN_OR_RETURN(const auto files, state_.volume.List(ArtifactStore::kFolder));
  if (files.empty()) return absl::OkStatus();
  has_logged_orphans_ = false;
  LITHOGEN_RETURN_IF_ERROR(
      state_.volume.Write(kOrphansMarker, "Older files are kept, though no job lists them.\n"));
  return state_.volume.Flush(kOrphansMarker);
}

absl::Status Sweeper::SpareOrphans(std::vector<Volume::Entry>& unlisted) {
  const absl::StatusOr<Volume::Entry> marker = state_.volume.Stat(kOrphansMarker);
  if (!marker.ok()) {
    if (!absl::IsNotFound(marker.status())) return marker.status();
    state_.metrics.Record(Metric::kOrphanedBytes, 0);
    return absl::OkStatus();
  }
  const auto is_orphan = [&](const Volume::Entry& file) { return file.changed <= marker->changed; };
  std::vector<Volume::Entry> orphans;
  std::ranges::copy_if(unlisted, std::back_inserter(orphans), is_orphan);
  const auto bytes = static_cast<double>(TotalSize(orphans));
  const absl::Time end = marker->changed + grace_;
  const LogFields fields = {{"files", static_cast<double>(orphans.size())},
                            {"bytes", bytes},
                            {"kept_until", absl::FormatTime(end, absl::UTCTimeZone())}};
  state_.metrics.Record(Metric::kOrphanedBytes, bytes);
  if (orphans.empty() || absl::Now() > end) {
    if (!orphans.empty())
      Log(Level::kWarning, "the files that lost their job records are now deleted", fields);
    return state_.volume.Remove(kOrphansMarker);
  }
  if (!std::exchange(has_logged_orphans_, true)) {
    Log(Level::kError,
        "the store holds files of jobs whose records are gone; import a backup while they are kept",
        fields);
  }
  std::erase_if(unlisted, is_orphan);
  return absl::OkStatus();
}

absl::Status Sweeper::SweepUnfinishedFiles() {
  LITHOGEN_ASSIGN_OR_RETURN(auto files, state_.volume.List(kUnfinishedFolder));
  std::erase_if(files, [](const auto& file) { return absl::Now() - file.changed < kMaxWriteTime; });
  return state_.volume.RemoveAll(files);
}

absl::StatusOr<bool> Sweeper::Sweep() {
  const absl::Time listed_at = absl::Now();
  LITHOGEN_ASSIGN_OR_RETURN(auto unlisted, state_.volume.List(ArtifactStore::kFolder));
  RecordStore& record_store = *state_.backend.record_store;
  LITHOGEN_RETURN_IF_ERROR(record_store.SyncWithLeader());
  absl::flat_hash_set<std::string> wanted;
  const auto keep = [&](const RunPtr& run) {
    for (const records::File& file : run->files()) wanted.insert(ArtifactStore::PathOf(file));
  };
  state_.table.ForEach(keep);
  const std::vector<RunPtr> erased_in_use = state_.watch_hub.ErasedRunsInUse();
  std::ranges::for_each(erased_in_use, keep);
  if (const int losses = record_store.losses(); losses != losses_) {
    LITHOGEN_RETURN_IF_ERROR(HoldOrphans());
    losses_ = losses;
  }
  std::erase_if(unlisted, [&](const Volume::Entry& file) { return wanted.contains(file.name); });
  LITHOGEN_RETURN_IF_ERROR(SpareOrphans(unlisted));
  const size_t young = std::erase_if(
      unlisted, [&](const Volume::Entry& file) { return listed_at - file.changed < kMinSweptAge; });
  LITHOGEN_RETURN_IF_ERROR(ForEachInParallel(unlisted.size(), [&](size_t i) {
    // A job may have written the same file again since it was listed.
    const absl::StatusOr<Volume::Entry> now = state_.volume.Stat(unlisted[i].name);
    if (now.ok() && now->changed == unlisted[i].changed) return state_.volume.Remove(now->name);
    return absl::IsNotFound(now.status()) ? absl::OkStatus() : now.status();
  }));
  LITHOGEN_RETURN_IF_ERROR(SweepUnfinishedFiles());
  return young > 0 || !erased_in_use.empty();
}

}  // namespace lithogen::server
