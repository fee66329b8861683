#pragma once

#include "server/jobs/shared_state.h"

namespace lithogen::server {

// The messages of one stream, made as they are asked for. One thread at a time may use it.
template <typename Message>
class Reader {
 public:
  // A message, the end of the stream, or neither if the caller must wait for a change.
  struct Next {
    std::optional<Message> message = std::nullopt;
    std::optional<absl::Status> end = std::nullopt;
  };

  virtual ~Reader() = default;

  // `wake` is called, on another thread, when there may be more to read.
  virtual void OnChange(std::function<void()> wake) = 0;
  virtual Next Read() = 0;
};

struct EventChoice {
  bool previews = true, chunks = true;
};

std::unique_ptr<Reader<v1::JobEvent>> ReadEvents(SharedState& state, const std::string& job_id,
                                                 EventChoice choice);

// At most `limit` bytes of a file from `offset`, or all the rest for 0.
absl::StatusOr<std::unique_ptr<Reader<v1::Chunk>>> ReadArtifact(SharedState& state,
                                                                const std::string& job_id,
                                                                const std::string& name,
                                                                uint64_t offset, uint64_t limit);

}  // namespace lithogen::server
