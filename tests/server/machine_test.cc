#include "server/jobs/machine.h"

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>

namespace lithogen::server {
namespace {

std::string Cgroup(const std::string& name, const std::map<std::string, std::string>& files) {
  const std::filesystem::path folder = testing::TempDir() + "lithogen-cgroup-" + name;
  for (const auto& [file, text] : files) {
    std::filesystem::create_directories((folder / file).parent_path());
    std::ofstream(folder / file) << text << "\n";
  }
  return folder;
}

TEST(Machine, FollowsBothVersionsOfCgroupsUpFromItsOwn) {
  for (const std::string& folder :
       {Cgroup("v2", {{"cpu.max", "50000 100000"}, {"memory.max", "1000000"}}),
        Cgroup("v1", {{"cpu/cpu.cfs_quota_us", "100000"},
                      {"cpu/cpu.cfs_period_us", "100000"},
                      {"memory/memory.limit_in_bytes", "1000000"}}),
        Cgroup("unit-v2", {{"own", "0::/system.slice/a:b.service"},
                           {"system.slice/cpu.max", "50000 100000"},
                           {"system.slice/memory.max", "2000000"},
                           {"system.slice/a:b.service/memory.max", "1000000"}}),
        Cgroup("unit-v1", {{"own", "3:cpu,cpuacct:/a\n2:cpuset:/c\n1:memory:/b"},
                           {"cpu/a/cpu.cfs_quota_us", "100000"},
                           {"cpu/a/cpu.cfs_period_us", "100000"},
                           {"memory/a/memory.limit_in_bytes", "5"},
                           {"memory/b/memory.limit_in_bytes", "1000000"}})}) {
    EXPECT_EQ(UsableCores({folder, folder + "/own"}), 1) << folder;
    EXPECT_EQ(UsableMemory({folder, folder + "/own"}), 1e6) << folder;
  }
  const std::string free = Cgroup("free", {{"cpu.max", "max 100000"}, {"memory.max", "max"}});
  EXPECT_EQ(UsableCores({free}), UsableCores({"/nonexistent"}));
  EXPECT_EQ(UsableMemory({free}), UsableMemory({"/nonexistent"}));
}

}  // namespace
}  // namespace lithogen::server
