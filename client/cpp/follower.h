#pragma once

#include <grpcpp/support/sync_stream.h>

#include <map>
#include <optional>

#include "lithogen/client.h"

namespace lithogen::client {

// Streams the events of one job, reconnecting and resuming as often as needed, so that the listener
// sees one unbroken stream.
class Client::Follower {
 public:
  Follower(Client& client, Listener listener) : client_(client), listener_(std::move(listener)) {}

  absl::StatusOr<v1::Report> Generate(const Message& request);
  absl::StatusOr<v1::Report> Watch(const v1::WatchJobRequest& request);

 private:
  absl::StatusOr<v1::Report> Follow();
  absl::Status Attempt();
  absl::Status ReadEvents(Call& call, grpc::ClientReader<v1::JobEvent>& reader);
  absl::Status ReadRestOfFiles();
  // Passes an event to the listener, unless it repeats something from before a reconnect.
  void Deliver(const v1::JobEvent& event, Call& call);
  v1::JobOptions& job_options();

  Client& client_;
  const Listener listener_;
  std::unique_ptr<Message> request_;  // Null when only watching.
  v1::WatchJobRequest watch_;         // Has no job id until the job is accepted.
  std::optional<v1::Report> report_;
  absl::Status listener_status_;
  bool accepted_ = false, made_progress_ = false, regenerated_ = false;
  double fraction_ = 0;
  std::set<std::string> previews_;            // Checksums of the previews already delivered.
  std::map<std::string, uint64_t> received_;  // Bytes received, by file name.
};

}  // namespace lithogen::client
