#pragma once

#include <string>

// What this process may use: the machine's resources, or less if its cgroup (v1 or v2), or one
// above that, has a limit.
namespace lithogen::server {

struct Cgroups {
  std::string root = "/sys/fs/cgroup";
  std::string membership = "/proc/self/cgroup";
};

int UsableCores(const Cgroups& cgroups = {});
// `asked`, or for 0 the usable cores: TBB would take all the host's, whatever the quota.
int ThreadsOfAJob(int asked);

// In bytes.
double UsableMemory(const Cgroups& cgroups = {});

// What it uses now, in bytes.
double ResidentMemory();

}  // namespace lithogen::server
