#include "server/store/partial_upload.h"

#include <map>

#include "core/schema/status.h"
#include "server/store/parallel_io.h"

namespace lithogen::server {

std::string PartialUpload::NameOf(uint64_t offset) const {
  return offset == 0 ? first_ : absl::StrCat(first_, ".", offset);
}

absl::StatusOr<PartialUpload> PartialUpload::Open(Volume& volume, const std::string& path) {
  PartialUpload upload(volume, path + std::string(kSuffix));
  LITHOGEN_ASSIGN_OR_RETURN(const auto entries, volume.List(upload.first_));
  std::map<std::string, uint64_t> sizes;
  for (const Volume::Entry& entry : entries) sizes[entry.name] = entry.size;
  while (const uint64_t size = sizes[upload.NameOf(upload.size_)]) {
    upload.pieces_.push_back({upload.size_, size});
    upload.size_ += size;
  }
  return upload;
}

absl::Status PartialUpload::Append(const std::string& data) {
  // Small chunks are joined, which bounds the number of pieces.
  constexpr uint64_t kMaxJoinedBytes = 1 << 20;
  if (pieces_.empty() || pieces_.back().size + data.size() > kMaxJoinedBytes)
    pieces_.push_back({size_, 0});
  Piece& last = pieces_.back();
  std::string bytes;
  if (last.size > 0) {
    LITHOGEN_ASSIGN_OR_RETURN(bytes, volume_->Read(NameOf(last.offset), 0, last.size));
  }
  bytes += data;
  last.size = bytes.size();
  size_ = last.offset + last.size;
  return volume_->Write(NameOf(last.offset), std::move(bytes));
}

absl::StatusOr<std::string> PartialUpload::ReadAll() const {
  std::string bytes(size_, 0);
  LITHOGEN_RETURN_IF_ERROR(ForEachInParallel(pieces_.size(), [&](size_t i) -> absl::Status {
    const Piece piece = pieces_[i];
    LITHOGEN_ASSIGN_OR_RETURN(const std::string data,
                              volume_->Read(NameOf(piece.offset), 0, piece.size));
    data.copy(bytes.data() + piece.offset, data.size());
    return absl::OkStatus();
  }));
  return bytes;
}

absl::Status PartialUpload::Remove() {
  LITHOGEN_ASSIGN_OR_RETURN(const auto entries, volume_->List(first_));
  return volume_->RemoveAll(entries);
}

}  // namespace lithogen::server
