#pragma once

#include <absl/status/statusor.h>
#include <absl/synchronization/mutex.h>

#include <atomic>
#include <functional>
#include <memory>
#include <set>
#include <string>

#include "lithogen/errors.h"
#include "lithogen/v1/catalog.pb.h"
#include "lithogen/v1/input.pb.h"
#include "lithogen/v1/job_service.pb.h"
#include "lithogen/v1/world_service.pb.h"

namespace grpc {
class Channel;
class ClientContext;
class Status;
}  // namespace grpc

namespace lithogen::client {

struct ClientOptions {
  std::string api_key = {};
  bool tls = false;  // Any of the next three turns it on.
  // The contents of PEM files. Without an authority, the system's are trusted.
  std::string tls_authority = {}, tls_certificate = {}, tls_key = {};
  // How long to keep trying a server that has answered before, and is now away or busy.
  absl::Duration patience = absl::Minutes(1);
};

// Calls a Lithogen server. When a connection breaks, it reconnects and goes on from where it was.
// Thread-safe.
class Client {
 public:
  // Sees each event once, in order. An error from it ends the call and becomes the result.
  using Listener = std::function<absl::Status(const v1::JobEvent&)>;
  using Message = google::protobuf::Message;

  // `address` is HOST:PORT.
  explicit Client(const std::string& address, const ClientOptions& options = {});
  explicit Client(std::shared_ptr<grpc::Channel> channel, ClientOptions options = {});

  absl::StatusOr<v1::ListPhenomenaResponse> ListPhenomena();
  absl::StatusOr<v1::EstimateJobResponse> EstimateJob(const Message& request);

  // Sends an input, unless the server has it. Returns the SHA-256 by which a request names it.
  absl::StatusOr<std::string> Upload(const v1::Input& input);
  absl::StatusOr<v1::ListInputsResponse> ListInputs();
  absl::Status DeleteInput(const std::string& sha256);

  // Runs a Generate...Request to its end. If it is given up, so is the job, unless it is detached.
  absl::StatusOr<v1::Report> Generate(const Message& request, const Listener& listener);
  // The same, and writes the files into `folder`. They get their names only once all of them have
  // arrived and match their checksums.
  absl::StatusOr<v1::Report> GenerateInto(const std::string& folder, const Message& request,
                                          const Listener& listener = {});
  // Starts a detached job, and returns its id.
  absl::StatusOr<std::string> Submit(const Message& request);

  absl::StatusOr<v1::Job> GetJob(const std::string& job_id);
  absl::StatusOr<v1::ListJobsResponse> ListJobs(const v1::ListJobsRequest& request = {});
  absl::StatusOr<v1::Job> CancelJob(const std::string& job_id);
  absl::Status DeleteJob(const std::string& job_id);
  // Follows a job to its end.
  absl::StatusOr<v1::Report> WatchJob(const v1::WatchJobRequest& request, const Listener& listener);
  // Waits for a job, and writes its files as GenerateInto does.
  absl::StatusOr<v1::Report> FetchInto(const std::string& folder, const std::string& job_id,
                                       const Listener& listener = {});

  // One file of a world, such as "tileset.json".
  absl::StatusOr<std::string> ReadTile(const std::string& world_id, const std::string& path);
  absl::StatusOr<v1::ListWorldsResponse> ListWorlds();
  absl::Status DeleteWorld(const std::string& world_id);

  // Ends every call of this client, now and later, with CANCELLED.
  void Cancel();

 private:
  class Call;
  class Follower;

  // Repeats `attempt` while its error may pass. `headway` tells whether it got any further.
  absl::Status Persist(const std::function<absl::Status(bool& headway)>& attempt);
  template <typename Stub, typename Request, typename Response>
  absl::StatusOr<Response> Ask(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                                            Response*),
                               const Request& request);

  const std::shared_ptr<grpc::Channel> channel_;
  const ClientOptions options_;
  std::atomic<bool> answered_ = false;
  absl::Mutex mutex_;
  std::set<grpc::ClientContext*> calls_ ABSL_GUARDED_BY(mutex_);
  bool cancelled_ ABSL_GUARDED_BY(mutex_) = false;
};

// An empty request for a phenomenon, such as "columns".
absl::StatusOr<std::unique_ptr<google::protobuf::Message>> NewRequest(
    const std::string& phenomenon);

}  // namespace lithogen::client
