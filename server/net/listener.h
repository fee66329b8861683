#pragma once

#include <absl/status/statusor.h>

#include <deque>
#include <functional>
#include <memory>
#include <string>
#include <thread>
#include <vector>

namespace lithogen::server {

// A TCP port that admits a limited number of connections. gRPC has no such limit of its own.
class Listener {
 public:
  // Takes over a non-blocking socket, on the listener's thread. A `spare` one is over the limit.
  using Handler = std::function<void(int socket, bool spare)>;

  // `address` is HOST:PORT; port 0 picks a free one. `protocol` is for error messages.
  static absl::StatusOr<std::unique_ptr<Listener>> Bind(const std::string& protocol,
                                                        const std::string& address,
                                                        size_t most_connections);
  ~Listener();

  // With the port that was picked.
  const std::string& address() const { return address_; }
  int socket() const { return socket_; }
  bool is_loopback() const { return loopback_; }

  // A connection over the limit and the `spares` is sent `farewell`, and closed.
  void Start(Handler handler, std::string farewell, size_t spares = 0);

 private:
  struct Connection {
    int socket;
    uint64_t inode;  // Tells the socket from a later file with its number.
    bool spare;
  };

  Listener() = default;
  void Accept(const Handler& handler, const std::string& farewell);

  int socket_ = -1;
  std::string address_;
  bool loopback_ = false;
  size_t most_connections_ = 0, spares_ = 0;
  std::vector<Connection> connections_;
  std::deque<int> refused_;  // Closed a little later, or the farewell would be lost in a reset.
  std::jthread thread_;
};

}  // namespace lithogen::server
