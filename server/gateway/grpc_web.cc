#include "server/gateway/grpc_web.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <absl/time/clock.h>

#include "core/schema/failure.h"
#include "core/schema/names.h"
#include "server/gateway/wire.h"

namespace lithogen::server {
namespace {

// Longer deadlines are as good as none, and would overflow a system_clock.
constexpr absl::Duration kLongestTimeout = absl::Hours(24 * 365);

absl::StatusOr<InnerCall> ReadCall(const HttpRequest& request, bool text) {
  const absl::StatusOr<std::string> message = DecodeRequestFrame(request.body, text);
  LITHOGEN_RETURN_IF_ERROR(message.status());
  const absl::StatusOr<absl::Duration> timeout = ParseTimeout(request.Header("grpc-timeout"));
  LITHOGEN_RETURN_IF_ERROR(timeout.status());
  InnerCall call = {request.path, *message, nullptr, nullptr};
  if (*timeout < kLongestTimeout) call.deadline = absl::Now() + *timeout;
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
  exchange->reply_headers["x-accel-buffering"] = "no";  // Or nginx would hold progress back.
  exchange->Begin(200, std::nullopt);
  const auto end = [exchange, text](const InnerCall::End& status) {
    exchange->Send(EncodeTrailerFrame(status.code, status.message, status.details, text), nullptr);
    exchange->End();
  };
  const auto* method = google::protobuf::DescriptorPool::generated_pool()->FindMethodByName(
      absl::StrReplaceAll(request.path.substr(1), {{"/", "."}}));
  absl::StatusOr<InnerCall> call = ReadCall(request, text);
  if (method == nullptr || method->client_streaming())
    call = absl::UnimplementedError("gRPC-Web has no method " + Quoted(request.path));
  if (!call.ok()) {
    return end({call.status().raw_code(), std::string(call.status().message()),
                EncodeDetails(call.status())});
  }
  if (method->output_type() == v1::JobEvent::descriptor()) {
    // An event with nothing set keeps proxies from closing a quiet stream.
    exchange->on_quiet = [quiet = exchange.get(), text] {
      quiet->Send(EncodeMessageFrame("", text), nullptr);
    };
  }
  call->on_message = [exchange, text](const std::string& message, std::function<void()> more) {
    exchange->Send(EncodeMessageFrame(message, text), std::move(more));
  };
  call->on_end = end;
  StartCall(channel, exchange, *std::move(call));
}

}  // namespace lithogen::server
