#include "server/storage/storage.h"

#include <absl/strings/str_split.h>

#include "core/schema/ids.h"
#include "core/schema/status.h"
#include "server/s3/bucket_volume.h"

namespace lithogen::server {
namespace {

// Holds "cluster ID" or "server ID". A server deletes the files that its own records do not list,
// so a prefix of a bucket must have one owner.
constexpr const char* kOwnerFile = "lithogen.id";
constexpr size_t kIdDigits = 16;

DataFolder::Kind KindOf(const StorageOptions& options) {
  if (options.is_cluster()) return DataFolder::kCluster;
  return options.object_store.empty() ? DataFolder::kSingle : DataFolder::kSingleOnBucket;
}

bool UsesFolder(const StorageOptions& options) {
  return !options.is_cluster() || options.object_store.empty();
}

class Bucket {
 public:
  Bucket(const StorageOptions& options, s3::Options access)
      : options_(options), volume_(std::make_shared<s3::BucketVolume>(std::move(access))) {}

  std::shared_ptr<Volume> volume() const { return volume_; }

  // Returns the id of the owner. `id` is the one that it must have, if that is known. `may_claim`
  // allows taking an unused prefix.
  absl::StatusOr<std::string> Open(const std::string& id, bool may_claim) {
    const std::string kind = options_.is_cluster() ? "cluster" : "server";
    absl::StatusOr<Owner> owner = WaitForOwner();
    const bool is_free = absl::IsNotFound(owner.status());
    if (is_free && !may_claim) return Refuse("it holds nothing of this service; check the name");
    // A server that was started before `import` has left an id that belongs to nothing.
    const bool is_stale = may_claim && options_.is_cluster() && !id.empty() && owner.ok() &&
                          owner->first == kind && owner->second != id;
    if (is_free || is_stale) {
      LITHOGEN_RETURN_IF_ERROR(CheckEmpty());
      if (is_stale) LITHOGEN_RETURN_IF_ERROR(volume_->Remove(kOwnerFile));
      LITHOGEN_RETURN_IF_ERROR(volume_->WriteIfMissing(
          kOwnerFile, absl::StrCat(kind, " ", id.empty() ? RandomId(kIdDigits) : id, "\n")));
      owner = WaitForOwner();
    }
    LITHOGEN_RETURN_IF_ERROR(owner.status());
    if (owner->first == kind && (id.empty() || owner->second == id)) return owner->second;
    return Refuse(
        owner->first == "cluster"
            ? "it belongs to a cluster; give that cluster's --nats, or another prefix"
            : "it belongs to a single server; give that server's --data-dir, or another prefix");
  }

 private:
  using Owner = std::pair<std::string, std::string>;  // The kind and the id.

  absl::Status Refuse(const std::string& why) const {
    return absl::FailedPreconditionError(
        absl::StrCat("cannot use the object store ", options_.object_store, ": ", why));
  }

  // The store may be starting at the same time.
  absl::StatusOr<Owner> WaitForOwner() {
    LogThrottle log;
    for (const absl::Time end = absl::Now() + options_.cluster.connect_timeout;;
         absl::SleepFor(absl::Milliseconds(250))) {
      const absl::StatusOr<Volume::File> file = volume_->ReadAll(kOwnerFile);
      if (file.ok()) return Owner(absl::StrSplit(file->bytes, absl::ByAnyChar(" \r\n")));
      if (!absl::IsUnavailable(file.status())) return file.status();
      const std::string why = absl::StrCat(options_.object_store, ": ", file.status().message());
      if (absl::Now() > end) return absl::UnavailableError(why);
      log.Log(Level::kWarning,
              absl::StrCat("waiting up to ", absl::FormatDuration(options_.cluster.connect_timeout),
                           " for ", why));
    }
  }

  absl::Status CheckEmpty() {
    for (const char* name : kOwnFolders) {
      LITHOGEN_ASSIGN_OR_RETURN(const auto files, volume_->List(name));
      if (!files.empty())
        return Refuse(
            absl::StrCat("it holds \"", name, "\" of something else; give an empty prefix"));
    }
    return absl::OkStatus();
  }

  const StorageOptions& options_;
  const std::shared_ptr<s3::BucketVolume> volume_;
};

// Opens the volume, and a cluster's back end, once `storage` has its folder.
absl::Status Connect(const StorageOptions& options, std::string id, bool may_claim,
                     Storage& storage) {
  if (options.object_store.empty()) {
    storage.volume = MakeFolderVolume(storage.folder->path());
  } else {
    LITHOGEN_ASSIGN_OR_RETURN(
        s3::Options access,
        s3::Options::FromEnvironment(options.object_store, options.redirect_endpoint));
    Bucket bucket(options, std::move(access));
    LITHOGEN_ASSIGN_OR_RETURN(id, bucket.Open(id, may_claim));
    storage.volume = bucket.volume();
  }
  if (!options.is_cluster()) return absl::OkStatus();
  ClusterOptions cluster = options.cluster;
  cluster.may_create = may_claim;
  LITHOGEN_ASSIGN_OR_RETURN(storage.backend, OpenClusterBackend(cluster, id));
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Storage> Storage::Open(const StorageOptions& options, const std::string& wanted_id) {
  Storage storage;
  std::string id = wanted_id;
  if (UsesFolder(options)) {
    LITHOGEN_ASSIGN_OR_RETURN(
        storage.folder,
        DataFolder::Open(options.data_dir, KindOf(options), id.empty() ? RandomId(kIdDigits) : id));
    if (!id.empty() && id != storage.folder->id())
      return Invalid("--data-dir: it belongs to another cluster; give an empty folder");
    id = storage.folder->id();
  }
  const bool is_new = options.is_cluster() || !storage.folder->has_records();
  LITHOGEN_RETURN_IF_ERROR(Connect(options, id, /*may_claim=*/is_new, storage));
  if (options.is_cluster()) return storage;
  LITHOGEN_ASSIGN_OR_RETURN(storage.backend, OpenLocalBackend(storage.folder->records_path()));
  return storage;
}

absl::StatusOr<Storage> Storage::OpenToRead(const StorageOptions& options) {
  Storage storage;
  if (UsesFolder(options)) {
    LITHOGEN_ASSIGN_OR_RETURN(storage.folder,
                              DataFolder::OpenToRead(options.data_dir, /*must_be_idle=*/false));
    LITHOGEN_RETURN_IF_ERROR(storage.folder->CheckKind(KindOf(options)));
  }
  LITHOGEN_RETURN_IF_ERROR(
      Connect(options, storage.folder ? storage.folder->id() : "", /*may_claim=*/false, storage));
  return storage;
}

}  // namespace lithogen::server
