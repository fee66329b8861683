#include "server/telemetry/log.h"

#include <absl/time/clock.h>
#include <google/protobuf/stubs/logging.h>
#include <grpc/support/log.h>

#include <atomic>
#include <cstdio>
#include <nlohmann/json.hpp>

namespace lithogen::server {
namespace {

std::atomic<bool> logging = false;

}  // namespace

void StartLogging() {
  logging = true;
  gpr_set_log_function([](gpr_log_func_args* entry) {
    Log(Level::kWarning, entry->message, {{"library", "grpc"}});
  });
  google::protobuf::SetLogHandler(
      [](google::protobuf::LogLevel, const char*, int, const std::string& message) {
        Log(Level::kWarning, message, {{"library", "protobuf"}});
      });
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

}  // namespace lithogen::server
