#include "server/gateway/grpc_web.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <absl/time/clock.h>

#include "core/schema/failure.h"
#include "core/schema/names.h"
#include "server/gateway/wire.h"

namespace lithogen::server {
namespace {

// A longer timeout is treated as none, because it could overflow a system_clock.
constexpr absl::Duration kMaxTimeout = absl::Hours(24 * 365);

absl::StatusOr<ProxyCall> ReadCall(const HttpRequest& request, bool text) {
  const absl::StatusOr<std::string> message = DecodeRequestFrame(request.body, text);
  LITHOGEN_RETURN_IF_ERROR(message.status());
  const absl::StatusOr<absl::Duration> timeout = ParseTimeout(request.Header("grpc-timeout"));
  LITHOGEN_RETURN_IF_ERROR(timeout.status());
  ProxyCall call = {request.path, *message, nullptr, nullptr};
  if (*timeout < kMaxTimeout) call.deadline = absl::Now() + *timeout;
  return call;
}

}  // namespace

void ServeGrpcWeb(const std::shared_ptr<grpc::Channel>& channel,
                  const std::shared_ptr<Exchange>& exchange) {
  const HttpRequest& request = exchange->request;
  std::string type = absl::AsciiStrToLower(request.Header("content-type"));
  type = type.substr(0, type.find_first_of("; "));
  if (type.ends_with("+proto")) type.resize(type.find('+'));
  const bool text = type == "application/grpc-web-text";
  if (!text && type != "application/grpc-web")
    return exchange->Reply(415, "send application/grpc-web+proto or application/grpc-web-text\n");

  exchange->reply_headers["content-type"] = type + "+proto";
  exchange->reply_headers["cache-control"] = "no-store";
  // Otherwise nginx would buffer the progress events.
  exchange->reply_headers["x-accel-buffering"] = "no";
  exchange->Begin(200, std::nullopt);
  const auto end = [exchange, text](const ProxyCall::Status& status) {
    exchange->Send(EncodeTrailerFrame(status.code, status.message, status.details, text), nullptr);
    exchange->End();
  };
  const auto* method = google::protobuf::DescriptorPool::generated_pool()->FindMethodByName(
      absl::StrReplaceAll(request.path.substr(1), {{"/", "."}}));
  absl::StatusOr<ProxyCall> call = ReadCall(request, text);
  if (method == nullptr || method->client_streaming())
    call = absl::UnimplementedError("gRPC-Web has no method " + Quoted(request.path));
  if (!call.ok()) {
    return end({call.status().raw_code(), std::string(call.status().message()),
                EncodeDetails(call.status())});
  }
  if (method->output_type() == v1::JobEvent::descriptor()) {
    // An empty event acts as a keepalive, so that proxies do not close an idle stream.
    exchange->on_idle = [idle = exchange.get(), text] {
      idle->Send(EncodeMessageFrame("", text), nullptr);
    };
  }
  call->on_message = [exchange, text](const std::string& message, std::function<void()> more) {
    exchange->Send(EncodeMessageFrame(message, text), std::move(more));
  };
  call->on_end = end;
  StartProxyCall(channel, exchange, *std::move(call));
}

}  // namespace lithogen::server
