#include "server/store/input_store.h"

#include <google/protobuf/util/time_util.h>

#include <map>

#include "core/schema/checksum.h"
#include "core/schema/failure.h"
#include "core/schema/ids.h"
#include "core/schema/input.h"
#include "core/schema/names.h"

namespace lithogen::server {
namespace {

constexpr size_t kMaxChunkBytes = 1 << 20;
constexpr size_t kMaxInputs = 4096;
constexpr uint64_t kLargeBytes = 16 << 20;
constexpr const char* kFileSuffix = ".file";

absl::Status CheckChunk(const v1::UploadInputRequest& chunk) {
  if (!IsId(chunk.sha256(), 64)) {
    return Invalid("sha256: ", Quoted(chunk.sha256()), " is not 64 lower-case hexadecimal digits");
  }
  if (chunk.size() == 0 || chunk.size() > kMaxInputBytes) {
    return Invalid("size: ", chunk.size(), " is outside 1 to ", kMaxInputBytes, " bytes");
  }
  if (chunk.data().size() > kMaxChunkBytes)
    return Invalid("data: ", chunk.data().size(), " bytes is over 1 MiB");
  if (chunk.offset() > chunk.size() || chunk.data().size() > chunk.size() - chunk.offset()) {
    return Invalid("offset: the chunk at ", chunk.offset(), " ends past the size, ", chunk.size());
  }
  return absl::OkStatus();
}

// Returns null for a file, which is not parsed.
absl::StatusOr<std::shared_ptr<v1::Input>> ParseUpload(const std::string& bytes,
                                                       const std::string& sha256, bool is_file) {
  if (Sha256(bytes) != sha256)
    return Invalid("sha256: the bytes do not match it; upload them again");
  if (is_file) return nullptr;
  auto input = std::make_shared<v1::Input>();
  if (!input->ParseFromString(bytes)) return Invalid("data: the bytes are not a lithogen.v1.Input");
  LITHOGEN_RETURN_IF_ERROR(CheckInput(*input));
  return input;
}

}  // namespace

std::string InputStore::PathOf(const std::string& tenant, const std::string& sha256) {
  return absl::StrCat(kFolder, tenant, "/", sha256);
}

std::string InputStore::ChecksumOf(const Volume::Entry& upload) {
  return upload.name.substr(upload.name.rfind('/') + 1, 64);
}

absl::Mutex* InputStore::ParseMutexFor(uint64_t size) {
  return size > kLargeBytes ? &parse_mutex_ : nullptr;
}

absl::StatusOr<Volume::Entry> InputStore::Use(const std::string& path) {
  absl::StatusOr<Volume::Entry> entry = volume_.Stat(path);
  if (entry.ok()) volume_.Touch(*entry, /*slack=*/absl::Seconds(10));
  return entry;
}

absl::StatusOr<std::vector<Volume::Entry>> InputStore::List(const std::string& tenant) const {
  LITHOGEN_ASSIGN_OR_RETURN(const auto files,
                            volume_.List(tenant.empty() ? kFolder : PathOf(tenant, "")));
  std::map<std::string, size_t> indexes;
  std::vector<Volume::Entry> uploads;
  for (const Volume::Entry& file : files) {
    const size_t suffix = file.name.rfind(PartialUpload::kSuffix);
    const std::string name = suffix == std::string::npos
                                 ? file.name
                                 : file.name.substr(0, suffix + PartialUpload::kSuffix.size());
    if (indexes.emplace(name, uploads.size()).second) uploads.push_back({name, 0, file.changed});
    Volume::Entry& upload = uploads[indexes[name]];
    upload.size += file.size;
    upload.changed = std::max(upload.changed, file.changed);
  }
  return uploads;
}

absl::StatusOr<uint64_t> InputStore::Upload(const std::string& tenant,
                                            const v1::UploadInputRequest& chunk,
                                            const QuotaCheck& check_quota) {
  LITHOGEN_RETURN_IF_ERROR(CheckChunk(chunk));
  const std::string path = PathOf(tenant, chunk.sha256()) + (chunk.is_file() ? kFileSuffix : "");
  const absl::StatusOr<Volume::Entry> whole = Use(path);
  if (whole.ok()) return whole->size;
  if (!absl::IsNotFound(whole.status())) return whole.status();
  LITHOGEN_ASSIGN_OR_RETURN(PartialUpload partial, PartialUpload::Open(volume_, path));
  absl::Status status;
  if (chunk.offset() == partial.size() && !chunk.data().empty()) {
    if (partial.size() == 0) {
      LITHOGEN_ASSIGN_OR_RETURN(const auto held, List(tenant));
      if (held.size() >= kMaxInputs) {
        return Fail(absl::StatusCode::kResourceExhausted, "TOO_MANY_INPUTS",
                    absl::StrCat("a tenant may hold ", kMaxInputs,
                                 " uploads; delete some, with `lithogen uploads delete`"));
      }
    }
    LITHOGEN_RETURN_IF_ERROR(check_quota(chunk.size() - partial.size()));
    status = partial.Append(chunk.data());
  }
  if (status.ok() && partial.size() < chunk.size()) return partial.size();
  if (status.ok()) status = Complete(path, chunk, partial);
  // Another call may have completed the same upload first, or deleted it.
  if (status.ok() || volume_.Stat(path).ok()) return chunk.size();
  if (absl::IsNotFound(status)) return 0;
  return status;
}

absl::Status InputStore::Complete(const std::string& path, const v1::UploadInputRequest& chunk,
                                  PartialUpload& partial) {
  std::string bytes;
  absl::Status status;
  {
    const absl::MutexLockMaybe lock(ParseMutexFor(chunk.size()));
    LITHOGEN_ASSIGN_OR_RETURN(bytes, partial.ReadAll());
    bytes.resize(chunk.size());
    status = ParseUpload(bytes, chunk.sha256(), chunk.is_file()).status();
  }
  if (status.ok()) status = volume_.Write(path, std::move(bytes));
  if (!absl::IsUnavailable(status)) partial.Remove().IgnoreError();
  return status;
}

absl::StatusOr<std::string> InputStore::Put(const std::string& tenant, std::string bytes,
                                            const QuotaCheck& check_quota) {
  std::string sha256 = Sha256(bytes);
  const std::string path = PathOf(tenant, sha256);
  if (Use(path).ok()) return sha256;
  LITHOGEN_RETURN_IF_ERROR(check_quota(bytes.size()));
  LITHOGEN_RETURN_IF_ERROR(volume_.Write(path, std::move(bytes)));
  return sha256;
}

absl::StatusOr<std::string> InputStore::ReadFile(const std::string& tenant,
                                                 const std::string& sha256) {
  absl::StatusOr<Volume::File> file = absl::NotFoundError("");
  if (IsId(sha256, 64)) file = volume_.ReadAll(PathOf(tenant, sha256) + kFileSuffix);
  if (file.ok()) return std::move(file->bytes);
  if (!absl::IsNotFound(file.status())) return file.status();
  return Fail(absl::StatusCode::kNotFound, "INPUT_NOT_FOUND",
              "files: no uploaded file has the SHA-256 " + Quoted(sha256));
}

void InputStore::RemoveFile(const std::string& tenant, const std::string& sha256) {
  if (IsId(sha256, 64)) volume_.Remove(PathOf(tenant, sha256) + kFileSuffix).IgnoreError();
}

absl::StatusOr<std::shared_ptr<const v1::Input>> InputStore::Find(const std::string& tenant,
                                                                  const std::string& sha256) {
  if (!IsId(sha256, 64)) return nullptr;
  const absl::StatusOr<Volume::Entry> entry = Use(PathOf(tenant, sha256));
  const auto load = [&]() -> absl::StatusOr<std::shared_ptr<v1::Input>> {
    const absl::MutexLockMaybe lock(ParseMutexFor(entry->size));
    LITHOGEN_ASSIGN_OR_RETURN(const Volume::File file, volume_.ReadAll(entry->name));
    return ParseUpload(file.bytes, sha256, /*is_file=*/false);
  };
  absl::Status status = entry.status();
  std::shared_ptr<const v1::Input> input;
  if (status.ok()) {
    input = cache_.GetOrCreate<v1::Input>(entry->name, Context(), [&](Context&) {
      const auto loaded = load();
      status = loaded.status();
      return LruCache::Sized<const v1::Input>{loaded.value_or(nullptr), entry->size};
    });
  }
  if (absl::IsInvalidArgument(status)) volume_.Remove(entry->name).IgnoreError();
  if (absl::IsUnavailable(status)) return status;
  return input;
}

void InputStore::Forget(const std::string& tenant, const std::string& sha256) {
  cache_.Remove<v1::Input>(PathOf(tenant, sha256));
}

absl::StatusOr<bool> InputStore::Remove(const std::string& tenant, const std::string& sha256) {
  if (!IsId(sha256, 64)) return false;
  LITHOGEN_ASSIGN_OR_RETURN(const auto files, volume_.List(PathOf(tenant, sha256)));
  LITHOGEN_RETURN_IF_ERROR(volume_.RemoveAll(files));
  return !files.empty();
}

absl::Status InputStore::Remove(const Volume::Entry& upload) {
  if (!upload.name.ends_with(PartialUpload::kSuffix)) return volume_.Remove(upload.name);
  LITHOGEN_ASSIGN_OR_RETURN(const auto pieces, volume_.List(upload.name));
  return volume_.RemoveAll(pieces);
}

absl::StatusOr<v1::ListInputsResponse> InputStore::MakeListResponse(
    const std::string& tenant) const {
  LITHOGEN_ASSIGN_OR_RETURN(std::vector<Volume::Entry> entries, List(tenant));
  std::ranges::sort(entries, std::greater(), &Volume::Entry::changed);
  v1::ListInputsResponse list;
  for (const Volume::Entry& entry : entries) {
    v1::StoredInput& input = *list.add_inputs();
    input.set_sha256(ChecksumOf(entry));
    input.set_size(entry.size);
    input.set_whole(!entry.name.ends_with(PartialUpload::kSuffix));
    *input.mutable_use_time() = google::protobuf::util::TimeUtil::MicrosecondsToTimestamp(
        absl::ToUnixMicros(entry.changed));
  }
  return list;
}

}  // namespace lithogen::server
