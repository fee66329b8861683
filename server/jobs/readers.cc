#include "server/jobs/readers.h"

#include "core/schema/failure.h"
#include "core/schema/names.h"

namespace lithogen::server {
namespace {

// The total bytes sent for one preview, over all watchers. Further watchers miss that preview.
constexpr size_t kMaxCopiedBytes = 64 << 20;

// Reads files in chunks for one stream. Each stream holds a chunk in memory, so chunks get smaller
// when many streams are downloading.
class ChunkReader {
 public:
  explicit ChunkReader(SharedState& state) : state_(state) { ++state_.downloads; }
  ChunkReader(const ChunkReader&) = delete;
  ~ChunkReader() { --state_.downloads; }

  // Reads the next chunk of the bytes from `offset` to `end`, and moves `offset` past it.
  absl::Status Read(const records::File& file, uint64_t& offset, uint64_t end, v1::Chunk& chunk) {
    constexpr uint64_t kBytesForAll = 64 << 20, kMinBytes = 16 << 10;
    chunk.set_name(file.artifact().name());
    chunk.set_offset(offset);
    if (offset == end) return absl::OkStatus();
    LITHOGEN_ASSIGN_OR_RETURN(std::string data, state_.artifacts.Read(file, offset));
    const uint64_t most =
        std::min(end - offset, std::max(kBytesForAll / state_.downloads, kMinBytes));
    chunk.set_data(2 * std::min(most, data.size()) < data.capacity() || most < data.size()
                       ? data.substr(0, most)
                       : std::move(data));
    offset += chunk.data().size();
    state_.metrics.Record(Metric::kSentBytes, static_cast<double>(chunk.data().size()));
    return absl::OkStatus();
  }

 private:
  SharedState& state_;
};

template <typename Message>
class JobReader : public Reader<Message> {
 public:
  JobReader(SharedState& state, const std::string& job_id) : watch_(state.watch_hub, job_id) {}

  void SetWakeCallback(std::function<void()> wake) override {
    watch_.SetWakeCallback(std::move(wake));
  }

 protected:
  WatchHub::Watch& watch() { return watch_; }

 private:
  WatchHub::Watch watch_;
};

class EventReader : public JobReader<v1::JobEvent> {
 public:
  EventReader(SharedState& state, const std::string& job_id, EventFilter filter)
      : JobReader(state, job_id), state_(state), filter_(filter) {}

  Next Read() override {
    if (result_) return ReadResult();
    const std::string& job_id = watch().job_id();
    const WatchHub::Snapshot snapshot = watch().GetSnapshot();
    const records::Claim* claim = snapshot.erased ? nullptr : FindClaim(*snapshot.run, job_id);
    if (claim == nullptr) return {.end = NoSuchJob(job_id)};
    const v1::JobState state = StateOf(*snapshot.run, *claim);
    v1::JobEvent event;
    if (!std::exchange(accepted_, true)) {
      event.mutable_accepted()->set_job_id(job_id);
      event.mutable_accepted()->set_cached(claim->cached());
      event.mutable_accepted()->set_state(state);
    } else if (const absl::Status outcome = OutcomeOf(*snapshot.run, *claim); !outcome.ok()) {
      return {.end = outcome};
    } else if (!is_sending_ &&
               std::exchange(progress_, snapshot.progress_count) < snapshot.progress_count) {
      *event.mutable_progress() = snapshot.progress;
    } else if (const v1::Preview* preview = is_sending_ ? nullptr : NextPreview(snapshot)) {
      *event.mutable_preview() = *preview;
    } else if (state == v1::JOB_STATE_SUCCEEDED) {
      result_ = snapshot.run;
      return ReadResult();
    } else if (filter_.chunks && file_ < CountReadyFiles(*snapshot.run)) {
      if (std::exchange(is_sending_, true)) return ReadChunk(*snapshot.run);
      // No progress may follow a chunk, so this is the last.
      *event.mutable_progress() = snapshot.progress;
      event.mutable_progress()->set_fraction(1);
    } else {
      return {};
    }
    return {std::move(event)};
  }

 private:
  const v1::Preview* NextPreview(const WatchHub::Snapshot& snapshot) {
    while (filter_.previews && preview_ < snapshot.previews.size()) {
      WatchHub::Preview& preview = *snapshot.previews[preview_++];
      if ((preview.bytes_sent += preview.message.data().size()) <= kMaxCopiedBytes)
        return &preview.message;
    }
    return nullptr;
  }

  Next ReadChunk(const records::Run& run) {
    const records::File& file = run.files(file_);
    if (offset_ == 0) checksums_.push_back(file.artifact().sha256());
    // Another attempt has the same bytes, unless another version of the server has run it.
    for (int i = 0; i <= file_; ++i) {
      if (run.files(i).artifact().sha256() != checksums_[i])
        return {.end = absl::UnavailableError("the job was run again, and its files have changed")};
    }
    v1::JobEvent event;
    const uint64_t size = file.artifact().size();
    if (!chunk_reader_) chunk_reader_.emplace(state_);
    const absl::Status status = chunk_reader_->Read(file, offset_, size, *event.mutable_chunk());
    if (!status.ok()) return {.end = status};
    if (offset_ == size) {
      ++file_;
      offset_ = 0;
    }
    return {std::move(event)};
  }

  Next ReadResult() {
    if (filter_.chunks && file_ < result_->files_size()) return ReadChunk(*result_);
    if (std::exchange(finished_, true)) return {.end = absl::OkStatus()};
    v1::JobEvent event;
    if (!event.mutable_finished()->ParseFromString(result_->report()))
      return {.end = absl::DataLossError("the job's stored report is damaged")};
    return {std::move(event)};
  }

  SharedState& state_;
  const EventFilter filter_;
  RunPtr result_;
  std::optional<ChunkReader> chunk_reader_;
  std::vector<std::string> checksums_;  // Of the files that have been begun.
  bool accepted_ = false, finished_ = false;
  bool is_sending_ = false;  // Chunks go out while the job still runs.
  uint64_t progress_ = 0, offset_ = 0;
  size_t preview_ = 0;
  int file_ = 0;
};

class RangeReader : public JobReader<v1::Chunk> {
 public:
  RangeReader(SharedState& state, const std::string& job_id)
      : JobReader(state, job_id), chunk_reader_(state) {}

  absl::Status Seek(const std::string& name, uint64_t offset, uint64_t limit) {
    const WatchHub::Snapshot snapshot = watch().GetSnapshot();
    const records::Claim* claim =
        snapshot.erased ? nullptr : FindClaim(*snapshot.run, watch().job_id());
    if (claim == nullptr) return NoSuchJob(watch().job_id());
    if (const v1::JobState state = StateOf(*snapshot.run, *claim);
        state != v1::JOB_STATE_SUCCEEDED) {
      return Fail(absl::StatusCode::kFailedPrecondition, "NO_RESULT",
                  IsActive(state) ? "the job has not finished; watch it until it has"
                                  : "the job has no files, as it failed or was cancelled");
    }
    for (const records::File& file : snapshot.run->files()) {
      if (file.artifact().name() == name) file_ = file;
    }
    if (!file_.has_artifact()) {
      std::vector<std::string> known;
      for (const records::File& file : snapshot.run->files())
        known.push_back(file.artifact().name());
      return Fail(absl::StatusCode::kNotFound, "ARTIFACT_NOT_FOUND",
                  std::string(UnknownName("name", "file", name, known).message()));
    }
    const uint64_t size = file_.artifact().size();
    if (offset > size) {
      return absl::OutOfRangeError(
          absl::StrCat("offset: ", offset, " is past the end of ", name, ", at ", size));
    }
    offset_ = offset;
    end_ = limit == 0 ? size : offset + std::min(limit, size - offset);
    return absl::OkStatus();
  }

  Next Read() override {
    if (offset_ == end_) return {.end = absl::OkStatus()};
    v1::Chunk chunk;
    const absl::Status status = chunk_reader_.Read(file_, offset_, end_, chunk);
    return status.ok() ? Next{std::move(chunk)} : Next{.end = status};
  }

 private:
  ChunkReader chunk_reader_;
  records::File file_;
  uint64_t offset_ = 0, end_ = 0;
};

}  // namespace

std::unique_ptr<Reader<v1::JobEvent>> ReadEvents(SharedState& state, const std::string& job_id,
                                                 EventFilter filter) {
  return std::make_unique<EventReader>(state, job_id, filter);
}

absl::StatusOr<std::unique_ptr<Reader<v1::Chunk>>> ReadArtifact(SharedState& state,
                                                                const std::string& job_id,
                                                                const std::string& name,
                                                                uint64_t offset, uint64_t limit) {
  auto reader = std::make_unique<RangeReader>(state, job_id);
  LITHOGEN_RETURN_IF_ERROR(reader->Seek(name, offset, limit));
  return reader;
}

}  // namespace lithogen::server
