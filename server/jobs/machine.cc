#include "server/jobs/machine.h"

#include <unistd.h>

#include <algorithm>
#include <cmath>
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

}  // namespace

int UsableCores(const std::string& cgroup) {
  double cores = std::max(std::thread::hardware_concurrency(), 1U);
  const auto limit = [&](double quota, double period) {
    if (quota > 0 && period > 0) cores = std::min(cores, std::ceil(quota / period));
  };
  limit(ReadNumber(cgroup + "/cpu.max"), ReadNumber(cgroup + "/cpu.max", 1));
  limit(ReadNumber(cgroup + "/cpu/cpu.cfs_quota_us"),
        ReadNumber(cgroup + "/cpu/cpu.cfs_period_us"));
  return static_cast<int>(cores);
}

double UsableMemory(const std::string& cgroup) {
  auto bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGE_SIZE));
  for (const char* file : {"/memory.max", "/memory/memory.limit_in_bytes"}) {
    if (const double limit = ReadNumber(cgroup + file); limit > 0) bytes = std::min(bytes, limit);
  }
  return bytes;
}

double ResidentMemory() {
  return ReadNumber("/proc/self/statm", 1) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
}

}  // namespace lithogen::server
