#include "server/jobs/crash_markers.h"

#include <absl/strings/str_cat.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <csignal>

namespace lithogen::server {
namespace {

std::array<std::atomic<const char*>, 1024> slots;
std::array<struct sigaction, NSIG> former_actions;
int folder = -1;

void WriteCrashMarkers(int signal) {
  mkdirat(folder, "crashes", 0770);
  for (const auto& slot : slots) {
    if (const char* mark = slot) close(openat(folder, mark, O_WRONLY | O_CREAT, 0660));
  }
  sigaction(signal, &former_actions[signal], nullptr);
  raise(signal);
}

}  // namespace

void InstallCrashHandlers(const std::string& data_folder) {
  folder = open(data_folder.c_str(), O_DIRECTORY | O_CLOEXEC);
  struct sigaction action = {};
  action.sa_handler = WriteCrashMarkers;
  for (const int signal : {SIGSEGV, SIGABRT, SIGBUS, SIGFPE, SIGILL})
    sigaction(signal, &action, &former_actions[signal]);
}

std::string CrashMarkerPath(const records::Run& run) {
  return absl::StrCat("crashes/", run.id(), ".", run.attempts());
}

ScopedCrashMarker::ScopedCrashMarker(const records::Run& run) : path_(CrashMarkerPath(run)) {
  for (auto& slot : slots) {
    const char* free = nullptr;
    if (!slot.compare_exchange_strong(free, path_.c_str())) continue;
    slot_ = &slot;
    break;
  }
}

ScopedCrashMarker::~ScopedCrashMarker() {
  if (slot_ != nullptr) *slot_ = nullptr;
}

}  // namespace lithogen::server
