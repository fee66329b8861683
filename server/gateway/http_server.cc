#include "server/gateway/http_server.h"

#include "server/gateway/http_connection.h"
// clang-format off
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
// clang-format on

#include "core/schema/status.h"

namespace lithogen::server {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using Error = boost::system::error_code;

// Connections allowed beyond the limit, so that probes are still answered when the port is full.
constexpr size_t kReserveSlots = 256;
constexpr const char* kHttpRejection =
    "HTTP/1.1 503 Service Unavailable\r\nconnection: close\r\nretry-after: 1\r\n"
    "content-length: 21\r\n\r\ntoo many connections\n";

absl::Status LoadTls(const Tls& tls, asio::ssl::context& context) {
  SSL_CTX_set_min_proto_version(context.native_handle(), TLS1_2_VERSION);
  context.set_password_callback([](size_t, auto) { return std::string(); });
  Error error;
  context.use_certificate_chain(asio::buffer(tls.certificate), error);
  if (error) return Invalid("--tls-cert: it is not a PEM certificate: ", error.message());
  context.use_private_key(asio::buffer(tls.key), asio::ssl::context::pem, error);
  if (error || SSL_CTX_check_private_key(context.native_handle()) != 1)
    return Invalid("--tls-key: it is not the certificate's key, in PEM and without a password");
  if (tls.client_authority.empty()) return absl::OkStatus();
  context.add_certificate_authority(asio::buffer(tls.client_authority), error);
  if (error || tls.client_authority.find("BEGIN CERTIFICATE") == std::string::npos)
    return Invalid("--tls-client-ca: it is not a PEM certificate");
  context.set_verify_mode(asio::ssl::verify_peer | asio::ssl::verify_fail_if_no_peer_cert);
  // Without this, OpenSSL fails every resumed session that has a client certificate.
  const std::array<unsigned char, 1> session_context = {1};
  SSL_CTX_set_session_id_context(context.native_handle(), session_context.data(), 1);
  return absl::OkStatus();
}

class AsioServer : public HttpServer {
 public:
  AsioServer(const Options& options, Handler handler)
      : options_(options), handler_(std::move(handler)) {}

  ~AsioServer() override {
    listener_.reset();
    asio::post(io_, [this] {
      stopped_ = true;
      timer_.cancel();
      ForEachConnection(&HttpConnection::Close);
    });
  }

  absl::Status Serve(std::unique_ptr<Listener> listener) {
    if (options_.tls.enabled())
      LITHOGEN_RETURN_IF_ERROR(LoadTls(options_.tls, tls_.emplace(asio::ssl::context::tls_server)));
    Tick();
    thread_ = std::jthread([this] { io_.run(); });
    listener_ = std::move(listener);
    listener_->Start(
        [this](int socket, bool over_limit) {
          asio::post(io_, [=, this] { Adopt(socket, over_limit); });
        },
        tls_ ? "" : kHttpRejection, kReserveSlots);
    return absl::OkStatus();
  }

 private:
  void Adopt(int native, bool over_limit) {
    tcp::socket socket(io_);
    Error error;
    socket.assign(tcp::v6(), native, error);  // Only addresses depend on the family.
    if (error) {
      close(native);
      return;
    }
    const auto connection = std::make_shared<HttpConnection>(
        std::move(socket), tls_ ? &*tls_ : nullptr, options_, handler_, over_limit);
    connections_.push_back(connection);
    connection->Start();
  }

  void ForEachConnection(void (HttpConnection::*act)()) {
    std::erase_if(connections_, [](const auto& connection) { return connection.expired(); });
    for (const auto& connection : connections_) {
      if (const auto alive = connection.lock()) ((*alive).*act)();
    }
  }

  void Tick() {
    if (stopped_) return;
    ForEachConnection(&HttpConnection::Tick);
    timer_.expires_after(std::chrono::seconds(1));
    timer_.async_wait([this](Error) { Tick(); });
  }

  const Options options_;
  const Handler handler_;
  std::optional<asio::ssl::context> tls_;
  asio::io_context io_;
  asio::steady_timer timer_{io_};
  std::vector<std::weak_ptr<HttpConnection>> connections_;
  bool stopped_ = false;
  std::unique_ptr<Listener> listener_;
  std::jthread thread_;
};

}  // namespace

absl::Status HttpServer::CheckTls(const Tls& tls) {
  if (!tls.enabled()) return absl::OkStatus();
  asio::ssl::context trial(asio::ssl::context::tls_server);
  return LoadTls(tls, trial);
}

absl::StatusOr<std::unique_ptr<HttpServer>> HttpServer::Start(std::unique_ptr<Listener> listener,
                                                              const Options& options,
                                                              Handler handler) {
  auto server = std::make_unique<AsioServer>(options, std::move(handler));
  LITHOGEN_RETURN_IF_ERROR(server->Serve(std::move(listener)));
  return server;
}

}  // namespace lithogen::server
