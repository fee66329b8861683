#include "server/telemetry/log.h"

#include <absl/time/clock.h>
#include <google/protobuf/stubs/common.h>

#include <atomic>
#include <cstdio>
#include <nlohmann/json.hpp>

// Newer versions of protobuf and gRPC log through Abseil.
#if GOOGLE_PROTOBUF_VERSION >= 4022000
#include <absl/log/globals.h>
#include <absl/log/initialize.h>
#include <absl/log/log_sink_registry.h>
#else
#include <google/protobuf/stubs/logging.h>
#include <grpc/support/log.h>
#endif

namespace lithogen::server {
namespace {

std::atomic<bool> logging = false;

#if GOOGLE_PROTOBUF_VERSION >= 4022000
void CatchLibraryLogs() {
  struct Sink : absl::LogSink {
    void Send(const absl::LogEntry& entry) override {
      if (entry.log_severity() < absl::LogSeverity::kError) return;
      const bool protobuf = entry.source_filename().find("protobuf/") != std::string_view::npos;
      Log(Level::kWarning, std::string(entry.text_message()),
          {{"library", protobuf ? "protobuf" : "grpc"}});
    }
  };
  absl::InitializeLog();
  absl::SetStderrThreshold(absl::LogSeverityAtLeast::kFatal);
  absl::AddLogSink(new Sink);
}
#else
void CatchLibraryLogs() {
  gpr_set_log_function([](gpr_log_func_args* entry) {
    Log(Level::kWarning, entry->message, {{"library", "grpc"}});
  });
  google::protobuf::SetLogHandler(
      [](google::protobuf::LogLevel, const char*, int, const std::string& message) {
        Log(Level::kWarning, message, {{"library", "protobuf"}});
      });
}
#endif

}  // namespace

void StartLogging() {
  logging = true;
  CatchLibraryLogs();
}

void Log(Level level, const std::string& message, const LogFields& fields) {
  if (!logging) return;
  constexpr std::array<const char*, 3> kLevels = {"info", "warning", "error"};
  nlohmann::ordered_json entry;
  entry["time"] = absl::FormatTime("%Y-%m-%dT%H:%M:%E3SZ", absl::Now(), absl::UTCTimeZone());
  entry["level"] = kLevels.at(static_cast<size_t>(level));
  entry["message"] = message;
  for (const auto& field : fields)
    std::visit([&](const auto& value) { entry[field.first] = value; }, field.second);
  const std::string line =
      entry.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
  std::fwrite(line.data(), 1, line.size(), stderr);
}

void LogThrottle::Log(Level level, const std::string& message, const LogFields& fields) {
  const int64_t now = absl::ToUnixSeconds(absl::Now());
  if (int64_t next = next_; now >= next && next_.compare_exchange_strong(next, now + 60))
    server::Log(level, message, fields);
}

}  // namespace lithogen::server
