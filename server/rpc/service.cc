#include "server/rpc/service.h"

#include <absl/strings/str_cat.h>
#include <grpcpp/grpcpp.h>

#include "server/rpc/handlers.h"

namespace lithogen::server {
namespace {

// Keepalive: a peer that vanishes silently is detected after an idle time and an unanswered ping.
constexpr int kIdleMilliseconds = 30'000, kPingMilliseconds = 30'000;
constexpr int kMinClientPingMilliseconds = 1'000;
constexpr int kHandshakeMilliseconds = 10'000, kUnusedConnectionMilliseconds = 300'000;
constexpr int kMaxCallsPerConnection = 1024;
constexpr std::chrono::seconds kShutdownGrace(1);  // Time to send the final statuses.

// The reply to a connection over the limit, as HTTP/2 frames: an empty SETTINGS, then a GOAWAY with
// ENHANCE_YOUR_CALM and the reason.
std::string Http2Rejection() {
  using namespace std::string_literals;
  const std::string reason = "too many connections";
  const std::string length(1, static_cast<char>(8 + reason.size()));
  return absl::StrCat("\0\0\0\4\0\0\0\0\0"s, "\0\0"s, length, "\7\0\0\0\0\0\0\0\0\0\0\0\0\13"s,
                      reason);
}

std::shared_ptr<grpc::ServerCredentials> Credentials(const Tls& tls) {
  if (!tls.enabled()) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions options(
      tls.client_authority.empty() ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
                                   : GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
  options.pem_root_certs = tls.client_authority;
  options.pem_key_cert_pairs.push_back({tls.key, tls.certificate});
  return grpc::SslServerCredentials(options);
}

class GrpcService : public Service {
 public:
  GrpcService(Node& node, const Keyring& keys, const Options& options)
      : calls_(node, keys, {options.max_streams, options.stall_timeout}),
        handlers_(MakeHandlers(calls_)) {}

  ~GrpcService() override {
    listener_.reset();
    health_watcher_.reset();
    // Shutdown waits for every call, so the streams must end first.
    calls_.AbortStreams();
    if (server_) server_->Shutdown(std::chrono::system_clock::now() + kShutdownGrace);
  }

  absl::Status Serve(std::unique_ptr<Listener> listener, const Tls& tls) {
    grpc::EnableDefaultHealthCheckService(listener != nullptr);
    grpc::ServerBuilder builder;
    for (const auto& [name, handler] : handlers_) builder.RegisterService(handler.get());
    if (listener) {
      acceptor_ = builder.experimental().AddExternalConnectionAcceptor(
          grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD,
          Credentials(tls));
    }
    builder.SetMaxReceiveMessageSize(kMaxRequestBytes);
    builder.AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS, kMaxCallsPerConnection);
    builder.AddChannelArgument(GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS, kHandshakeMilliseconds);
    if (listener)
      builder.AddChannelArgument(GRPC_ARG_MAX_CONNECTION_IDLE_MS, kUnusedConnectionMilliseconds);
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, kIdleMilliseconds);
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, kPingMilliseconds);
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
    builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                               kMinClientPingMilliseconds);
    server_ = builder.BuildAndStart();
    if (!server_) return absl::UnavailableError("gRPC cannot start; the log above says why");
    if (!listener) return absl::OkStatus();
    SetHealth(true);
    health_watcher_.emplace(absl::Milliseconds(50), [this] { SetHealth(calls_.node().ready()); });
    listener_ = std::move(listener);
    listener_->Start(
        [this, listening = listener_->socket()](int socket, bool) {
          grpc::experimental::ExternalConnectionAcceptor::NewConnectionParameters connection;
          connection.listener_fd = listening;  // Newer versions of gRPC require this.
          connection.fd = socket;
          acceptor_->HandleNewConnection(&connection);
        },
        tls.enabled() ? "" : Http2Rejection());
    return absl::OkStatus();
  }

  std::shared_ptr<grpc::Channel> InProcessChannel() override {
    return server_->InProcessChannel({});
  }
  bool sending() const override { return calls_.AnyBusy(); }
  void AbortStreams() override { calls_.AbortStreams(); }

 private:
  void SetHealth(bool serving) {
    if (std::exchange(serving_, serving) == serving) return;
    auto& health = *server_->GetHealthCheckService();
    health.SetServingStatus("", serving);
    for (const auto& [name, handler] : handlers_) health.SetServingStatus(name, serving);
  }

  CallManager calls_;
  const std::map<std::string, std::unique_ptr<grpc::Service>> handlers_;
  std::unique_ptr<grpc::experimental::ExternalConnectionAcceptor> acceptor_;
  std::unique_ptr<grpc::Server> server_;
  std::unique_ptr<Listener> listener_;
  bool serving_ = false;
  std::optional<Ticker> health_watcher_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Service>> Service::Start(Node& node, const Keyring& keys,
                                                        std::unique_ptr<Listener> listener,
                                                        const Options& options) {
  auto service = std::make_unique<GrpcService>(node, keys, options);
  LITHOGEN_RETURN_IF_ERROR(service->Serve(std::move(listener), options.tls));
  return service;
}

}  // namespace lithogen::server
