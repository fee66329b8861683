#include "server/rpc/call_manager.h"

#include "core/schema/failure.h"

namespace lithogen::server {
namespace {

// Clients refuse trailers over 8 KiB, and the message is in them up to three times.
constexpr size_t kMaxMessageBytes = 1200;

}  // namespace

CallManager::CallManager(Node& node, const Keyring& keys, Limits limits)
    : node_(node), keys_(keys), limits_(limits), stall_watcher_(absl::Milliseconds(500), [this] {
        for (const auto& stream : Streams())
          stream->CancelIfStalled(absl::Now() - limits_.stall_timeout);
      }) {
  node_.state().metrics.Record(Metric::kStreams, 0);
}

absl::StatusOr<Tenant> CallManager::Authenticate(const grpc::CallbackServerContext& call,
                                                 std::string_view method) const {
  const auto header = call.client_metadata().find("authorization");
  absl::StatusOr<Tenant> tenant =
      keys_.Authenticate(header == call.client_metadata().end()
                             ? ""
                             : std::string(header->second.begin(), header->second.end()));
  if (tenant.ok() && tenant->tiles_only && method != "ReadTile")
    return Fail(absl::StatusCode::kPermissionDenied, "KEY_TILES_ONLY",
                "this API key only reads tiles; use another of the tenant's keys");
  return tenant;
}

grpc::Status CallManager::FinishCall(const char* method, const absl::Status& status) {
  node_.state().metrics.Record(
      Metric::kRequests, 1,
      {{"method", method}, {"code", absl::StatusCodeToString(status.code())}});
  if (status.ok()) return grpc::Status::OK;
  std::string message(status.message());
  if (message.size() > kMaxMessageBytes) message = message.substr(0, kMaxMessageBytes) + "...";
  return {static_cast<grpc::StatusCode>(status.code()), message,
          EncodeDetails(Fail(status.code(), ReasonOf(status), message, RetryDelayOf(status)))};
}

absl::Status CallManager::AddStream(const Tenant& tenant,
                                    const std::shared_ptr<OpenStream>& stream) {
  const absl::MutexLock lock(&mutex_);
  if (aborted_) return ShuttingDown();
  if (streams_of_tenant_[tenant.Bulkhead()] >= limits_.streams) {
    return Fail(absl::StatusCode::kResourceExhausted, "TOO_MANY_STREAMS",
                absl::StrCat("a tenant may have ", limits_.streams,
                             " streams open; close some, or set job.detach and ask later"),
                absl::Seconds(2));
  }
  streams_[stream.get()] = {tenant.Bulkhead(), stream};
  ++streams_of_tenant_[tenant.Bulkhead()];
  node_.state().metrics.Record(Metric::kStreams, static_cast<double>(streams_.size()));
  return absl::OkStatus();
}

void CallManager::RemoveStream(const OpenStream* stream) {
  const absl::MutexLock lock(&mutex_);
  if (const auto entry = streams_.extract(stream)) --streams_of_tenant_[entry.mapped().first];
  node_.state().metrics.Record(Metric::kStreams, static_cast<double>(streams_.size()));
}

std::vector<std::shared_ptr<OpenStream>> CallManager::Streams() const {
  const absl::MutexLock lock(&mutex_);
  std::vector<std::shared_ptr<OpenStream>> streams;
  for (const auto& [address, entry] : streams_) streams.push_back(entry.second);
  return streams;
}

void CallManager::AbortStreams() {
  {
    const absl::MutexLock lock(&mutex_);
    aborted_ = true;
  }
  for (const auto& stream : Streams()) stream->Abort(ShuttingDown());
}

bool CallManager::AnyBusy() const {
  return std::ranges::any_of(Streams(), [](const auto& stream) { return stream->busy(); });
}

}  // namespace lithogen::server
