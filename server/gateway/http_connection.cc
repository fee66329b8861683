#include "server/gateway/http_connection.h"

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/strings/str_cat.h>
#include <absl/time/clock.h>

#include <boost/asio/post.hpp>
#include <boost/asio/write.hpp>

namespace lithogen::server {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using Error = boost::system::error_code;

constexpr absl::Duration kHeaderTimeout = absl::Seconds(10), kIdleInterval = absl::Seconds(5);
constexpr absl::Duration kOverLimitTimeout = absl::Seconds(1);
constexpr size_t kMaxHeaderBytes = 16384;

std::string Head(int status, const Headers& headers) {
  const std::string reason(http::obsolete_reason(static_cast<http::status>(status)));
  std::string head = absl::StrCat(
      "HTTP/1.1 ", status, " ", reason,
      "\r\ndate: ", absl::FormatTime("%a, %d %b %Y %H:%M:%S GMT", absl::Now(), absl::UTCTimeZone()),
      "\r\n");
  for (const auto& [name, value] : headers) absl::StrAppend(&head, name, ": ", value, "\r\n");
  return head + "\r\n";
}

// A request target may be an absolute URL. Its host then replaces the Host header (RFC 9112,
// 3.2.2).
void ReadTarget(std::string target, HttpRequest& request) {
  target = target.substr(0, target.find('?'));
  for (const std::string scheme : {"http://", "https://"}) {
    if (!absl::StartsWithIgnoreCase(target, scheme)) continue;
    const size_t path = std::min(target.find('/', scheme.size()), target.size());
    request.headers["host"] = target.substr(scheme.size(), path - scheme.size());
    target = path < target.size() ? target.substr(path) : "/";
  }
  request.path = target;
}

}  // namespace

class HttpConnection::ConnectionExchange : public Exchange {
 public:
  ConnectionExchange(std::shared_ptr<HttpConnection> connection, bool keep_alive, bool can_chunk)
      : connection_(std::move(connection)),
        executor_(asio::prefer(connection_->socket_.get_executor(),
                               asio::execution::outstanding_work.tracked)),
        keep_alive_(keep_alive && can_chunk),
        chunked_(can_chunk) {}

  void Post(std::function<void()> task) override { asio::post(executor_, std::move(task)); }

  void Begin(int status, std::optional<uint64_t> length) override {
    if (on_begin) on_begin(status);
    chunked_ = chunked_ && !length;
    if (chunked_) reply_headers["transfer-encoding"] = "chunked";
    if (length && status != 204 && status != 304)
      reply_headers["content-length"] = absl::StrCat(*length);
    // A caller that is over its quota must not go on holding a connection.
    is_refused_ = status == 429;
    keep_alive_ = keep_alive_ && !is_refused_ && !reply_headers.contains("connection");
    if (!keep_alive_) reply_headers["connection"] = "close";
    connection_->Write({Head(status, reply_headers), nullptr});
  }

  void Send(std::string bytes, std::function<void()> sent) override {
    if (request.method == "HEAD") bytes.clear();
    if (chunked_ && !bytes.empty())
      bytes = absl::StrCat(absl::Hex(bytes.size()), "\r\n", bytes, "\r\n");
    connection_->Write({std::move(bytes), std::move(sent)});
  }

  void End() override {
    on_disconnect = on_idle = nullptr;
    connection_->Write({chunked_ ? "0\r\n\r\n" : "", [connection = connection_, keep = keep_alive_,
                                                      is_refused = is_refused_, held = token] {
                          is_refused ? connection->Close() : connection->EndExchange(keep);
                        }});
  }

  void Abort() override { connection_->Close(); }

 private:
  const std::shared_ptr<HttpConnection> connection_;
  const asio::any_io_executor executor_;  // Keeps the server's thread running.
  bool keep_alive_, chunked_;
  bool is_refused_ = false;
};

HttpConnection::HttpConnection(asio::ip::tcp::socket socket, asio::ssl::context* tls,
                               const HttpServer::Options& options,
                               const HttpServer::Handler& handler, bool over_limit)
    : socket_(std::move(socket)), options_(options), handler_(handler), over_limit_(over_limit) {
  if (tls != nullptr) tls_.emplace(socket_, *tls);
}

void HttpConnection::Start() {
  if (!tls_) return Read();
  tls_->async_handshake(asio::ssl::stream_base::server, [self = shared_from_this()](Error error) {
    error ? self->Close() : self->Read();
  });
}

void HttpConnection::Read() {
  if (reading_ || input_ended_ || (responding_ && input_.size() >= block_.size())) return;
  reading_ = true;
  auto done = [this, self = shared_from_this()](Error error, size_t count) {
    reading_ = false;
    if (error) {
      input_ended_ = true;
      return responding_ ? NotifyDisconnect() : Close();
    }
    if (!closing_) input_.append(block_.data(), count);
    Parse();
  };
  tls_ ? tls_->async_read_some(asio::buffer(block_), done)
       : socket_.async_read_some(asio::buffer(block_), done);
}

void HttpConnection::Parse() {
  while (!responding_ && !closing_ && !input_.empty()) {
    if (!parser_) {
      parser_.emplace();
      parser_->header_limit(kMaxHeaderBytes);
      parser_->body_limit(options_.max_body_bytes);
      sent_continue_ = false;
    }
    Error error;
    input_.erase(0, parser_->put(asio::buffer(input_), error));
    if (error == http::error::need_more && input_.size() <= kMaxHeaderBytes) break;
    if (error == http::error::body_limit) {
      ReplyWithError(413, absl::StrCat("the body is over ", options_.max_body_bytes, " bytes"));
    } else if (error == http::error::header_limit) {
      ReplyWithError(431, absl::StrCat("the header is over ", kMaxHeaderBytes, " bytes"));
    } else if (error) {
      ReplyWithError(400, "this is not HTTP/1.1: " + error.message());
    } else if (parser_->is_done()) {
      Dispatch();
    } else if (parser_->get().count(http::field::expect) > 0 &&
               !std::exchange(sent_continue_, true)) {
      Write({Head(100, {}), nullptr});
    }
  }
  Read();
}

void HttpConnection::ReplyWithError(int status, const std::string& why) {
  closing_ = responding_ = true;
  input_.clear();
  const auto exchange = std::make_shared<ConnectionExchange>(shared_from_this(), false, false);
  exchange->Reply(status, why + "\n");
}

void HttpConnection::Dispatch() {
  auto message = parser_->release();
  parser_.reset();
  const size_t hosts = message.count(http::field::host);
  if (hosts > 1 || (hosts == 0 && message.version() >= 11))
    return ReplyWithError(400, "an HTTP/1.1 request has one Host header");
  const auto exchange = std::make_shared<ConnectionExchange>(
      shared_from_this(), message.keep_alive() && !over_limit_, message.version() >= 11);
  exchange->request = {std::string(message.method_string()), "", {}, std::move(message.body())};
  exchange->over_limit = over_limit_;
  for (const auto& field : message) {
    std::string& value =
        exchange->request.headers[absl::AsciiStrToLower(std::string(field.name_string()))];
    absl::StrAppend(&value, value.empty() ? "" : ", ", std::string(field.value()));
  }
  ReadTarget(std::string(message.target()), exchange->request);
  responding_ = true;
  exchange_ = exchange;
  last_activity_ = absl::Now();
  handler_(exchange);
}

void HttpConnection::Write(Output output) {
  outputs_.push_back(std::move(output));
  if (outputs_.size() == 1) Flush();
}

void HttpConnection::Flush() {
  last_activity_ = absl::Now();
  auto done = [this, self = shared_from_this()](Error error, size_t) {
    if (error) Close();
    const std::function<void()> sent = std::move(outputs_.front().sent);
    outputs_.pop_front();
    if (!outputs_.empty()) Flush();
    if (sent) sent();
  };
  const auto bytes = asio::buffer(outputs_.front().bytes);
  if (!socket_.is_open() || bytes.size() == 0) {
    asio::post(socket_.get_executor(), [done] { done({}, 0); });
  } else {
    tls_ ? asio::async_write(*tls_, bytes, done) : asio::async_write(socket_, bytes, done);
  }
}

void HttpConnection::EndExchange(bool keep_alive) {
  responding_ = false;
  last_activity_ = absl::Now();
  if (input_ended_ || !socket_.is_open()) return Close();
  if (!keep_alive) {
    // Lingering close: closing with unread input would reset the connection, and the response could
    // be lost.
    closing_ = true;
    Error ignored;
    socket_.shutdown(asio::ip::tcp::socket::shutdown_send, ignored);
  }
  Parse();
}

void HttpConnection::Tick() {
  const absl::Duration waited = absl::Now() - last_activity_;
  if (responding_ && outputs_.empty()) {
    const auto exchange = exchange_.lock();
    if (exchange && exchange->on_idle && waited >= kIdleInterval) exchange->on_idle();
    return;
  }
  if (over_limit_ && !responding_ && waited > kOverLimitTimeout)
    return closing_ || tls_ ? Close() : ReplyWithError(503, "too many connections");
  const bool under_way = responding_ || (!closing_ && parser_ && parser_->is_header_done());
  if (waited >
      (under_way ? options_.stall_timeout : std::min(options_.stall_timeout, kHeaderTimeout)))
    Close();
}

void HttpConnection::NotifyDisconnect() {
  const auto exchange = exchange_.lock();
  if (exchange && exchange->on_disconnect) std::exchange(exchange->on_disconnect, nullptr)();
}

void HttpConnection::Close() {
  closing_ = true;
  Error ignored;
  socket_.close(ignored);
  NotifyDisconnect();
}

}  // namespace lithogen::server
