#include "client/cli/progress_display.h"

#include <absl/strings/str_format.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <iostream>

namespace lithogen::cli {
namespace {

constexpr int kBarWidth = 30;
constexpr const char* kClearLine = "\r\x1b[K";

class ProgressDisplay {
 public:
  ~ProgressDisplay() {
    if (terminal_) std::cerr << kClearLine;
  }

  void Show(const v1::JobEvent& event);

 private:
  void Draw(const std::string& stage, double fraction);

  const bool terminal_ = isatty(STDERR_FILENO) != 0;
  std::string stage_;
};

void ProgressDisplay::Show(const v1::JobEvent& event) {
  if (event.accepted().state() == v1::JOB_STATE_QUEUED) Draw("queued", 0);
  if (event.accepted().cached()) Draw("from the cache", 1);
  if (event.has_progress()) Draw(event.progress().stage(), event.progress().fraction());
  if (event.has_chunk()) Draw("saving", 1);
}

void ProgressDisplay::Draw(const std::string& stage, double fraction) {
  if (terminal_) {
    const int filled = std::clamp(static_cast<int>(fraction * kBarWidth), 0, kBarWidth);
    std::cerr << absl::StrFormat("%s[%-*s] %3.0f%% %s", kClearLine, kBarWidth,
                                 std::string(filled, '#'), 100 * fraction, stage);
  } else if (stage != stage_) {
    std::cerr << absl::StrFormat("%3.0f%% %s\n", 100 * fraction, stage);
  }
  stage_ = stage;
}

}  // namespace

absl::StatusOr<v1::Report> WithProgress(
    const std::function<absl::StatusOr<v1::Report>(const client::Client::Listener&)>& run) {
  ProgressDisplay display;
  return run([&](const v1::JobEvent& event) {
    display.Show(event);
    return absl::OkStatus();
  });
}

void ListFiles(const std::string& folder, const v1::Report& report) {
  const auto path = [&](const std::string& name) {
    return (std::filesystem::path(folder) / name).string();
  };
  for (const v1::Artifact& artifact : report.artifacts()) {
    std::cout << absl::StrFormat("  %s (%.1f MiB)\n", path(artifact.name()),
                                 static_cast<double>(artifact.size()) / 0x1p20);
  }
  std::cout << "  " << path("report.json") << "\n";
  const auto& statistics = report.statistics().fields();
  if (!statistics.contains("warnings")) return;
  for (const auto& warning : statistics.at("warnings").list_value().values())
    std::cerr << "lithogen: warning: " << warning.string_value() << "\n";
}

}  // namespace lithogen::cli
