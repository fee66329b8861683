#include "client/cli/connection.h"

#include <absl/strings/ascii.h>

#include <csignal>

#include "core/schema/text.h"

namespace lithogen::cli {

absl::StatusOr<std::unique_ptr<Connection>> Connection::Open(const ConnectionFlags& flags) {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGINT, SIGTERM, SIGUSR1}) sigaddset(&signals, signal);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);

  std::unique_ptr<Connection> connection(new Connection);
  LITHOGEN_RETURN_IF_ERROR(flags.server.empty() ? connection->ConnectInProcess(flags.threads)
                                                : connection->ConnectRemote(flags));
  connection->signal_watcher_ = std::jthread([&client = connection->client(), signals] {
    int received = 0;
    sigwait(&signals, &received);
    client.Cancel();
  });
  return connection;
}

absl::Status Connection::ConnectInProcess(int threads) {
  // The timeouts are long because the only caller may be suspended with Ctrl-Z for any length of
  // time. Retention is zero so that a batch of jobs does not keep all its files in memory.
  LITHOGEN_ASSIGN_OR_RETURN(node_,
                            server::Node::StartInMemory({.threads = threads,
                                                         .grace = absl::Hours(1),
                                                         .tile_bytes = 0x1p27,
                                                         .retention = absl::ZeroDuration()}));
  LITHOGEN_ASSIGN_OR_RETURN(
      service_,
      server::Service::Start(*node_, keys_, nullptr, {.stall_timeout = absl::InfiniteDuration()}));
  client_ = std::make_unique<client::Client>(service_->InProcessChannel());
  return absl::OkStatus();
}

absl::Status Connection::ConnectRemote(const ConnectionFlags& flags) {
  client::ClientOptions options = {std::string(absl::StripAsciiWhitespace(flags.api_key)),
                                   flags.tls};
  LITHOGEN_ASSIGN_OR_RETURN(options.tls_authority, ReadPem(flags.tls_ca));
  LITHOGEN_ASSIGN_OR_RETURN(options.tls_certificate, ReadPem(flags.tls_cert));
  LITHOGEN_ASSIGN_OR_RETURN(options.tls_key, ReadPem(flags.tls_key));
  client_ = std::make_unique<client::Client>(flags.server, options);
  return absl::OkStatus();
}

Connection::~Connection() {
  if (signal_watcher_.joinable()) pthread_kill(signal_watcher_.native_handle(), SIGUSR1);
}

}  // namespace lithogen::cli
