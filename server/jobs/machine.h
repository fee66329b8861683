#pragma once

#include <string>

// The functions below report what this process may use: the machine's resources, or less if its
// cgroup (v1 or v2) or an ancestor of that cgroup sets a limit.
namespace lithogen::server {

struct Cgroups {
  std::string root = "/sys/fs/cgroup";
  std::string membership = "/proc/self/cgroup";
};

int UsableCores(const Cgroups& cgroups = {});
// Returns `asked`, or the number of usable cores if it is 0. TBB's default would be all of the
// host's cores, whatever the CPU quota.
int ThreadsPerJob(int asked);

// In bytes.
double UsableMemory(const Cgroups& cgroups = {});

// The resident set size (RSS) of this process, in bytes.
double ResidentMemory();

}  // namespace lithogen::server
