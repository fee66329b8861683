#include "client/cpp/follower.h"

#include "client/cpp/call.h"
#include "core/schema/checksum.h"
#include "core/schema/ids.h"
#include "core/schema/names.h"
#include "lithogen/v1/generator.grpc.pb.h"
#include "lithogen/v1/job_service.grpc.pb.h"

namespace lithogen::client {
namespace {

using google::protobuf::Message;
using Stub = v1::GeneratorService::Stub;
using Reader = std::unique_ptr<grpc::ClientReader<v1::JobEvent>>;

struct Rpc {
  std::string phenomenon;
  const Message* prototype;
  std::function<Reader(Stub&, grpc::ClientContext&, const Message&)> start;
};

template <typename Request>
Rpc MakeRpc(const char* phenomenon, Reader (Stub::*method)(grpc::ClientContext*, const Request&)) {
  return {phenomenon, &Request::default_instance(),
          [method](Stub& stub, grpc::ClientContext& context, const Message& request) {
            return (stub.*method)(&context, dynamic_cast<const Request&>(request));
          }};
}

const std::vector<Rpc>& Rpcs() {
  static const std::vector<Rpc> all = {
      MakeRpc("columns", &Stub::GenerateColumns),
      MakeRpc("hoodoos", &Stub::GenerateHoodoos),
      MakeRpc("speleothems", &Stub::GenerateSpeleothems),
      MakeRpc("fan", &Stub::GenerateFan),
      MakeRpc("cracks", &Stub::GenerateCracks),
      MakeRpc("world", &Stub::GenerateWorld),
  };
  return all;
}

const Rpc* RpcOf(const Message& request) {
  const auto rpc = std::ranges::find(Rpcs(), request.GetDescriptor(),
                                     [](const Rpc& r) { return r.prototype->GetDescriptor(); });
  return rpc != Rpcs().end() ? &*rpc : nullptr;
}

}  // namespace

v1::JobOptions& Client::Follower::job_options() {
  return dynamic_cast<v1::JobOptions&>(*request_->GetReflection()->MutableMessage(
      request_.get(), request_->GetDescriptor()->FindFieldByName("job")));
}

absl::StatusOr<v1::Report> Client::Follower::Generate(const Message& request) {
  if (RpcOf(request) == nullptr) return Invalid(request.GetTypeName(), " is not a request");
  request_.reset(request.New());
  request_->CopyFrom(request);
  v1::JobOptions& options = job_options();
  if (options.request_id().empty()) options.set_request_id(RandomId(32));
  watch_.set_skip_previews(options.skip_previews());
  watch_.set_skip_chunks(options.skip_chunks());
  absl::StatusOr<v1::Report> report = Follow();
  if (!report.ok() && !watch_.job_id().empty() && !options.detach()) {
    // Cancel the job explicitly. Otherwise the server would wait a while for this client to
    // reconnect.
    Call call(client_, /*cancellable=*/false);
    call.set_deadline(std::chrono::system_clock::now() + std::chrono::seconds(2));
    v1::CancelJobRequest cancel;
    cancel.set_job_id(watch_.job_id());
    v1::Job ignored;
    v1::JobService::Stub(client_.channel_).CancelJob(&call, cancel, &ignored);
  }
  return report;
}

absl::StatusOr<v1::Report> Client::Follower::Watch(const v1::WatchJobRequest& request) {
  watch_ = request;
  return Follow();
}

absl::StatusOr<v1::Report> Client::Follower::Follow() {
  const absl::Status status = client_.Persist([&](bool& made_progress) {
    absl::Status outcome = Attempt();
    made_progress = std::exchange(made_progress_, false);
    const std::string reason = ReasonOf(outcome);
    if (!listener_status_.ok()) return absl::OkStatus();
    // The same request gives the same bytes, so a new job can resume the download where a lost job
    // stopped.
    if (request_ && (reason == "ABANDONED" ||
                     (reason == "ARTIFACT_LOST" && !std::exchange(regenerated_, true)))) {
      if (reason == "ARTIFACT_LOST") {
        job_options().set_request_id(RandomId(32));
        job_options().set_skip_cache(true);
      }
      watch_.clear_job_id();
      return absl::UnavailableError(outcome.message());
    }
    return outcome;
  });
  LITHOGEN_RETURN_IF_ERROR(listener_status_);
  LITHOGEN_RETURN_IF_ERROR(status);
  v1::JobEvent event;
  *event.mutable_finished() = *report_;
  if (listener_) LITHOGEN_RETURN_IF_ERROR(listener_(event));
  return *report_;
}

absl::Status Client::Follower::Attempt() {
  const bool resuming = !received_.empty();
  report_.reset();
  Call call(client_);
  Stub generator(client_.channel_);
  v1::JobService::Stub jobs(client_.channel_);
  v1::WatchJobRequest watch = watch_;
  if (resuming) {
    watch.set_skip_chunks(true);
    if (request_) job_options().set_skip_chunks(true);
  }
  const Reader reader = request_ && watch_.job_id().empty()
                            ? RpcOf(*request_)->start(generator, call, *request_)
                            : jobs.WatchJob(&call, watch);
  LITHOGEN_RETURN_IF_ERROR(ReadEvents(call, *reader));
  if (!report_) return absl::DataLossError("the stream ended without a report");
  return resuming ? ReadRestOfFiles() : absl::OkStatus();
}

absl::Status Client::Follower::ReadEvents(Call& call, grpc::ClientReader<v1::JobEvent>& reader) {
  for (v1::JobEvent event; reader.Read(&event);) {
    client_.answered_ = true;
    if (event.has_accepted()) watch_.set_job_id(event.accepted().job_id());
    if (event.has_finished()) {
      report_ = event.finished();
    } else {
      Deliver(event, call);
    }
  }
  return call.ConvertStatus(reader.Finish());
}

absl::Status Client::Follower::ReadRestOfFiles() {
  LITHOGEN_ASSIGN_OR_RETURN(const v1::Job job, client_.GetJob(watch_.job_id()));
  for (const v1::Artifact& file : job.artifacts()) {
    v1::ReadArtifactRequest request;
    request.set_job_id(job.job_id());
    request.set_name(file.name());
    request.set_offset(received_[file.name()]);
    if (request.offset() >= file.size()) continue;
    Call call(client_);
    v1::JobService::Stub jobs(client_.channel_);
    const auto reader = jobs.ReadArtifact(&call, request);
    for (v1::JobEvent event; reader->Read(event.mutable_chunk());) Deliver(event, call);
    LITHOGEN_RETURN_IF_ERROR(call.ConvertStatus(reader->Finish()));
  }
  return absl::OkStatus();
}

void Client::Follower::Deliver(const v1::JobEvent& event, Call& call) {
  // Any sign that the job is queued or running counts as progress, and restarts the retry deadline.
  made_progress_ = made_progress_ || event.has_chunk() || event.has_progress() ||
                   (event.has_accepted() && event.accepted().state() != v1::JOB_STATE_SUCCEEDED);
  if (event.has_accepted() && std::exchange(accepted_, true)) return;
  if (event.has_progress() && (event.progress().fraction() < fraction_ || !received_.empty()))
    return;
  if (event.has_preview() &&
      (!received_.empty() || !previews_.insert(Sha256(event.preview().data())).second))
    return;
  if (event.has_progress()) fraction_ = event.progress().fraction();
  if (event.has_chunk()) received_[event.chunk().name()] += event.chunk().data().size();
  if (listener_status_.ok() && listener_) listener_status_ = listener_(event);
  if (!listener_status_.ok()) call.TryCancel();
}

absl::StatusOr<std::unique_ptr<Message>> NewRequest(const std::string& phenomenon) {
  std::vector<std::string> known;
  for (const Rpc& rpc : Rpcs()) {
    if (rpc.phenomenon == phenomenon) return std::unique_ptr<Message>(rpc.prototype->New());
    known.push_back(rpc.phenomenon);
  }
  return UnknownName("", "phenomenon", phenomenon, known);
}

}  // namespace lithogen::client
