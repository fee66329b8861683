#include "server/store/input_store.h"

#include <gmock/gmock.h>

#include "core/schema/checksum.h"

namespace lithogen::server {
namespace {

std::string Triangle(float size, uint32_t last_index = 2) {
  v1::Input input;
  for (const float v : {0.0F, 0.0F, 0.0F, size, 0.0F, 0.0F, 0.0F, 1.0F, 0.0F})
    input.mutable_mesh()->add_positions(v);
  for (const uint32_t i : {0U, 1U, last_index}) input.mutable_mesh()->add_indices(i);
  return input.SerializeAsString();
}

v1::UploadInputRequest Chunk(const std::string& bytes, size_t offset = 0, size_t count = 999) {
  v1::UploadInputRequest chunk;
  chunk.set_sha256(Sha256(bytes));
  chunk.set_size(bytes.size());
  chunk.set_offset(offset);
  chunk.set_data(bytes.substr(offset, count));
  return chunk;
}

class InputStoreTest : public testing::Test {
 protected:
  absl::StatusOr<uint64_t> Upload(const v1::UploadInputRequest& chunk) {
    return store_.Upload("t", chunk, [](uint64_t) { return absl::OkStatus(); });
  }

  std::unique_ptr<Volume> volume_ = MakeMemoryVolume();
  InputStore store_{*volume_, /*cache_bytes=*/1 << 20};
};

TEST_F(InputStoreTest, TakesChunksThatAreRepeatedOrOutOfPlace) {
  const std::string bytes = Triangle(1);
  EXPECT_EQ(*Upload(Chunk(bytes, 0, 10)), 10U);
  EXPECT_EQ(*Upload(Chunk(bytes, 0, 10)), 10U);
  EXPECT_EQ(*Upload(Chunk(bytes, 20)), 10U);
  EXPECT_EQ(*store_.Find("t", Sha256(bytes)), nullptr);
  EXPECT_EQ(*Upload(Chunk(bytes, 10)), bytes.size());
  EXPECT_EQ(*Upload(Chunk(bytes, 0, 0)), bytes.size());
  EXPECT_EQ(store_.Find("t", Sha256(bytes)).value()->mesh().positions(3), 1);
}

TEST_F(InputStoreTest, ResumesThePartialFileOfAnEarlierRelease) {
  const std::string bytes = Triangle(1);
  ASSERT_TRUE(
      volume_->Write(InputStore::PathOf("t", Sha256(bytes)) + ".part", bytes.substr(0, 9)).ok());
  EXPECT_EQ(*Upload(Chunk(bytes, 0, 0)), 9U);
  EXPECT_EQ(*Upload(Chunk(bytes, 9)), bytes.size());
  EXPECT_EQ(volume_->List("")->size(), 1U);
}

TEST_F(InputStoreTest, RefusesWhatIsWrongAndSaysWhy) {
  const auto error = [&](const v1::UploadInputRequest& chunk) {
    return std::string(Upload(chunk).status().message());
  };
  v1::UploadInputRequest swapped = Chunk(Triangle(1));
  swapped.set_data(Triangle(2));
  EXPECT_THAT(error(swapped), testing::HasSubstr("do not match"));
  EXPECT_THAT(error(Chunk(Triangle(NAN))), testing::HasSubstr("NaN"));
  EXPECT_THAT(error(Chunk(Triangle(1, 7))), testing::HasSubstr("index 7 is out of range"));
  EXPECT_THAT(error(Chunk(Triangle(0))), testing::HasSubstr("no area"));
  swapped.set_size(uint64_t{1} << 30);
  EXPECT_THAT(error(swapped), testing::HasSubstr("size: 1073741824"));
}

TEST_F(InputStoreTest, ADamagedUploadIsAskedForAgain) {
  const std::string bytes = Triangle(1);
  ASSERT_TRUE(Upload(Chunk(bytes)).ok());
  ASSERT_TRUE(volume_->Write(InputStore::PathOf("t", Sha256(bytes)), Triangle(2)).ok());
  EXPECT_EQ(*store_.Find("t", Sha256(bytes)), nullptr);
  EXPECT_EQ(*Upload(Chunk(bytes, 0, 0)), 0U);
}

}  // namespace
}  // namespace lithogen::server
