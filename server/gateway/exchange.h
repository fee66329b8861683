#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

namespace lithogen::server {

// Keyed by lower-case name.
using Headers = std::map<std::string, std::string>;

struct HttpRequest {
  std::string method;
  std::string path;  // Without the query, and not decoded.
  Headers headers;
  std::string body;

  std::string Header(const std::string& name) const {
    const auto header = headers.find(name);
    return header != headers.end() ? header->second : "";
  }
};

// One HTTP request and its response. Every method but Post must be called on the HTTP server's
// thread, and the caller must not block that thread. After the peer disconnects, the methods do
// nothing.
class Exchange {
 public:
  virtual ~Exchange() = default;

  // Runs `task` on the server's thread. Thread-safe.
  virtual void Post(std::function<void()> task) = 0;

  // Sends the status and `reply_headers`. Without a length, the body is sent in chunks. The header
  // "connection: close" is obeyed.
  virtual void Begin(int status, std::optional<uint64_t> length) = 0;
  // `sent` is called once the bytes are written, or once the write has failed.
  virtual void Send(std::string bytes, std::function<void()> sent) = 0;
  virtual void End() = 0;
  // Closes the connection, which is HTTP's only way to signal an incomplete body.
  virtual void Abort() = 0;

  void Reply(int status, std::string body) {
    reply_headers.try_emplace("content-type", "text/plain; charset=utf-8");
    Begin(status, body.size());
    Send(std::move(body), nullptr);
    End();
  }

  void ReplyTooManyConnections() {
    reply_headers["retry-after"] = "1";
    Reply(503, "too many connections\n");
  }

  HttpRequest request;
  // The connection is over the limit, and may serve only probes and metrics.
  bool over_limit = false;
  Headers reply_headers;
  // Held until the last byte of the response has been written.
  std::shared_ptr<const void> token;
  // It may still change `reply_headers`.
  std::function<void(int status)> on_begin;
  std::function<void()> on_disconnect;
  std::function<void()> on_idle;  // Called when nothing has been sent for a few seconds.
};

}  // namespace lithogen::server
