#include "core/job/file_queue.h"

#include <gtest/gtest.h>

namespace lithogen {
namespace {

std::vector<OutputFile> Group(const char* name, size_t bytes) {
  return {{name, std::string(bytes, 'x')}};
}

constexpr size_t kLarge = size_t{1} << 20;

TEST(FileQueue, OffersLargeFilesInOrderWhileOthersArePending) {
  std::string offered;
  FileQueue queue(5, [&](OutputFile& file) {
    offered += file.name;
    file.bytes.clear();
    return true;
  });
  queue.Set(0, Group("a", 10));
  queue.Set(2, Group("c", 10));
  EXPECT_EQ(offered, "");
  queue.Set(1, Group("b", kLarge));
  EXPECT_EQ(offered, "abc");
  queue.Set(4, Group("e", kLarge));
  queue.Set(3, Group("d", kLarge));
  EXPECT_EQ(offered, "abc");
  const std::vector<OutputFile> files = std::move(queue).Finish();
  ASSERT_EQ(files.size(), 5);
  EXPECT_EQ(files[1].size, kLarge);
  EXPECT_EQ(files[4].name, "e");
}

TEST(FileQueue, OffersNothingAfterARefusal) {
  int offers = 0;
  FileQueue queue(3, [&](OutputFile&) { return ++offers < 0; });
  for (size_t i = 0; i < 3; ++i) queue.Set(i, Group("a", kLarge));
  EXPECT_EQ(offers, 1);
  EXPECT_EQ(std::move(queue).Finish()[0].bytes.size(), kLarge);
}

}  // namespace
}  // namespace lithogen
