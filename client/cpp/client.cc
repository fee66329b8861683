#include "lithogen/client.h"

#include <absl/strings/ascii.h>
#include <grpcpp/grpcpp.h>

#include "client/cpp/call.h"
#include "client/cpp/download.h"
#include "client/cpp/follower.h"
#include "core/schema/json_reader.h"
#include "lithogen/v1/catalog.grpc.pb.h"
#include "lithogen/v1/input.grpc.pb.h"
#include "lithogen/v1/job_service.grpc.pb.h"
#include "lithogen/v1/world_service.grpc.pb.h"

namespace lithogen::client {
namespace {

using Jobs = v1::JobService::Stub;
using Run = std::function<absl::StatusOr<v1::Report>(const Client::Listener&)>;

std::shared_ptr<grpc::Channel> Connect(const std::string& address, const ClientOptions& options) {
  grpc::ChannelArguments arguments;
  // The backoff is short, so that the client reconnects within the server's grace period for
  // watchers.
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 20'000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  const bool tls =
      options.tls || !options.tls_authority.empty() || !options.tls_certificate.empty();
  return grpc::CreateCustomChannel(
      address,
      tls ? grpc::SslCredentials({options.tls_authority, options.tls_key, options.tls_certificate})
          : grpc::InsecureChannelCredentials(),
      arguments);
}

template <typename Request>
Request RequestForJob(const std::string& job_id) {
  Request request;
  request.set_job_id(job_id);
  return request;
}

absl::StatusOr<v1::Report> Save(const std::string& folder, const Client::Listener& listener,
                                const Run& run) {
  Download download(folder);
  auto report = run([&](const v1::JobEvent& event) {
    if (event.has_accepted()) LITHOGEN_RETURN_IF_ERROR(download.Prepare());
    if (event.has_chunk()) LITHOGEN_RETURN_IF_ERROR(download.Add(event.chunk()));
    return listener ? listener(event) : absl::OkStatus();
  });
  if (report.ok()) LITHOGEN_RETURN_IF_ERROR(download.Commit(*report));
  return report;
}

}  // namespace

Client::Client(const std::string& address, const ClientOptions& options)
    : Client(Connect(address, options), options) {}
Client::Client(std::shared_ptr<grpc::Channel> channel, ClientOptions options)
    : channel_(std::move(channel)), options_(std::move(options)) {}

absl::Status Client::Persist(const std::function<absl::Status(bool&)>& attempt) {
  if (!std::ranges::all_of(options_.api_key, absl::ascii_isgraph))
    return Invalid("the API key has a space, or a character that is not ASCII");
  absl::Time deadline = absl::Now() + options_.patience;
  for (absl::Duration pause = absl::Milliseconds(50);;
       pause = std::min(2 * pause, absl::Seconds(1))) {
    bool made_progress = false;
    absl::Status status = attempt(made_progress);
    const std::optional<absl::Duration> delay = RetryDelayOf(status);
    if (status.ok() || delay) answered_ = true;
    if (made_progress) deadline = absl::Now() + options_.patience;
    // A full disk needs an operator, so that error is reported at once and not retried.
    const bool retryable =
        absl::IsUnavailable(status) ? answered_.load() : delay && ReasonOf(status) != "DISK_FULL";
    if (!retryable || absl::Now() + delay.value_or(pause) > deadline) return status;
    const absl::MutexLock lock(&mutex_);
    if (mutex_.AwaitWithTimeout(absl::Condition(&cancelled_), delay.value_or(pause)))
      return absl::CancelledError();
  }
}

template <typename Stub, typename Request, typename Response>
absl::StatusOr<Response> Client::Ask(grpc::Status (Stub::*method)(grpc::ClientContext*,
                                                                  const Request&, Response*),
                                     const Request& request) {
  Stub stub(channel_);
  Response response;
  LITHOGEN_RETURN_IF_ERROR(Persist([&](bool&) {
    Call call(*this);
    return call.ConvertStatus((stub.*method)(&call, request, &response));
  }));
  return response;
}

absl::StatusOr<v1::ListPhenomenaResponse> Client::ListPhenomena() {
  return Ask(&v1::CatalogService::Stub::ListPhenomena, v1::ListPhenomenaRequest());
}

absl::StatusOr<v1::EstimateJobResponse> Client::EstimateJob(const Message& request) {
  v1::EstimateJobRequest estimate;
  estimate.mutable_request()->PackFrom(request);
  return Ask(&v1::CatalogService::Stub::EstimateJob, estimate);
}

absl::StatusOr<std::string> Client::Upload(const v1::Input& input) {
  constexpr size_t kChunkBytes = 1 << 20;
  constexpr int kMaxRestarts = 3;
  const std::string bytes = input.SerializeAsString();
  v1::UploadInputRequest chunk;
  chunk.set_sha256(Sha256(bytes));
  chunk.set_size(bytes.size());
  for (int restarts = 0; restarts <= kMaxRestarts;) {
    chunk.set_data(bytes.substr(chunk.offset(), kChunkBytes));
    LITHOGEN_ASSIGN_OR_RETURN(const auto response,
                              Ask(&v1::InputService::Stub::UploadInput, chunk));
    if (response.received() >= bytes.size()) return chunk.sha256();
    restarts += static_cast<int>(response.received() <= chunk.offset());
    chunk.set_offset(response.received());
  }
  return absl::ResourceExhaustedError(
      "the server keeps dropping the upload for want of room; try later");
}

absl::StatusOr<v1::ListInputsResponse> Client::ListInputs() {
  return Ask(&v1::InputService::Stub::ListInputs, v1::ListInputsRequest());
}

absl::Status Client::DeleteInput(const std::string& sha256) {
  v1::DeleteInputRequest request;
  request.set_sha256(sha256);
  return Ask(&v1::InputService::Stub::DeleteInput, request).status();
}

absl::StatusOr<v1::Report> Client::Generate(const Message& request, const Listener& listener) {
  return Follower(*this, listener).Generate(request);
}

absl::StatusOr<v1::Report> Client::GenerateInto(const std::string& folder, const Message& request,
                                                const Listener& listener) {
  return Save(folder, listener, [&](const Listener& saver) { return Generate(request, saver); });
}

absl::StatusOr<std::string> Client::Submit(const Message& request) {
  const std::unique_ptr<Message> detached(request.New());
  detached->CopyFrom(request);
  LITHOGEN_RETURN_IF_ERROR(SetField("job.detach", "true", *detached));
  std::string job_id;
  const auto report = Generate(*detached, [&](const v1::JobEvent& event) {
    job_id = event.accepted().job_id();
    return absl::CancelledError();
  });
  if (job_id.empty()) return report.status();
  return job_id;
}

absl::StatusOr<v1::Job> Client::GetJob(const std::string& job_id) {
  return Ask(&Jobs::GetJob, RequestForJob<v1::GetJobRequest>(job_id));
}

absl::StatusOr<v1::ListJobsResponse> Client::ListJobs(const v1::ListJobsRequest& request) {
  return Ask(&Jobs::ListJobs, request);
}

absl::StatusOr<v1::Job> Client::CancelJob(const std::string& job_id) {
  return Ask(&Jobs::CancelJob, RequestForJob<v1::CancelJobRequest>(job_id));
}

absl::Status Client::DeleteJob(const std::string& job_id) {
  return Ask(&Jobs::DeleteJob, RequestForJob<v1::DeleteJobRequest>(job_id)).status();
}

absl::StatusOr<v1::Report> Client::WatchJob(const v1::WatchJobRequest& request,
                                            const Listener& listener) {
  return Follower(*this, listener).Watch(request);
}

absl::StatusOr<v1::Report> Client::FetchInto(const std::string& folder, const std::string& job_id,
                                             const Listener& listener) {
  auto request = RequestForJob<v1::WatchJobRequest>(job_id);
  request.set_skip_previews(true);
  return Save(folder, listener, [&](const Listener& saver) { return WatchJob(request, saver); });
}

absl::StatusOr<std::string> Client::ReadTile(const std::string& world_id, const std::string& path) {
  v1::ReadTileRequest request;
  request.set_world_id(world_id);
  request.set_path(path);
  std::string bytes;
  LITHOGEN_RETURN_IF_ERROR(Persist([&](bool&) {
    Call call(*this);
    v1::WorldService::Stub worlds(channel_);
    const auto reader = worlds.ReadTile(&call, request);
    bytes.clear();
    for (v1::Chunk chunk; reader->Read(&chunk);) bytes += chunk.data();
    return call.ConvertStatus(reader->Finish());
  }));
  return bytes;
}

absl::StatusOr<v1::ListWorldsResponse> Client::ListWorlds() {
  return Ask(&v1::WorldService::Stub::ListWorlds, v1::ListWorldsRequest());
}

absl::Status Client::DeleteWorld(const std::string& world_id) {
  v1::DeleteWorldRequest request;
  request.set_world_id(world_id);
  return Ask(&v1::WorldService::Stub::DeleteWorld, request).status();
}

void Client::Cancel() {
  const absl::MutexLock lock(&mutex_);
  cancelled_ = true;
  for (grpc::ClientContext* call : calls_) call->TryCancel();
}

}  // namespace lithogen::client
