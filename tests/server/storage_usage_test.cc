#include "server/jobs/storage_usage.h"

#include <gmock/gmock.h>

namespace lithogen::server {
namespace {

RunPtr Finished(const std::string& tenant, int64_t ended_at, const std::string& file) {
  auto run = std::make_shared<records::Run>();
  run->set_tenant(tenant);
  run->set_ended_at(ended_at);
  v1::Artifact& artifact = *run->add_files()->mutable_artifact();
  artifact.set_sha256(file);
  artifact.set_size(10);
  return run;
}

TEST(StorageUsage, CountsASharedFileOnceAndSparesTheSmallerTenant) {
  StorageUsage usage;
  usage.Add(Finished("small", 1, "a"), false);
  usage.Add(Finished("large", 2, "b"), true);
  usage.Add(Finished("large", 3, "c"), false);
  usage.Add(Finished("large", 4, "c"), false);
  usage.Add(Finished("large", 5, "d"), false);
  EXPECT_EQ(usage.bytes(), 40);
  std::vector<int64_t> evicted;
  for (const auto& item : usage.Evict(absl::InfinitePast(), 30, 100))
    evicted.push_back(item.run->ended_at());
  EXPECT_THAT(evicted, testing::ElementsAre(3, 4));
  EXPECT_EQ(usage.Evict(absl::InfinitePast(), 0, 100).size(), 2U);
  EXPECT_EQ(usage.bytes(), 10);
}

}  // namespace
}  // namespace lithogen::server
