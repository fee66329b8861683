#include "core/base/lru_cache.h"

#include <gtest/gtest.h>

#include <thread>

#include "absl/time/clock.h"

namespace lithogen {
namespace {

class Lru : public testing::Test {
 protected:
  // Returns whether the value had to be created.
  bool Misses(const std::string& key, size_t bytes) {
    bool missed = false;
    cache_.GetOrCreate<int>(key, Context(), [&](Context&) {
      missed = true;
      return LruCache::Sized<const int>{std::make_shared<int>(1), bytes};
    });
    return missed;
  }

  LruCache cache_{/*capacity_bytes=*/100, /*max_entries=*/3};
};

TEST_F(Lru, EvictsTheLeastRecentlyUsed) {
  EXPECT_TRUE(Misses("a", 40));
  EXPECT_TRUE(Misses("b", 40));
  EXPECT_FALSE(Misses("a", 40));
  EXPECT_TRUE(Misses("c", 40));
  EXPECT_FALSE(Misses("a", 40));
  EXPECT_TRUE(Misses("b", 40));
}

TEST_F(Lru, KeepsTheLatestWhateverItsSizeAndNoMoreThanItsEntries) {
  EXPECT_TRUE(Misses("huge", 1000));
  EXPECT_FALSE(Misses("huge", 1000));
  for (const char* key : {"a", "b", "c", "d"}) EXPECT_TRUE(Misses(key, 1));
  EXPECT_FALSE(Misses("b", 1));
  EXPECT_TRUE(Misses("a", 1));
}

TEST_F(Lru, GivesUpWhatIsRemovedShrunkOrExpired) {
  cache_.Insert("a", {std::make_shared<int>(1), 10});
  cache_.Insert("a", {std::make_shared<int>(2), 90});
  EXPECT_EQ(*cache_.Remove<int>("a"), 2);
  EXPECT_EQ(cache_.Remove<int>("a"), nullptr);
  Misses("old", 50);
  Misses("new", 50);
  cache_.ShrinkTo(60);
  EXPECT_FALSE(Misses("new", 50));
  EXPECT_TRUE(Misses("old", 50));
  cache_.EvictUnusedSince(absl::InfiniteFuture());
  EXPECT_TRUE(Misses("old", 50));
}

TEST_F(Lru, CreatesAValueOnceForAllThreadsAndKeepsNoNull) {
  std::atomic<int> created = 0;
  {
    std::vector<std::jthread> threads;
    threads.reserve(8);
    for (int i = 0; i < 8; ++i) threads.emplace_back([&] { created += Misses("a", 1); });
  }
  EXPECT_EQ(created, 1);
  cache_.GetOrCreate<int>("null", Context(), [](Context&) { return LruCache::Sized<const int>(); });
  EXPECT_TRUE(Misses("null", 1));
}

}  // namespace
}  // namespace lithogen
