#include "server/jobs/machine.h"

#include <absl/strings/match.h>
#include <absl/strings/str_split.h>
#include <tbb/task_arena.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <thread>

namespace lithogen::server {
namespace {

// The number at `index` in a file, or 0 if it is missing or a word such as "max".
double ReadNumber(const std::string& path, int index = 0) {
  std::ifstream file(path);
  double number = 0;
  for (int i = 0; i <= index; ++i) {
    if (!(file >> number)) return 0;
  }
  return number;
}

// The folders of this process's cgroups for a controller, and all their ancestors. Inside a
// container, only the top ones may be visible.
std::vector<std::string> FoldersOf(const Cgroups& cgroups, const std::string& controller) {
  const std::string own_root = cgroups.root + "/" + controller;
  std::vector<std::string> folders = {cgroups.root, own_root};
  std::ifstream file(cgroups.membership);
  for (std::string line; std::getline(file, line);) {
    const std::vector<std::string> parts = absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (parts.size() < 3) continue;
    if (!parts[1].empty() && !absl::StrContains("," + parts[1] + ",", "," + controller + ","))
      continue;
    for (std::filesystem::path path = parts[2]; path.has_relative_path(); path = path.parent_path())
      folders.push_back((parts[1].empty() ? cgroups.root : own_root) + path.string());
  }
  return folders;
}

}  // namespace

int UsableCores(const Cgroups& cgroups) {
  double cores = std::max(std::thread::hardware_concurrency(), 1U);
  const auto limit = [&](double quota, double period) {
    if (quota > 0 && period > 0) cores = std::min(cores, std::ceil(quota / period));
  };
  for (const std::string& folder : FoldersOf(cgroups, "cpu")) {
    limit(ReadNumber(folder + "/cpu.max"), ReadNumber(folder + "/cpu.max", 1));
    limit(ReadNumber(folder + "/cpu.cfs_quota_us"), ReadNumber(folder + "/cpu.cfs_period_us"));
  }
  return static_cast<int>(cores);
}

int ThreadsPerJob(int asked) {
  return std::min(asked > 0 ? asked : UsableCores(), tbb::this_task_arena::max_concurrency());
}

double UsableMemory(const Cgroups& cgroups) {
  auto bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGE_SIZE));
  for (const std::string& folder : FoldersOf(cgroups, "memory")) {
    for (const char* file : {"/memory.max", "/memory.high", "/memory.limit_in_bytes"}) {
      if (const double limit = ReadNumber(folder + file); limit > 0) bytes = std::min(bytes, limit);
    }
  }
  return bytes;
}

double ResidentMemory() {
  return ReadNumber("/proc/self/statm", 1) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
}

}  // namespace lithogen::server
