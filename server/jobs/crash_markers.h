#pragma once

#include <atomic>
#include <string>

#include "server/store/records.pb.h"

// Distinguishes a job that crashed its server from one whose server was killed. On a fatal signal,
// the dying process writes an empty marker file for each running attempt.
namespace lithogen::server {

// Installs the signal handlers.
void InstallCrashHandlers(const std::string& data_folder);

// The path of the marker for the run's latest attempt, relative to the data folder.
std::string CrashMarkerPath(const records::Run& run);

// While this object exists, a crash of the process writes a marker for the run's attempt.
class ScopedCrashMarker {
 public:
  explicit ScopedCrashMarker(const records::Run& run);
  ScopedCrashMarker(const ScopedCrashMarker&) = delete;
  ScopedCrashMarker& operator=(const ScopedCrashMarker&) = delete;
  ~ScopedCrashMarker();

 private:
  const std::string path_;
  std::atomic<const char*>* slot_ = nullptr;
};

}  // namespace lithogen::server
