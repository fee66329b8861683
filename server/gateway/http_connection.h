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

// One peer's requests, answered in turn. It goes on reading during a reply, to notice a hang-up.
class HttpConnection : public std::enable_shared_from_this<HttpConnection> {
 public:
  // `tls` may be null. It, `options` and `handler` must outlive the connection. A `spare` one
  // gets one request, and little time for it.
  HttpConnection(boost::asio::ip::tcp::socket socket, boost::asio::ssl::context* tls,
                 const HttpServer::Options& options, const HttpServer::Handler& handler,
                 bool spare);

  void Start();
  // Call it every second: it ends a stalled connection, and prompts a quiet reply.
  void Tick();
  void Close();

 private:
  class Turn;
  using Parser = boost::beast::http::request_parser<boost::beast::http::string_body>;
  struct Output {
    std::string bytes;
    std::function<void()> sent;
  };

  void Read();
  void Parse();
  void Refuse(int status, const std::string& why);
  void Dispatch();
  void Write(Output output);
  void Flush();
  void EndTurn(bool keep_alive);
  void HangUp();

  boost::asio::ip::tcp::socket socket_;
  std::optional<boost::asio::ssl::stream<boost::asio::ip::tcp::socket&>> tls_;
  const HttpServer::Options& options_;
  const HttpServer::Handler& handler_;
  const bool spare_;
  std::array<char, 16384> block_;
  std::string input_;
  std::optional<Parser> parser_;
  std::deque<Output> outputs_;
  std::weak_ptr<Exchange> turn_;
  absl::Time last_step_ = absl::Now();
  bool reading_ = false, answering_ = false, continued_ = false;
  bool last_ = false;  // No further request is read.
  bool input_ended_ = false;
};

}  // namespace lithogen::server
