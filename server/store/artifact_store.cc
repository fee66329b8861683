#include "server/store/artifact_store.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "core/schema/failure.h"
#include "server/telemetry/log.h"

namespace lithogen::server {
namespace {

// No write takes this long, so an older unfinished file was left by a process that died.
constexpr absl::Duration kMaxWriteTime = absl::Minutes(10);

std::string PathOf(const records::File& file) { return "artifacts/" + file.artifact().sha256(); }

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

bool ArtifactStore::Contains(const records::File& file) const {
  const auto entry = volume_.Stat(PathOf(file));
  return entry && entry->size == file.artifact().size();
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
  volume_.Remove(PathOf(file));
  Log(Level::kError, "a stored file is damaged or missing", {{"file", PathOf(file)}});
  return Fail(absl::StatusCode::kDataLoss, "ARTIFACT_LOST",
              file.artifact().name() +
                  " is damaged or missing in the server's store; send the request again to make "
                  "it afresh");
}

void ArtifactStore::Sweep(const std::function<absl::StatusOr<Checksums>()>& wanted) {
  const std::vector<Volume::Entry> entries = volume_.List("artifacts");
  const absl::StatusOr<Checksums> kept = wanted();
  if (!kept.ok()) return;
  for (const Volume::Entry& entry : entries) {
    if (kept->contains(entry.name.substr(entry.name.rfind('/') + 1))) continue;
    const auto now = volume_.Stat(entry.name);
    if (now && now->changed == entry.changed) volume_.Remove(entry.name);
  }
  for (const Volume::Entry& entry : volume_.List(kUnfinishedFolder)) {
    if (entry.changed < absl::Now() - kMaxWriteTime) volume_.Remove(entry.name);
  }
}

}  // namespace lithogen::server
