#include "server/gateway/proxy_call.h"

#include <absl/status/status.h>
#include <absl/strings/ascii.h>
#include <grpcpp/channel.h>
#include <grpcpp/generic/generic_stub.h>

#include "core/schema/failure.h"

namespace lithogen::server {
namespace {

// Drives one ProxyCall. It deletes itself in its last task on the HTTP server's thread.
class ProxyReactor : public grpc::ClientBidiReactor<grpc::ByteBuffer, grpc::ByteBuffer> {
 public:
  ProxyReactor(std::shared_ptr<Exchange> exchange, ProxyCall call)
      : exchange_(std::move(exchange)), call_(std::move(call)) {}

  void Start(const std::shared_ptr<grpc::Channel>& channel) {
    if (std::string key = exchange_->request.Header("authorization"); !key.empty()) {
      // gRPC aborts on metadata that is not printable.
      std::ranges::replace_if(key, std::not_fn(absl::ascii_isprint), '?');
      context_.AddMetadata("authorization", key);
    }
    if (call_.deadline != absl::InfiniteFuture())
      context_.set_deadline(absl::ToChronoTime(call_.deadline));
    exchange_->on_disconnect = [this] { context_.TryCancel(); };
    const grpc::Slice bytes(call_.request);
    request_ = grpc::ByteBuffer(&bytes, 1);
    grpc::GenericStub(channel).PrepareBidiStreamingCall(&context_, call_.method, {}, this);
    StartWriteLast(&request_, {});
    AddHold();  // The hold is needed because reads are started outside gRPC's reactions.
    StartRead(&reply_);
    ClientBidiReactor::StartCall();
  }

  void OnReadDone(bool ok) override {
    if (!ok) return RemoveHold();
    exchange_->Post([this] {
      std::vector<grpc::Slice> slices;
      std::string message;
      message.reserve(reply_.Length());
      if (reply_.Dump(&slices).ok()) {
        for (const grpc::Slice& slice : slices)
          message.append(reinterpret_cast<const char*>(slice.begin()), slice.size());
      }
      reply_.Clear();
      call_.on_message(std::move(message), [this] { StartRead(&reply_); });
    });
  }

  void OnDone(const grpc::Status& status) override {
    exchange_->Post([this, status] {
      exchange_->on_disconnect = nullptr;
      call_.on_end({status.error_code(), status.error_message(), status.error_details()});
      delete this;
    });
  }

 private:
  const std::shared_ptr<Exchange> exchange_;
  const ProxyCall call_;
  grpc::ClientContext context_;
  grpc::ByteBuffer request_, reply_;
};

}  // namespace

void ReplyWithError(Exchange& exchange, const ProxyCall::Status& end) {
  static const std::map<absl::StatusCode, int> statuses = {
      {absl::StatusCode::kUnauthenticated, 401},   {absl::StatusCode::kPermissionDenied, 403},
      {absl::StatusCode::kNotFound, 404},          {absl::StatusCode::kFailedPrecondition, 409},
      {absl::StatusCode::kResourceExhausted, 429}, {absl::StatusCode::kUnavailable, 503}};
  const auto status = statuses.find(static_cast<absl::StatusCode>(end.code));
  for (const char* header : {"content-type", "content-range", "etag"})
    exchange.reply_headers.erase(header);
  exchange.reply_headers["cache-control"] = "no-store";  // A CDN would keep a 404.
  if (const auto delay = RetryDelayOf(DecodeDetails(end.code, end.message, end.details)))
    exchange.reply_headers["retry-after"] = absl::StrCat(std::ceil(absl::ToDoubleSeconds(*delay)));
  if (status != statuses.end() && status->second == 401)
    exchange.reply_headers["www-authenticate"] = "Bearer";
  exchange.Reply(status != statuses.end() ? status->second : 500, end.message + "\n");
}

void StartProxyCall(const std::shared_ptr<grpc::Channel>& channel,
                    const std::shared_ptr<Exchange>& exchange, ProxyCall call) {
  (new ProxyReactor(exchange, std::move(call)))->Start(channel);
}

}  // namespace lithogen::server
