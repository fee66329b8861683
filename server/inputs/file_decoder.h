#pragma once

#include <mutex>

#include "server/jobs/scheduler.h"

namespace lithogen::server {

// Serves DecodeFile. It runs one decoder at a time, so that their memory is bounded. Thread-safe.
class FileDecoder {
 public:
  FileDecoder(SharedState& state, Scheduler& scheduler, const Settings& settings)
      : state_(state), scheduler_(scheduler), settings_(settings) {}

  absl::StatusOr<v1::DecodeFileResponse> Decode(const Tenant& tenant,
                                                const v1::DecodeFileRequest& request,
                                                const std::function<bool()>& is_cancelled);

 private:
  absl::StatusOr<v1::Input> Read(const std::string& tenant, const v1::DecodeFileRequest& request,
                                 const std::function<bool()>& is_cancelled);

  SharedState& state_;
  Scheduler& scheduler_;
  const Settings& settings_;
  std::timed_mutex running_;
};

}  // namespace lithogen::server
