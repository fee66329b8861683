#pragma once

#include <string>

// What this process may use: the machine's resources, or less under a cgroup (v1 or v2) limit.
namespace lithogen::server {

int UsableCores(const std::string& cgroup = "/sys/fs/cgroup");

// In bytes.
double UsableMemory(const std::string& cgroup = "/sys/fs/cgroup");

// What it uses now, in bytes.
double ResidentMemory();

}  // namespace lithogen::server
