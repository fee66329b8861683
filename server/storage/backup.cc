#include "server/storage/backup.h"

#include <filesystem>

#include "core/schema/status.h"
#include "server/jobs/run_record.h"
#include "server/storage/copier.h"
#include "server/store/artifact_store.h"
#include "server/store/input_store.h"
#include "server/store/overflow_record_store.h"
#include "server/store/sqlite_record_store.h"
#include "server/store/world_store.h"
#include "server/telemetry/log.h"

namespace lithogen::server {
namespace {

absl::StatusOr<RecordSnapshot> ReadRecords(Storage& storage) {
  if (!storage.backend.shared) return ReadSqliteRecords(storage.folder->records_path());
  RecordSnapshot records;
  {
    // Changes arrive until the back end is destroyed.
    const Backend backend = WithOverflow(std::move(storage.backend), *storage.volume);
    LITHOGEN_RETURN_IF_ERROR(backend.record_store->Subscribe(
        [&](const std::string& key, const std::string& value, uint64_t) { records[key] = value; }));
    LITHOGEN_RETURN_IF_ERROR(backend.record_store->SyncWithLeader());
  }
  std::erase_if(records, [](const auto& record) { return record.second.empty(); });
  return records;
}

// Returns the number of runs that were added. One that the service has, or has deleted, is left.
absl::StatusOr<int> AddRecords(const RecordSnapshot& records, const Backend& backend) {
  RecordStore& store = *backend.record_store;
  LITHOGEN_RETURN_IF_ERROR(
      store.Subscribe([](const std::string&, const std::string&, uint64_t) {}));
  std::vector<records::Run> runs;
  for (const auto& [key, value] : records) {
    if (records::Run run; run.ParseFromString(value) && run.id() == key) {
      runs.push_back(std::move(run));
    } else {
      Log(Level::kError, "a job's record is damaged, and is left out", {{"run_id", key}});
    }
  }
  std::ranges::sort(runs, {}, &records::Run::queued_at);
  int added = 0;
  for (records::Run& run : runs) {
    if (run.state() == v1::JOB_STATE_RUNNING) run.set_state(v1::JOB_STATE_QUEUED);
    const absl::Status status =
        store.Write(run.id(), run.SerializeAsString(), 0, RecordStore::Durability::kRequired);
    if (absl::IsAborted(status)) continue;
    LITHOGEN_RETURN_IF_ERROR(status);
    ++added;
    if (IsActive(run.state())) LITHOGEN_RETURN_IF_ERROR(backend.queue->Push(LaneOf(run), run.id()));
  }
  LITHOGEN_RETURN_IF_ERROR(store.Flush());
  return added;
}

absl::Status Finish(const char* message, size_t runs, const Copier& copier) {
  Log(Level::kInfo, message,
      {{"runs", static_cast<double>(runs)},
       {"files", static_cast<double>(copier.files())},
       {"bytes", static_cast<double>(copier.bytes())}});
  if (copier.damaged() == 0) return absl::OkStatus();
  return absl::DataLossError(
      absl::StrCat("the copy is complete but for ", copier.damaged(), " damaged files"));
}

}  // namespace

absl::Status BackUp(const StorageOptions& options, const std::string& path) {
  LITHOGEN_ASSIGN_OR_RETURN(Storage storage, Storage::OpenToRead(options));
  LITHOGEN_ASSIGN_OR_RETURN(const auto folder, DataFolder::Open(path, DataFolder::kSingle, ""));
  if (folder->has_records())
    return Invalid(path, " already holds a backup or a server's data; give a new folder");
  if (storage.volume->Contains(kOrphansMarker).value_or(false))
    Log(Level::kWarning, "the service has lost job records, so this backup lacks those jobs");
  const std::unique_ptr<Volume> volume = MakeFolderVolume(path);
  Copier copier(*storage.volume, *volume);
  const auto copy_files = [&] {
    for (const char* prefix : {InputStore::kFolder, WorldStore::kFolder, ArtifactStore::kFolder})
      LITHOGEN_RETURN_IF_ERROR(copier.CopyAll(prefix));
    return absl::OkStatus();
  };
  // The second pass adds what arrived during the first. It is short, so a job that is in the
  // snapshot has little time in which to be evicted.
  LITHOGEN_RETURN_IF_ERROR(copy_files());
  LITHOGEN_ASSIGN_OR_RETURN(const RecordSnapshot records, ReadRecords(storage));
  LITHOGEN_RETURN_IF_ERROR(copy_files());
  // The records come last, because they mark the backup as finished.
  const std::string unfinished = folder->records_path() + ".unfinished";
  std::error_code error;
  std::filesystem::remove(unfinished, error);
  LITHOGEN_RETURN_IF_ERROR(WriteSqliteRecords(unfinished, records));
  std::filesystem::rename(unfinished, folder->records_path(), error);
  if (error) return absl::InternalError(folder->records_path() + ": " + error.message());
  LITHOGEN_RETURN_IF_ERROR(volume->Flush(std::filesystem::path(folder->records_path()).filename()));
  return Finish("backed up", records.size(), copier);
}

absl::Status Import(const std::string& path, const StorageOptions& options) {
  std::error_code ignored;
  if ((!options.is_cluster() || options.object_store.empty()) &&
      std::filesystem::equivalent(path, options.data_dir, ignored))
    return Invalid("--data-dir: it is the folder that is being imported; give a new one");
  LITHOGEN_ASSIGN_OR_RETURN(const auto source, DataFolder::OpenToRead(path, /*must_be_idle=*/true));
  const bool has_no_records = source->kind() == DataFolder::kCluster;
  if (source->kind() == DataFolder::kSingleOnBucket || (has_no_records && !options.is_cluster())) {
    return Invalid(path,
                   " holds only a part of its service; run `lithogen-server backup` with "
                   "that service's flags, and import the backup");
  }
  RecordSnapshot records;
  if (!has_no_records) {
    LITHOGEN_ASSIGN_OR_RETURN(records, ReadSqliteRecords(source->records_path()));
  }
  LITHOGEN_ASSIGN_OR_RETURN(Storage storage, Storage::Open(options, source->id()));
  const std::unique_ptr<Volume> volume = MakeFolderVolume(path);
  Copier copier(*volume, *storage.volume);
  for (const char* prefix : {InputStore::kFolder, WorldStore::kFolder, kOverflowFolder})
    LITHOGEN_RETURN_IF_ERROR(copier.CopyAll(prefix));
  // A running server would sweep files that came before their records.
  LITHOGEN_ASSIGN_OR_RETURN(
      const int added,
      AddRecords(records, WithOverflow(std::move(storage.backend), *storage.volume)));
  LITHOGEN_RETURN_IF_ERROR(copier.CopyAll(ArtifactStore::kFolder));
  return Finish("imported", added, copier);
}

}  // namespace lithogen::server
