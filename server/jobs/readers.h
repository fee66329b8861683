#pragma once

#include "server/jobs/shared_state.h"

namespace lithogen::server {

// Produces the messages of one stream on demand, which gives backpressure: a slow client causes no
// buffering. Not thread-safe.
template <typename Message>
class Reader {
 public:
  // Holds a message, or the stream's final status, or neither if the caller must wait to be woken.
  struct Next {
    std::optional<Message> message = std::nullopt;
    std::optional<absl::Status> end = std::nullopt;
  };

  virtual ~Reader() = default;

  // `wake` is called, on another thread, when there may be more to read.
  virtual void SetWakeCallback(std::function<void()> wake) = 0;
  virtual Next Read() = 0;
};

struct EventFilter {
  bool previews = true, chunks = true;
};

std::unique_ptr<Reader<v1::JobEvent>> ReadEvents(SharedState& state, const std::string& job_id,
                                                 EventFilter filter);

// Reads at most `limit` bytes of a file from `offset`, or the rest of the file if `limit` is 0.
absl::StatusOr<std::unique_ptr<Reader<v1::Chunk>>> ReadArtifact(SharedState& state,
                                                                const std::string& job_id,
                                                                const std::string& name,
                                                                uint64_t offset, uint64_t limit);

}  // namespace lithogen::server
