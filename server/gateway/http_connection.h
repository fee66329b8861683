#pragma once

#include <deque>
#include <utility>  // Boost 1.74's Asio uses std::exchange without it.
// clang-format off
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ssl.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>
// clang-format on

#include "server/gateway/http_server.h"

namespace lithogen::server {

// One HTTP/1.1 connection, whose requests are answered in order. It keeps reading during a
// response, in order to detect a disconnect.
class HttpConnection : public std::enable_shared_from_this<HttpConnection> {
 public:
  // `tls` may be null. `tls`, `options` and `handler` must outlive the connection. An `over_limit`
  // connection may send only one request, and has a short timeout.
  HttpConnection(boost::asio::ip::tcp::socket socket, boost::asio::ssl::context* tls,
                 const HttpServer::Options& options, const HttpServer::Handler& handler,
                 bool over_limit);

  void Start();
  // Call this every second. It closes a stalled connection, and calls `on_idle` of an idle
  // response.
  void Tick();
  void Close();

 private:
  class ConnectionExchange;
  using Parser = boost::beast::http::request_parser<boost::beast::http::string_body>;
  struct Output {
    std::string bytes;
    std::function<void()> sent;
  };

  void Read();
  void Parse();
  void ReplyWithError(int status, const std::string& why);
  void Dispatch();
  void Write(Output output);
  void Flush();
  void EndExchange(bool keep_alive);
  void NotifyDisconnect();

  boost::asio::ip::tcp::socket socket_;
  std::optional<boost::asio::ssl::stream<boost::asio::ip::tcp::socket&>> tls_;
  const HttpServer::Options& options_;
  const HttpServer::Handler& handler_;
  const bool over_limit_;
  std::array<char, 16384> block_;
  std::string input_;
  std::optional<Parser> parser_;
  std::deque<Output> outputs_;
  std::weak_ptr<Exchange> exchange_;
  absl::Time last_activity_ = absl::Now();
  bool reading_ = false, responding_ = false, sent_continue_ = false;
  bool closing_ = false;  // No further request is read.
  bool input_ended_ = false;
};

}  // namespace lithogen::server
