#pragma once

#include <string>
#include <thread>

#include "server/store/records.pb.h"
#include "server/store/volume.h"

// Distinguishes a job that crashed its server from one whose server was killed. On a fatal signal,
// the dying process writes a marker file for each running attempt.
namespace lithogen::server {

// Handles the fatal signals. A signal handler cannot call the volume, so it wakes this object's
// thread, and waits a short while for that to write the markers. A process has at most one.
class CrashReporter {
 public:
  explicit CrashReporter(std::shared_ptr<Volume> volume);
  ~CrashReporter();

 private:
  std::jthread thread_;
};

// The path of the marker for the run's latest attempt, in the volume.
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
};

}  // namespace lithogen::server
