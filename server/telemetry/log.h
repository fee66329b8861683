#pragma once

#include <atomic>
#include <cstdint>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace lithogen::server {

enum class Level { kInfo, kWarning, kError };
using LogFields = std::vector<std::pair<std::string, std::variant<std::string, double>>>;

// Sends this log and gRPC's to standard error. Nothing is logged before this call.
void StartLogging();

// Writes one line of JSON with `time`, `level`, `message` and the fields. Thread-safe.
void Log(Level level, const std::string& message, const LogFields& fields = {});

// Limits a recurring log line to one a minute. Thread-safe.
class LogThrottle {
 public:
  void Log(Level level, const std::string& message, const LogFields& fields = {});

 private:
  std::atomic<int64_t> next_ = 0;  // In Unix seconds.
};

}  // namespace lithogen::server
