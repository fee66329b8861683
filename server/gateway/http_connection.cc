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

constexpr absl::Duration kHeaderPatience = absl::Seconds(10), kQuiet = absl::Seconds(5);
constexpr absl::Duration kSparePatience = absl::Seconds(1);
constexpr size_t kMostHeaderBytes = 16384;

std::string Head(int status, const Headers& headers) {
  const std::string reason(http::obsolete_reason(static_cast<http::status>(status)));
  std::string head = absl::StrCat(
      "HTTP/1.1 ", status, " ", reason,
      "\r\ndate: ", absl::FormatTime("%a, %d %b %Y %H:%M:%S GMT", absl::Now(), absl::UTCTimeZone()),
      "\r\n");
  for (const auto& [name, value] : headers) absl::StrAppend(&head, name, ": ", value, "\r\n");
  return head + "\r\n";
}

// A target may be a whole URL. Its host then stands for the header (RFC 9112, 3.2.2).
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

class HttpConnection::Turn : public Exchange {
 public:
  Turn(std::shared_ptr<HttpConnection> connection, bool keep_alive, bool can_chunk)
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
    on_hang_up = on_quiet = nullptr;
    connection_->Write(
        {chunked_ ? "0\r\n\r\n" : "",
         [connection = connection_, keep = keep_alive_] { connection->EndTurn(keep); }});
  }

  void Abort() override { connection_->Close(); }

 private:
  const std::shared_ptr<HttpConnection> connection_;
  const asio::any_io_executor executor_;  // Keeps the server's thread running.
  const bool keep_alive_;
  bool chunked_;
};

HttpConnection::HttpConnection(asio::ip::tcp::socket socket, asio::ssl::context* tls,
                               const HttpServer::Options& options,
                               const HttpServer::Handler& handler, bool spare)
    : socket_(std::move(socket)), options_(options), handler_(handler), spare_(spare) {
  if (tls != nullptr) tls_.emplace(socket_, *tls);
}

void HttpConnection::Start() {
  if (!tls_) return Read();
  tls_->async_handshake(asio::ssl::stream_base::server, [self = shared_from_this()](Error error) {
    error ? self->Close() : self->Read();
  });
}

void HttpConnection::Read() {
  if (reading_ || input_ended_ || (answering_ && input_.size() >= block_.size())) return;
  reading_ = true;
  auto done = [this, self = shared_from_this()](Error error, size_t count) {
    reading_ = false;
    if (error) {
      input_ended_ = true;
      return answering_ ? HangUp() : Close();
    }
    if (!last_) input_.append(block_.data(), count);
    Parse();
  };
  tls_ ? tls_->async_read_some(asio::buffer(block_), done)
       : socket_.async_read_some(asio::buffer(block_), done);
}

void HttpConnection::Parse() {
  while (!answering_ && !last_ && !input_.empty()) {
    if (!parser_) {
      parser_.emplace();
      parser_->header_limit(kMostHeaderBytes);
      parser_->body_limit(options_.most_body_bytes);
      continued_ = false;
    }
    Error error;
    input_.erase(0, parser_->put(asio::buffer(input_), error));
    if (error == http::error::need_more && input_.size() <= kMostHeaderBytes) break;
    if (error == http::error::body_limit) {
      Refuse(413, absl::StrCat("the body is over ", options_.most_body_bytes, " bytes"));
    } else if (error == http::error::header_limit) {
      Refuse(431, absl::StrCat("the header is over ", kMostHeaderBytes, " bytes"));
    } else if (error) {
      Refuse(400, "this is not HTTP/1.1: " + error.message());
    } else if (parser_->is_done()) {
      Dispatch();
    } else if (parser_->get().count(http::field::expect) > 0 && !std::exchange(continued_, true)) {
      Write({Head(100, {}), nullptr});
    }
  }
  Read();
}

void HttpConnection::Refuse(int status, const std::string& why) {
  last_ = answering_ = true;
  input_.clear();
  const auto turn = std::make_shared<Turn>(shared_from_this(), false, false);
  turn->Reply(status, why + "\n");
}

void HttpConnection::Dispatch() {
  auto message = parser_->release();
  parser_.reset();
  const size_t hosts = message.count(http::field::host);
  if (hosts > 1 || (hosts == 0 && message.version() >= 11))
    return Refuse(400, "an HTTP/1.1 request has one Host header");
  const auto turn = std::make_shared<Turn>(shared_from_this(), message.keep_alive() && !spare_,
                                           message.version() >= 11);
  turn->request = {std::string(message.method_string()), "", {}, std::move(message.body())};
  turn->crowded = spare_;
  for (const auto& field : message) {
    std::string& value =
        turn->request.headers[absl::AsciiStrToLower(std::string(field.name_string()))];
    absl::StrAppend(&value, value.empty() ? "" : ", ", std::string(field.value()));
  }
  ReadTarget(std::string(message.target()), turn->request);
  answering_ = true;
  turn_ = turn;
  last_step_ = absl::Now();
  handler_(turn);
}

void HttpConnection::Write(Output output) {
  outputs_.push_back(std::move(output));
  if (outputs_.size() == 1) Flush();
}

void HttpConnection::Flush() {
  last_step_ = absl::Now();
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

void HttpConnection::EndTurn(bool keep_alive) {
  answering_ = false;
  last_step_ = absl::Now();
  if (input_ended_ || !socket_.is_open()) return Close();
  if (!keep_alive) {
    // Closing with input unread would reset the connection, and the reply could be lost.
    last_ = true;
    Error ignored;
    socket_.shutdown(asio::ip::tcp::socket::shutdown_send, ignored);
  }
  Parse();
}

void HttpConnection::Tick() {
  const absl::Duration waited = absl::Now() - last_step_;
  if (answering_ && outputs_.empty()) {
    const auto turn = turn_.lock();
    if (turn && turn->on_quiet && waited >= kQuiet) turn->on_quiet();
    return;
  }
  if (spare_ && !answering_ && waited > kSparePatience)
    return last_ || tls_ ? Close() : Refuse(503, "too many connections");
  const bool under_way = answering_ || (!last_ && parser_ && parser_->is_header_done());
  if (waited > (under_way ? options_.stall : std::min(options_.stall, kHeaderPatience))) Close();
}

void HttpConnection::HangUp() {
  const auto turn = turn_.lock();
  if (turn && turn->on_hang_up) std::exchange(turn->on_hang_up, nullptr)();
}

void HttpConnection::Close() {
  last_ = true;
  Error ignored;
  socket_.close(ignored);
  HangUp();
}

}  // namespace lithogen::server
