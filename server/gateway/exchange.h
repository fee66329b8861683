#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>

namespace lithogen::server {

// By lower-case name.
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

// One HTTP request and its reply. All but Post belongs to the HTTP server's thread, and must not
// block it. Once the peer has gone, the calls do nothing.
class Exchange {
 public:
  virtual ~Exchange() = default;

  // Runs `task` on the server's thread. Thread-safe.
  virtual void Post(std::function<void()> task) = 0;

  // Sends the status and `reply_headers`. Without a length, the body is sent in chunks.
  virtual void Begin(int status, std::optional<uint64_t> length) = 0;
  // `sent` is called when the bytes have left, or never will.
  virtual void Send(std::string bytes, std::function<void()> sent) = 0;
  virtual void End() = 0;
  // Drops the connection, which is how HTTP tells of a body that cannot be completed.
  virtual void Abort() = 0;

  void Reply(int status, std::string body) {
    reply_headers.try_emplace("content-type", "text/plain; charset=utf-8");
    Begin(status, body.size());
    Send(std::move(body), nullptr);
    End();
  }

  void TurnAway() {
    reply_headers["retry-after"] = "1";
    Reply(503, "too many connections\n");
  }

  HttpRequest request;
  bool crowded = false;  // Its connection is over the limit, and is only for probes.
  Headers reply_headers;
  std::function<void(int status)> on_begin;
  std::function<void()> on_hang_up;
  std::function<void()> on_quiet;  // Nothing has been sent for a few seconds.
};

}  // namespace lithogen::server
