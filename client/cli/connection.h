#pragma once

#include <memory>
#include <string>
#include <thread>

#include "lithogen/client.h"
#include "server/rpc/service.h"

namespace lithogen::cli {

struct ConnectionFlags {
  std::string server;  // HOST:PORT, or empty for a service in this process.
  int threads = 0;     // Threads of the in-process service.
  std::string api_key;
  bool tls = false;
  std::string tls_ca, tls_cert, tls_key;  // Paths.
};

// A client of a remote server, or of an in-process service that opens no port and no file. While it
// exists, Ctrl-C and SIGTERM cancel the client's calls. Open it before starting any thread.
class Connection {
 public:
  static absl::StatusOr<std::unique_ptr<Connection>> Open(const ConnectionFlags& flags);
  ~Connection();

  client::Client& client() { return *client_; }

 private:
  Connection() = default;
  absl::Status ConnectInProcess(int threads);
  absl::Status ConnectRemote(const ConnectionFlags& flags);

  const server::Keyring keys_{{}};
  std::unique_ptr<server::Node> node_;
  std::unique_ptr<server::Service> service_;
  std::unique_ptr<client::Client> client_;
  std::jthread signal_watcher_;
};

}  // namespace lithogen::cli
