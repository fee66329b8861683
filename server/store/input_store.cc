#include "server/store/input_store.h"

#include <google/protobuf/util/time_util.h>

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
constexpr const char* kPartSuffix = ".part";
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

}  // namespace

std::string InputStore::PathOf(const std::string& tenant, const std::string& sha256) {
  return absl::StrCat("inputs/", tenant, "/", sha256);
}

std::vector<Volume::Entry> InputStore::List(const std::string& tenant) const {
  return volume_.List(tenant.empty() ? "inputs" : "inputs/" + tenant);
}

absl::StatusOr<uint64_t> InputStore::Upload(const std::string& tenant,
                                            const v1::UploadInputRequest& chunk,
                                            const QuotaCheck& check_quota) {
  LITHOGEN_RETURN_IF_ERROR(CheckChunk(chunk));
  const std::string path = PathOf(tenant, chunk.sha256()) + (chunk.is_file() ? kFileSuffix : "");
  if (const auto whole = volume_.Stat(path)) {
    volume_.Touch(path);
    return whole->size;
  }
  const auto part = volume_.Stat(path + kPartSuffix);
  uint64_t received = part ? part->size : 0;
  if (chunk.offset() == received && !chunk.data().empty()) {
    if (!part && List(tenant).size() >= kMaxInputs) {
      return Fail(absl::StatusCode::kResourceExhausted, "TOO_MANY_INPUTS",
                  absl::StrCat("a tenant may hold ", kMaxInputs,
                               " uploads; delete some, with `lithogen uploads delete`"));
    }
    LITHOGEN_RETURN_IF_ERROR(check_quota(chunk.size() - received));
    LITHOGEN_RETURN_IF_ERROR(volume_.WriteAt(path + kPartSuffix, received, chunk.data()));
    received += chunk.data().size();
  }
  if (received < chunk.size()) return received;
  LITHOGEN_RETURN_IF_ERROR(Complete(tenant, chunk));
  return chunk.size();
}

absl::Status InputStore::Complete(const std::string& tenant, const v1::UploadInputRequest& chunk) {
  const std::string path = PathOf(tenant, chunk.sha256()) + (chunk.is_file() ? kFileSuffix : "");
  std::string bytes;
  absl::Status status =
      Load(path + kPartSuffix, chunk.size(), chunk.sha256(), chunk.is_file(), bytes).status();
  if (status.ok()) status = volume_.Write(path, std::move(bytes));
  volume_.Remove(path + kPartSuffix);
  // Another call may have completed the same upload first.
  return volume_.Stat(path) ? absl::OkStatus() : status;
}

absl::StatusOr<std::string> InputStore::Put(const std::string& tenant, std::string bytes,
                                            const QuotaCheck& check_quota) {
  std::string sha256 = Sha256(bytes);
  const std::string path = PathOf(tenant, sha256);
  if (volume_.Stat(path)) {
    volume_.Touch(path);
    return sha256;
  }
  LITHOGEN_RETURN_IF_ERROR(check_quota(bytes.size()));
  LITHOGEN_RETURN_IF_ERROR(volume_.Write(path, std::move(bytes)));
  return sha256;
}

absl::StatusOr<std::string> InputStore::ReadFile(const std::string& tenant,
                                                 const std::string& sha256) {
  const auto entry =
      IsId(sha256, 64) ? volume_.Stat(PathOf(tenant, sha256) + kFileSuffix) : std::nullopt;
  if (!entry)
    return Fail(absl::StatusCode::kNotFound, "INPUT_NOT_FOUND",
                "files: no uploaded file has the SHA-256 " + Quoted(sha256));
  return volume_.Read(entry->name, 0, entry->size);
}

void InputStore::RemoveFile(const std::string& tenant, const std::string& sha256) {
  if (IsId(sha256, 64)) volume_.Remove(PathOf(tenant, sha256) + kFileSuffix);
}

std::shared_ptr<const v1::Input> InputStore::Find(const std::string& tenant,
                                                  const std::string& sha256) {
  if (!IsId(sha256, 64)) return nullptr;
  const auto entry = volume_.Stat(PathOf(tenant, sha256));
  if (!entry) return nullptr;
  volume_.Touch(entry->name);
  return cache_.GetOrCreate<v1::Input>(entry->name, Context(), [&](Context&) {
    std::string bytes;
    const auto input = Load(entry->name, entry->size, sha256, /*is_file=*/false, bytes);
    if (absl::IsInvalidArgument(input.status())) volume_.Remove(entry->name);
    return LruCache::Sized<const v1::Input>{input.value_or(nullptr), entry->size};
  });
}

bool InputStore::Remove(const std::string& tenant, const std::string& sha256) {
  if (!IsId(sha256, 64)) return false;
  bool found = false;
  const std::string input = PathOf(tenant, sha256), file = input + kFileSuffix;
  for (const std::string& path : {input, input + kPartSuffix, file, file + kPartSuffix}) {
    found = found || volume_.Stat(path);
    volume_.Remove(path);
  }
  return found;
}

v1::ListInputsResponse InputStore::MakeListResponse(const std::string& tenant) const {
  std::vector<Volume::Entry> entries = List(tenant);
  std::ranges::sort(entries, std::greater(), &Volume::Entry::changed);
  v1::ListInputsResponse list;
  for (const Volume::Entry& entry : entries) {
    v1::StoredInput& input = *list.add_inputs();
    input.set_sha256(entry.name.substr(PathOf(tenant, "").size(), 64));
    input.set_size(entry.size);
    input.set_whole(!entry.name.ends_with(kPartSuffix));
    *input.mutable_use_time() = google::protobuf::util::TimeUtil::MicrosecondsToTimestamp(
        absl::ToUnixMicros(entry.changed));
  }
  return list;
}

absl::StatusOr<std::shared_ptr<v1::Input>> InputStore::Load(const std::string& path, uint64_t size,
                                                            const std::string& sha256, bool is_file,
                                                            std::string& bytes) {
  const absl::MutexLockMaybe lock(size > kLargeBytes ? &parse_mutex_ : nullptr);
  absl::StatusOr<std::string> read = volume_.Read(path, 0, size);
  LITHOGEN_RETURN_IF_ERROR(read.status());
  bytes = *std::move(read);
  if (Sha256(bytes) != sha256)
    return Invalid("sha256: the bytes do not match it; upload them again");
  if (is_file) return nullptr;
  auto input = std::make_shared<v1::Input>();
  if (!input->ParseFromString(bytes)) return Invalid("data: the bytes are not a lithogen.v1.Input");
  LITHOGEN_RETURN_IF_ERROR(CheckInput(*input));
  return input;
}

}  // namespace lithogen::server
