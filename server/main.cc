#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <sys/resource.h>

#include <csignal>
#include <iostream>

#include "core/job/registry.h"
#include "core/schema/program_folder.h"
#include "core/schema/text.h"
#include "server/flags.h"
#include "server/gateway/http_server.h"
#include "server/gateway/router.h"
#include "server/jobs/crash_markers.h"
#include "server/rpc/service.h"
#include "server/storage/backup.h"
#include "server/telemetry/log.h"

namespace lithogen::server {
namespace {

// Blocks the signals that the main thread waits for. Construct this before starting any thread.
class Signals {
 public:
  Signals() {
    sigemptyset(&set_);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) sigaddset(&set_, signal);
    pthread_sigmask(SIG_BLOCK, &set_, nullptr);
    // A closed socket or a file over its limit is an error to handle, not a reason to die.
    for (const int signal : {SIGPIPE, SIGXFSZ}) std::signal(signal, SIG_IGN);
  }

  // Whether a request to stop came within `time`.
  bool WaitForStop(absl::Duration time) const {
#ifdef __APPLE__
    absl::SleepFor(time);
    int signal = 0;
    sigset_t pending;
    sigpending(&pending);
    if (sigismember(&pending, SIGINT) || sigismember(&pending, SIGTERM)) sigwait(&set_, &signal);
#else
    const timespec limit = absl::ToTimespec(time);
    const int signal = sigtimedwait(&set_, nullptr, &limit);
#endif
    return signal == SIGINT || signal == SIGTERM;
  }

 private:
  sigset_t set_;
};

void RaiseOpenFileLimit() {
  rlimit files = {};
  getrlimit(RLIMIT_NOFILE, &files);
  files.rlim_cur = files.rlim_max;
  setrlimit(RLIMIT_NOFILE, &files);
}

absl::StatusOr<Tls> ReadTls(const Flags& flags) {
  Tls tls;
  LITHOGEN_ASSIGN_OR_RETURN(tls.certificate, ReadPem(flags.tls_cert));
  LITHOGEN_ASSIGN_OR_RETURN(tls.key, ReadPem(flags.tls_key));
  LITHOGEN_ASSIGN_OR_RETURN(tls.client_authority, ReadPem(flags.tls_client_ca));
  LITHOGEN_RETURN_IF_ERROR(HttpServer::CheckTls(tls));
  return tls;
}

absl::StatusOr<std::unique_ptr<Listener>> Listen(const std::string& protocol,
                                                 const std::string& address, const Flags& flags) {
  LITHOGEN_ASSIGN_OR_RETURN(auto listener,
                            Listener::Bind(protocol, address, flags.max_connections));
  if (!listener->is_loopback() && flags.settings.front_end && flags.access.path.empty() &&
      !flags.access.allow_anonymous) {
    return Invalid(address,
                   " can be reached from other machines; give --keys-file, or --allow-anonymous to "
                   "let anyone in");
  }
  return listener;
}

void ServeUntilStopped(const Signals& signals, Keyring& keys) {
  while (!signals.WaitForStop(absl::Milliseconds(500))) {
    const absl::StatusOr<bool> changed = keys.Reload();
    if (changed.value_or(false)) Log(Level::kInfo, "keys reloaded");
    if (!changed.ok())
      Log(Level::kError, absl::StrCat("the old keys still hold: ", changed.status().message()));
  }
}

// Lets running jobs, tiles and downloads finish, until the time is up or a second signal comes.
void Drain(const Signals& signals, absl::Duration time, Node& node, Service& service,
           const Router& router) {
  node.Close();
  Log(Level::kInfo, "draining", {{"seconds", absl::ToDoubleSeconds(time)}});
  for (const absl::Time end = absl::Now() + time;
       absl::Now() < end && (!node.idle() || service.sending() || router.sending_tiles());) {
    if (signals.WaitForStop(absl::Milliseconds(20))) break;
  }
  service.AbortStreams();
  absl::SleepFor(absl::Milliseconds(50));  // Lets the gateway forward the final statuses.
}

absl::Status Serve(const Flags& flags) {
  const Signals signals;
  RaiseOpenFileLimit();
  Keyring keys(flags.access);
  LITHOGEN_RETURN_IF_ERROR(keys.Reload().status());
  if (const std::string why = keys.ReloadWarning(); !why.empty())
    Log(Level::kWarning,
        "a key removed from --keys-file may go on working until a restart: " + why);
  LITHOGEN_ASSIGN_OR_RETURN(const Tls tls, ReadTls(flags));
  std::unique_ptr<Listener> grpc_port;
  if (flags.settings.front_end) {
    LITHOGEN_ASSIGN_OR_RETURN(grpc_port, Listen("gRPC", flags.grpc_address, flags));
  }
  LITHOGEN_ASSIGN_OR_RETURN(auto http_port, Listen("HTTP", flags.http_address, flags));
  const std::string grpc_address = grpc_port ? grpc_port->address() : "none";
  const std::string http_address = http_port->address();
  LITHOGEN_ASSIGN_OR_RETURN(Storage storage, Storage::Open(flags.storage));
  const CrashReporter crash_reporter(storage.volume);
  LITHOGEN_ASSIGN_OR_RETURN(
      const auto node, Node::Start(flags.settings, std::move(storage.backend), storage.volume));

  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  LITHOGEN_ASSIGN_OR_RETURN(const auto service,
                            Service::Start(*node, keys, std::move(grpc_port),
                                           {tls, flags.max_streams, flags.stall_timeout}));
  Router::Options routing = {flags.policy, http_port->is_loopback(), flags.studio_dir,
                             tls.enabled(), flags.redirect_bytes};
  routing.policy.check_host =
      !tls.enabled() && (flags.access.path.empty() || flags.access.allow_anonymous);
  const Router router(*node, flags.settings.front_end ? service->InProcessChannel() : nullptr,
                      routing);
  // The body limit allows for base64, which makes a request a third larger.
  LITHOGEN_ASSIGN_OR_RETURN(
      const auto http,
      HttpServer::Start(std::move(http_port), {tls, kMaxRequestBytes * 3 / 2, flags.stall_timeout},
                        [&](const auto& exchange) { router.Handle(exchange); }));

  Log(Level::kInfo,
      absl::StrCat("gRPC on ", grpc_address, ", HTTP on ", http_address, " now listening"),
      {{"version", Version()},
       {"grpc_address", grpc_address},
       {"http_address", http_address},
       {"data_dir", storage.folder ? storage.folder->path() : ""},
       {"object_store", flags.storage.object_store}});
  if (router.has_studio())
    std::cout << "Lithogen's studio: " << (tls.enabled() ? "https://" : "http://") << http_address
              << "/" << std::endl;
  ServeUntilStopped(signals, keys);
  Drain(signals, flags.drain, *node, *service, router);
  return absl::OkStatus();
}

absl::Status Run(const Flags& flags) {
  if (flags.backup_to.empty() && flags.import_from.empty()) return Serve(flags);
  std::signal(SIGPIPE, SIG_IGN);
  return flags.backup_to.empty() ? Import(flags.import_from, flags.storage)
                                 : BackUp(flags.storage, flags.backup_to);
}

}  // namespace
}  // namespace lithogen::server

int main(int argc, char** argv) {
  namespace server = lithogen::server;
  lithogen::UseBundledProjData();
  server::Flags flags;
  if (const std::optional<int> exit = server::ParseFlags(argc, argv, flags)) return *exit;
  server::StartLogging();
  const absl::Status status = server::Run(flags);
  if (!status.ok()) server::Log(server::Level::kError, std::string(status.message()));
  return status.ok() ? 0 : 1;
}
