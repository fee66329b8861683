#include "client/cpp/download.h"

#include <absl/strings/ascii.h>

#include <future>

#include "core/schema/names.h"
#include "core/schema/status.h"

namespace lithogen::client {
namespace {

namespace fs = std::filesystem;

constexpr size_t kMinParallelHashBytes = size_t{1} << 19;  // In bytes.

absl::Status CannotWrite(const fs::path& path,
                         std::error_code error = {errno, std::generic_category()}) {
  return absl::FailedPreconditionError(
      absl::StrCat("cannot write ", path.string(), ": ", error.message()));
}

// Guards against path traversal: a file name from the server must not lead out of the folder.
bool IsSafeFileName(const std::string& name) {
  const auto plain = [](char c) {
    return absl::ascii_isalnum(c) || c == '.' || c == '_' || c == '-';
  };
  return !name.empty() && name.front() != '.' && std::ranges::all_of(name, plain);
}

}  // namespace

Download::~Download() {
  std::error_code ignored;
  if (!staging_.empty()) fs::remove_all(staging_, ignored);
  for (const fs::path& folder : created_) {
    if (fs::is_directory(folder, ignored)) fs::remove(folder, ignored);  // Only if it is empty.
  }
}

absl::Status Download::Prepare() {
  std::error_code error;
  for (fs::path at = folder_; at.has_relative_path() && !fs::exists(at, error);
       at = at.parent_path()) {
    created_.push_back(at);
  }
  fs::create_directories(folder_, error);
  if (error) return CannotWrite(folder_, error);
  std::string staging = folder_ / ".lithogen-XXXXXX";
  if (mkdtemp(staging.data()) == nullptr) return CannotWrite(folder_);
  staging_ = staging;
  return absl::OkStatus();
}

absl::Status Download::Add(const v1::Chunk& chunk) {
  if (staging_.empty() || !IsSafeFileName(chunk.name())) {
    return absl::DataLossError(
        absl::StrCat("the server sent an unexpected file, ", Quoted(chunk.name())));
  }
  // The previous file is closed first. Files arrive one after another, and a job may have more
  // tiles than a process can keep open.
  if (!files_.contains(chunk.name())) LITHOGEN_RETURN_IF_ERROR(CloseLatest());
  latest_ = chunk.name();
  File& file = files_[chunk.name()];
  if (chunk.offset() != file.size) {
    return absl::DataLossError(absl::StrCat(chunk.name(), ": got offset ", chunk.offset(),
                                            " after ", file.size, " bytes"));
  }
  if (!file.stream.is_open()) file.stream.open(staging_ / chunk.name(), std::ios::binary);
  // Hashing takes about as long as writing, so the two run in parallel for a large chunk.
  std::future<void> hashed = std::async(
      chunk.data().size() >= kMinParallelHashBytes ? std::launch::async : std::launch::deferred,
      [&] { file.checksum.Add(chunk.data()); });
  file.stream.write(chunk.data().data(), static_cast<std::streamsize>(chunk.data().size()));
  if (!file.stream) return CannotWrite(folder_ / chunk.name());
  hashed.wait();
  file.size += chunk.data().size();
  return absl::OkStatus();
}

absl::Status Download::CloseLatest() {
  if (latest_.empty()) return absl::OkStatus();
  std::ofstream& stream = files_[latest_].stream;
  stream.close();
  return stream ? absl::OkStatus() : CannotWrite(folder_ / latest_);
}

absl::Status Download::Commit(const v1::Report& report) {
  LITHOGEN_RETURN_IF_ERROR(CloseLatest());
  for (const v1::Artifact& artifact : report.artifacts()) {
    const auto file = files_.find(artifact.name());
    if (file == files_.end() || file->second.size != artifact.size() ||
        file->second.checksum.Finish() != artifact.sha256()) {
      return absl::DataLossError(absl::StrCat(Quoted(artifact.name()),
                                              " does not match its checksum; nothing was written"));
    }
  }
  std::error_code error;
  for (auto& [name, file] : files_) {
    if (fs::is_directory(folder_ / name, error))
      return CannotWrite(folder_ / name, make_error_code(std::errc::is_a_directory));
  }
  // The report goes last, so a program that waits for it finds the rest in place.
  for (const bool last : {false, true}) {
    for (const auto& [name, file] : files_) {
      if ((name == "report.json") != last) continue;
      fs::rename(staging_ / name, folder_ / name, error);
      if (error) return CannotWrite(folder_ / name, error);
    }
  }
  return absl::OkStatus();
}

}  // namespace lithogen::client
