#pragma once

#include <grpcpp/support/sync_stream.h>

#include <map>
#include <optional>

#include "lithogen/client.h"

namespace lithogen::client {

// Follows one job over as many connections as it takes, and gives its listener one unbroken stream.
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
  // Passes on what the listener has not had yet.
  void Tell(const v1::JobEvent& event, Call& call);
  v1::JobOptions& job_options();

  Client& client_;
  const Listener listener_;
  std::unique_ptr<Message> request_;  // Null when only watching.
  v1::WatchJobRequest watch_;         // Without an id until the job is accepted.
  std::optional<v1::Report> report_;
  absl::Status heard_;
  bool accepted_ = false, headway_ = false, made_afresh_ = false;
  double fraction_ = 0;
  std::set<std::string> previews_;            // Their checksums.
  std::map<std::string, uint64_t> received_;  // Bytes, by file.
};

}  // namespace lithogen::client
