#include "server/jobs/crash_markers.h"

#include <absl/strings/str_cat.h>
#include <absl/synchronization/mutex.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <set>

namespace lithogen::server {
namespace {

constexpr std::array kFatalSignals = {SIGSEGV, SIGABRT, SIGBUS, SIGFPE, SIGILL};
// Less than a lease, so that the marker is there before another worker looks for it.
constexpr int kMaxReportMilliseconds = 2000;

ABSL_CONST_INIT absl::Mutex running_mutex(absl::kConstInit);
std::multiset<std::string> running_markers ABSL_GUARDED_BY(running_mutex);
std::array<struct sigaction, NSIG> former_actions;
// A socket pair: the signal handler's end, and the reporter's.
std::array<int, 2> sockets = {-1, -1};

void OnFatalSignal(int signal) {
  pollfd reply = {sockets[0], POLLIN, 0};
  if (write(sockets[0], "!", 1) == 1) poll(&reply, 1, kMaxReportMilliseconds);
  sigaction(signal, &former_actions[signal], nullptr);
  raise(signal);
}

void WriteMarkersOnCrash(Volume& volume) {
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, nullptr);
  if (char byte = 0; read(sockets[1], &byte, 1) != 1) return;
  const absl::MutexLock lock(&running_mutex);
  for (const std::string& marker : running_markers) volume.Write(marker, "crashed\n").IgnoreError();
  shutdown(sockets[1], SHUT_WR);
}

}  // namespace

CrashReporter::CrashReporter(std::shared_ptr<Volume> volume) {
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, sockets.data()) != 0) return;
  for (const int socket : sockets) fcntl(socket, F_SETFD, FD_CLOEXEC);
  thread_ = std::jthread([volume = std::move(volume)] { WriteMarkersOnCrash(*volume); });
  struct sigaction action = {};
  action.sa_handler = OnFatalSignal;
  for (const int signal : kFatalSignals) sigaction(signal, &action, &former_actions[signal]);
}

CrashReporter::~CrashReporter() { shutdown(sockets[0], SHUT_RDWR); }

std::string CrashMarkerPath(const records::Run& run) {
  return absl::StrCat("crashes/", run.id(), ".", run.attempts());
}

ScopedCrashMarker::ScopedCrashMarker(const records::Run& run) : path_(CrashMarkerPath(run)) {
  const absl::MutexLock lock(&running_mutex);
  running_markers.insert(path_);
}

ScopedCrashMarker::~ScopedCrashMarker() {
  const absl::MutexLock lock(&running_mutex);
  running_markers.extract(path_);
}

}  // namespace lithogen::server
