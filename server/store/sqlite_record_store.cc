#include "server/store/sqlite_record_store.h"

#include <absl/container/flat_hash_map.h>
#include <absl/synchronization/mutex.h>
#include <sqlite3.h>

#include <filesystem>
#include <map>

#include "core/schema/failure.h"
#include "server/store/volume.h"

namespace lithogen::server {
namespace {

constexpr int kSchemaVersion = 1;

using Statement = std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)>;

std::string Column(const Statement& row, int index) {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(row.get(), index));
  return bytes != nullptr ? std::string(bytes, sqlite3_column_bytes(row.get(), index)) : "";
}

class SqliteRecordStore : public RecordStore {
 public:
  ~SqliteRecordStore() override {
    Sync().IgnoreError();
    sqlite3_close(database_);
  }

  absl::Status Open(const std::string& path, bool read_only) {
    constexpr int kBusyMilliseconds = 5000;  // A backup may be reading.
    path_ = path;
    const int flags = read_only ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;
    if (sqlite3_open_v2(path.empty() ? ":memory:" : path.c_str(), &database_, flags, nullptr) !=
        SQLITE_OK)
      return Unreadable();
    sqlite3_busy_timeout(database_, kBusyMilliseconds);
    Statement version = Prepare("PRAGMA user_version");
    if (sqlite3_step(version.get()) != SQLITE_ROW) return Unreadable();
    const int found = sqlite3_column_int(version.get(), 0);
    version.reset();
    if (found > kSchemaVersion) {
      return absl::FailedPreconditionError(
          absl::StrCat(path, " has schema version ", found, ", and this server reads up to ",
                       kSchemaVersion, "; use a newer server, or another data folder"));
    }
    if (read_only) return absl::OkStatus();
    // With these settings, a commit survives a crash of the process at once, and a power cut cannot
    // corrupt the database.
    const std::string setup = absl::StrCat(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; BEGIN;"
        "CREATE TABLE IF NOT EXISTS runs (id TEXT PRIMARY KEY, record BLOB NOT NULL);"
        "PRAGMA user_version = ",
        kSchemaVersion, "; COMMIT");
    return Execute(setup.c_str());
  }

  absl::Status SaveAsOneFile(const RecordSnapshot& records) {
    LITHOGEN_RETURN_IF_ERROR(Execute("PRAGMA journal_mode = DELETE; BEGIN"));
    for (const auto& [key, value] : records) LITHOGEN_RETURN_IF_ERROR(Save(key, value));
    return Execute("COMMIT");
  }

  absl::Status Subscribe(ChangeCallback on_change) override {
    const absl::MutexLock lock(&mutex_);
    on_change_ = std::move(on_change);
    const Statement rows = Prepare("SELECT id, record FROM runs");
    int step = 0;
    while ((step = sqlite3_step(rows.get())) == SQLITE_ROW)
      Deliver(Column(rows, 0), Column(rows, 1));
    return step == SQLITE_DONE ? absl::OkStatus() : Unreadable();
  }

  absl::Status Sync() override {
    const absl::MutexLock lock(&mutex_);
    while (!unsaved_.empty() && Save(unsaved_.begin()->first, unsaved_.begin()->second).ok())
      unsaved_.erase(unsaved_.begin());
    return absl::OkStatus();
  }

  absl::Status Write(const std::string& key, const std::string& value, uint64_t revision,
                     Durability durability) override {
    const absl::MutexLock lock(&mutex_);
    const auto known = revisions_.find(key);
    if (revision != (known != revisions_.end() ? known->second : 0))
      return absl::AbortedError("the record has changed");
    absl::Status saved = Save(key, value);
    if (!saved.ok() && durability == Durability::kRequired) return saved;
    unsaved_.erase(key);
    if (!saved.ok()) unsaved_[key] = value;
    Deliver(key, value);
    return absl::OkStatus();
  }

  // Syncs the write-ahead log directly and not through SQLite, so that writes can continue
  // meanwhile.
  absl::Status Flush() override {
    if (path_.empty()) return absl::OkStatus();
    const uint64_t wanted = Latest();
    const absl::MutexLock lock(&flush_mutex_);
    if (flushed_ >= wanted) return absl::OkStatus();
    const uint64_t covered = Latest();
    const std::filesystem::path log = path_ + "-wal";
    LITHOGEN_RETURN_IF_ERROR(MakeFolderVolume(log.parent_path())->Flush(log.filename()));
    flushed_ = covered;
    return absl::OkStatus();
  }

 private:
  uint64_t Latest() {
    const absl::MutexLock lock(&mutex_);
    return latest_;
  }

  absl::Status Execute(const char* sql) {
    return sqlite3_exec(database_, sql, nullptr, nullptr, nullptr) == SQLITE_OK ? absl::OkStatus()
                                                                                : Unreadable();
  }

  Statement Prepare(const char* sql) {
    sqlite3_stmt* statement = nullptr;
    sqlite3_prepare_v2(database_, sql, -1, &statement, nullptr);
    return {statement, sqlite3_finalize};
  }

  absl::Status Unreadable() {
    return absl::FailedPreconditionError(
        absl::StrCat("cannot open ", path_, ": ", sqlite3_errmsg(database_)));
  }

  absl::Status Save(const std::string& key, const std::string& value) {
    const Statement statement = Prepare(value.empty() ? "DELETE FROM runs WHERE id = ?"
                                                      : "REPLACE INTO runs VALUES (?, ?)");
    sqlite3_bind_text(statement.get(), 1, key.c_str(), -1, nullptr);
    if (!value.empty())
      sqlite3_bind_blob64(statement.get(), 2, value.data(), value.size(), nullptr);
    if (sqlite3_step(statement.get()) == SQLITE_DONE) return absl::OkStatus();
    return Fail(absl::StatusCode::kResourceExhausted, "DISK_FULL",
                absl::StrCat("the server cannot record the job: ", sqlite3_errmsg(database_)),
                absl::Minutes(1));
  }

  void Deliver(const std::string& key, const std::string& value)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    revisions_[key] = ++latest_;
    if (value.empty()) revisions_.erase(key);
    on_change_(key, value, latest_);
  }

  std::string path_;
  sqlite3* database_ = nullptr;
  absl::Mutex flush_mutex_;
  uint64_t flushed_ ABSL_GUARDED_BY(flush_mutex_) = 0;
  absl::Mutex mutex_;
  ChangeCallback on_change_ ABSL_GUARDED_BY(mutex_);
  uint64_t latest_ ABSL_GUARDED_BY(mutex_) = 0;
  absl::flat_hash_map<std::string, uint64_t> revisions_ ABSL_GUARDED_BY(mutex_);
  std::map<std::string, std::string> unsaved_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace

absl::StatusOr<std::unique_ptr<RecordStore>> OpenSqliteRecordStore(const std::string& path) {
  auto record_store = std::make_unique<SqliteRecordStore>();
  LITHOGEN_RETURN_IF_ERROR(record_store->Open(path, /*read_only=*/false));
  return record_store;
}

absl::StatusOr<RecordSnapshot> ReadSqliteRecords(const std::string& path) {
  RecordSnapshot records;
  SqliteRecordStore record_store;
  LITHOGEN_RETURN_IF_ERROR(record_store.Open(path, /*read_only=*/true));
  LITHOGEN_RETURN_IF_ERROR(record_store.Subscribe(
      [&](const std::string& key, const std::string& value, uint64_t) { records[key] = value; }));
  return records;
}

absl::Status WriteSqliteRecords(const std::string& path, const RecordSnapshot& records) {
  SqliteRecordStore record_store;
  LITHOGEN_RETURN_IF_ERROR(record_store.Open(path, /*read_only=*/false));
  return record_store.SaveAsOneFile(records);
}

}  // namespace lithogen::server
