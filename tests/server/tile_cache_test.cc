#include "server/store/tile_cache.h"

#include <gmock/gmock.h>

#include "core/schema/failure.h"
#include "server/store/monitored_volume.h"
#include "server/store/world_store.h"

namespace lithogen::server {
namespace {

constexpr size_t kMebibyte = 1 << 20;

// A disk of a fixed size. It borrows the forwarding methods of MonitoredVolume.
class SmallDisk : public MonitoredVolume {
 public:
  SmallDisk(Metrics& metrics, uint64_t capacity)
      : MonitoredVolume(MakeMemoryVolume(), metrics), capacity_(capacity) {}

  absl::Status Write(const std::string& name, std::string&& bytes) override {
    if (bytes.size() > *FreeBytes())
      return Fail(absl::StatusCode::kResourceExhausted, "DISK_FULL", "no space");
    return MonitoredVolume::Write(name, std::move(bytes));
  }
  std::optional<uint64_t> FreeBytes() override { return capacity_ - TotalSize(*List("")); }

 private:
  const uint64_t capacity_;
};

// Each takes a mebibyte with its checksum.
void AddTiles(Volume& volume, const std::string& tenant, int count) {
  ASSERT_TRUE(volume.Write(WorldStore::PathOf(tenant, "w"), "").ok());
  for (int i = 0; i < count; ++i) {
    ASSERT_TRUE(TileCache(volume)
                    .Write(TileCache::NameOf(tenant, "w", 1, absl::StrCat(i)),
                           std::string(kMebibyte - 64, 'x'))
                    .ok());
  }
}

size_t CountTiles(Volume& volume, const std::string& tenant) {
  return volume.List(TileCache::FolderOf(tenant, "w"))->size();
}

TEST(TileCache, ABusyTenantPushesOutOnlyItsOwnTiles) {
  const auto volume = MakeMemoryVolume();
  AddTiles(*volume, "quiet", 3);
  AddTiles(*volume, "busy", 20);
  TileCache cache(*volume);
  ASSERT_TRUE(cache.Read(TileCache::NameOf("busy", "w", 1, "0")).ok());
  EXPECT_EQ(*cache.Trim(10 * kMebibyte), 9 * kMebibyte);
  EXPECT_EQ(CountTiles(*volume, "quiet"), 3U);
  EXPECT_TRUE(cache.Read(TileCache::NameOf("busy", "w", 1, "0")).ok());
  EXPECT_FALSE(cache.Read(TileCache::NameOf("busy", "w", 1, "1")).ok());
}

TEST(TileCache, TilesWithoutAWorldAreRemoved) {
  const auto volume = MakeMemoryVolume();
  AddTiles(*volume, "kept", 1);
  AddTiles(*volume, "gone", 2);
  ASSERT_TRUE(volume->Remove(WorldStore::PathOf("gone", "w")).ok());
  EXPECT_EQ(*TileCache(*volume).Trim(HUGE_VAL), kMebibyte);
  EXPECT_EQ(CountTiles(*volume, "gone"), 0U);
}

TEST(TileCache, GivesWayOnAFullDisk) {
  Metrics metrics;
  const auto disk = std::make_shared<SmallDisk>(metrics, 200 * kMebibyte);
  AddTiles(*disk, "t", 200);
  MonitoredVolume volume(disk, metrics);
  EXPECT_TRUE(volume.Write("artifacts/a", std::string(10 * kMebibyte, 'x')).ok());
  EXPECT_EQ(CountTiles(*disk, "t"), 126U);
  ASSERT_TRUE(disk->Write("artifacts/b", std::string(60 * kMebibyte, 'x')).ok());
  volume.Probe();
  EXPECT_EQ(*disk->FreeBytes(), 128 * kMebibyte);
}

}  // namespace
}  // namespace lithogen::server
