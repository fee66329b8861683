#include "server/jobs/readers.h"

#include "core/schema/failure.h"
#include "core/schema/names.h"

namespace lithogen::server {
namespace {

// One preview goes to as many watchers as this allows, and the rest miss it.
constexpr size_t kMostCopiedBytes = 64 << 20;

// One stream's sending of files. Each holds a chunk in memory, so chunks shrink when there are
// many.
class Download {
 public:
  explicit Download(SharedState& state) : state_(state) { ++state_.downloads; }
  Download(const Download&) = delete;
  ~Download() { --state_.downloads; }

  // Reads the next chunk of the bytes from `offset` to `end`, and moves `offset` past it.
  absl::Status Read(const records::File& file, uint64_t& offset, uint64_t end, v1::Chunk& chunk) {
    constexpr uint64_t kBytesForAll = 64 << 20, kLeastBytes = 16 << 10;
    chunk.set_name(file.artifact().name());
    chunk.set_offset(offset);
    if (offset == end) return absl::OkStatus();
    LITHOGEN_ASSIGN_OR_RETURN(std::string data, state_.artifacts.Read(file, offset));
    const uint64_t most =
        std::min(end - offset, std::max(kBytesForAll / state_.downloads, kLeastBytes));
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
  JobReader(SharedState& state, const std::string& job_id) : watch_(state.board, job_id) {}

  void OnChange(std::function<void()> wake) override { watch_.OnChange(std::move(wake)); }

 protected:
  Board::Watch& watch() { return watch_; }

 private:
  Board::Watch watch_;
};

class EventReader : public JobReader<v1::JobEvent> {
 public:
  EventReader(SharedState& state, const std::string& job_id, EventChoice choice)
      : JobReader(state, job_id), state_(state), choice_(choice) {}

  Next Read() override {
    if (result_) return ReadResult();
    const std::string& job_id = watch().job_id();
    const Board::News news = watch().Look();
    const records::Claim* claim = news.erased ? nullptr : FindClaim(*news.run, job_id);
    if (claim == nullptr) return {.end = NoSuchJob(job_id)};
    const v1::JobState state = StateOf(*news.run, *claim);
    v1::JobEvent event;
    if (!std::exchange(accepted_, true)) {
      event.mutable_accepted()->set_job_id(job_id);
      event.mutable_accepted()->set_cached(claim->cached());
      event.mutable_accepted()->set_state(state);
    } else if (const absl::Status outcome = OutcomeOf(*news.run, *claim); !outcome.ok()) {
      return {.end = outcome};
    } else if (std::exchange(progress_, news.progress_count) < news.progress_count) {
      *event.mutable_progress() = news.progress;
    } else if (const v1::Preview* preview = NextPreview(news)) {
      *event.mutable_preview() = *preview;
    } else if (state == v1::JOB_STATE_SUCCEEDED) {
      result_ = news.run;
      return ReadResult();
    } else {
      return {};
    }
    return {std::move(event)};
  }

 private:
  const v1::Preview* NextPreview(const Board::News& news) {
    while (choice_.previews && preview_ < news.previews.size()) {
      Board::Preview& preview = *news.previews[preview_++];
      if ((preview.bytes_sent += preview.message.data().size()) <= kMostCopiedBytes)
        return &preview.message;
    }
    return nullptr;
  }

  Next ReadResult() {
    v1::JobEvent event;
    if (choice_.chunks && file_ < result_->files_size()) {
      const records::File& file = result_->files(file_);
      const uint64_t size = file.artifact().size();
      if (!download_) download_.emplace(state_);
      const absl::Status status = download_->Read(file, offset_, size, *event.mutable_chunk());
      if (!status.ok()) return {.end = status};
      if (offset_ == size) {
        ++file_;
        offset_ = 0;
      }
    } else if (std::exchange(finished_, true)) {
      return {.end = absl::OkStatus()};
    } else if (!event.mutable_finished()->ParseFromString(result_->report())) {
      return {.end = absl::DataLossError("the job's stored report is damaged")};
    }
    return {std::move(event)};
  }

  SharedState& state_;
  const EventChoice choice_;
  RunPtr result_;
  std::optional<Download> download_;
  bool accepted_ = false, finished_ = false;
  uint64_t progress_ = 0, offset_ = 0;
  size_t preview_ = 0;
  int file_ = 0;
};

class RangeReader : public JobReader<v1::Chunk> {
 public:
  RangeReader(SharedState& state, const std::string& job_id)
      : JobReader(state, job_id), download_(state) {}

  absl::Status Seek(const std::string& name, uint64_t offset, uint64_t limit) {
    const Board::News news = watch().Look();
    const records::Claim* claim = news.erased ? nullptr : FindClaim(*news.run, watch().job_id());
    if (claim == nullptr) return NoSuchJob(watch().job_id());
    if (const v1::JobState state = StateOf(*news.run, *claim); state != v1::JOB_STATE_SUCCEEDED) {
      return Fail(absl::StatusCode::kFailedPrecondition, "NO_RESULT",
                  IsActive(state) ? "the job has not finished; watch it until it has"
                                  : "the job has no files, as it failed or was cancelled");
    }
    for (const records::File& file : news.run->files()) {
      if (file.artifact().name() == name) file_ = file;
    }
    if (!file_.has_artifact()) {
      std::vector<std::string> known;
      for (const records::File& file : news.run->files()) known.push_back(file.artifact().name());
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
    const absl::Status status = download_.Read(file_, offset_, end_, chunk);
    return status.ok() ? Next{std::move(chunk)} : Next{.end = status};
  }

 private:
  Download download_;
  records::File file_;
  uint64_t offset_ = 0, end_ = 0;
};

}  // namespace

std::unique_ptr<Reader<v1::JobEvent>> ReadEvents(SharedState& state, const std::string& job_id,
                                                 EventChoice choice) {
  return std::make_unique<EventReader>(state, job_id, choice);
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
