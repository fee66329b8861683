#pragma once

#include <atomic>
#include <string>

#include "server/store/records.pb.h"

// Tells a job that crashed its server from one whose server was killed: on a fatal signal, the
// dying process leaves an empty file for each attempt under way.
namespace lithogen::server {

// Installs the signal handlers.
void MarkCrashesIn(const std::string& data_folder);

// The file's name within the data folder, for the run's latest attempt.
std::string CrashMarkOf(const records::Run& run);

// While it lives, a crash is laid to this attempt.
class Suspect {
 public:
  explicit Suspect(const records::Run& run);
  Suspect(const Suspect&) = delete;
  Suspect& operator=(const Suspect&) = delete;
  ~Suspect();

 private:
  const std::string mark_;
  std::atomic<const char*>* slot_ = nullptr;
};

}  // namespace lithogen::server
