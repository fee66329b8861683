#include "server/store/artifact_store.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "core/schema/failure.h"
#include "server/telemetry/log.h"

namespace lithogen::server {
namespace {

uint64_t Hash(std::string_view block) { return XXH3_64bits(block.data(), block.size()); }

}  // namespace

records::File ArtifactStore::MakeRecord(const std::string& name, const std::string& bytes,
                                        const std::string& sha256) {
  records::File file;
  file.mutable_artifact()->set_name(name);
  file.mutable_artifact()->set_size(bytes.size());
  file.mutable_artifact()->set_sha256(sha256);
  for (size_t offset = 0; offset < bytes.size(); offset += kBlockBytes)
    file.add_block_hashes(Hash(std::string_view(bytes).substr(offset, kBlockBytes)));
  return file;
}

absl::Status ArtifactStore::Put(const records::File& file, std::string&& bytes) {
  return volume_.Write(PathOf(file), std::move(bytes));
}

absl::Status ArtifactStore::Flush(const records::File& file) { return volume_.Flush(PathOf(file)); }

absl::StatusOr<bool> ArtifactStore::Contains(const records::File& file) const {
  const absl::StatusOr<Volume::Entry> entry = volume_.Stat(PathOf(file));
  if (absl::IsNotFound(entry.status())) return false;
  LITHOGEN_RETURN_IF_ERROR(entry.status());
  return entry->size == file.artifact().size();
}

absl::StatusOr<std::string> ArtifactStore::Read(const records::File& file, uint64_t offset) {
  const auto index = static_cast<int>(offset / kBlockBytes);
  const uint64_t start = index * kBlockBytes;
  absl::StatusOr<std::string> block =
      volume_.Read(PathOf(file), start, std::min(kBlockBytes, file.artifact().size() - start));
  if (!block.ok() && !absl::IsNotFound(block.status())) return block;
  if (block.ok() && index < file.block_hashes_size() && Hash(*block) == file.block_hashes(index)) {
    block->erase(0, offset - start);
    return block;
  }
  if (block.ok()) volume_.Remove(PathOf(file)).IgnoreError();
  Log(Level::kError, "a stored file is damaged or missing", {{"file", PathOf(file)}});
  return Fail(absl::StatusCode::kDataLoss, "ARTIFACT_LOST",
              file.artifact().name() +
                  " is damaged or missing in the server's store; send the request again to make "
                  "it afresh");
}

}  // namespace lithogen::server
