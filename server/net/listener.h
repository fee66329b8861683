#pragma once

#include <absl/status/statusor.h>

#include <deque>
#include <functional>
#include <memory>
#include <string>
#include <thread>
#include <vector>

namespace lithogen::server {

// A listening TCP socket that limits the number of open connections, which gRPC cannot do itself.
class Listener {
 public:
  // Takes ownership of a non-blocking socket, on the listener's thread. `over_limit` is true if the
  // connection uses one of the reserve slots.
  using Handler = std::function<void(int socket, bool over_limit)>;

  // `address` is HOST:PORT; port 0 picks a free one. `protocol` is for error messages.
  static absl::StatusOr<std::unique_ptr<Listener>> Bind(const std::string& protocol,
                                                        const std::string& address,
                                                        size_t max_connections);
  ~Listener();

  // The bound address, including the port that was picked.
  const std::string& address() const { return address_; }
  int socket() const { return socket_; }
  bool is_loopback() const { return loopback_; }

  // Starts accepting. Beyond the limit, `reserve_slots` more connections are accepted. Any further
  // connection is sent the bytes of `rejection`, and closed.
  void Start(Handler handler, std::string rejection, size_t reserve_slots = 0);

 private:
  struct Connection {
    int socket;
    uint64_t inode;  // Detects that the socket was closed and its descriptor reused.
    bool over_limit;
  };

  Listener() = default;
  void Accept(const Handler& handler, const std::string& rejection);

  int socket_ = -1;
  std::string address_;
  bool loopback_ = false;
  size_t max_connections_ = 0, reserve_slots_ = 0;
  std::vector<Connection> connections_;
  // These sockets are closed a little later, because a TCP reset would discard the rejection.
  std::deque<int> refused_;
  std::jthread thread_;
};

}  // namespace lithogen::server
