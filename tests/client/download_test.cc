#include "client/cpp/download.h"

#include <gtest/gtest.h>
#include <unistd.h>

namespace lithogen::client {
namespace {

namespace fs = std::filesystem;

class DownloadTest : public testing::Test {
 protected:
  ~DownloadTest() override { fs::remove_all(folder_); }

  // Receives `bytes` as the file `name`, with a report that gives the size and checksum of "rock".
  absl::Status Receive(const std::string& name, const std::string& bytes) {
    Download download(folder_);
    absl::Status status = download.Prepare();
    v1::Chunk chunk;
    chunk.set_name(name);
    chunk.set_data(bytes);
    status.Update(download.Add(chunk));
    chunk.set_name("report.json");
    status.Update(download.Add(chunk));
    v1::Report report;
    v1::Artifact& artifact = *report.add_artifacts();
    artifact.set_name(name);
    artifact.set_size(4);
    artifact.set_sha256(Sha256("rock"));
    return status.ok() ? download.Commit(report) : status;
  }

  const fs::path folder_ = fs::path(testing::TempDir()) / ("download-" + std::to_string(getpid()));
};

TEST_F(DownloadTest, WritesWhatMatchesItsChecksum) {
  ASSERT_EQ(Receive("mesh.glb", "rock"), absl::OkStatus());
  EXPECT_EQ(fs::file_size(folder_ / "mesh.glb"), 4U);
  EXPECT_EQ(std::distance(fs::directory_iterator(folder_), {}), 2);
}

TEST_F(DownloadTest, ADamagedFileLeavesNothing) {
  EXPECT_TRUE(absl::IsDataLoss(Receive("mesh.glb", "sock")));
  EXPECT_FALSE(fs::exists(folder_));
}

TEST_F(DownloadTest, ADamagedFileLeavesTheEarlierOne) {
  ASSERT_EQ(Receive("mesh.glb", "rock"), absl::OkStatus());
  EXPECT_FALSE(Receive("mesh.glb", "pebble").ok());
  EXPECT_EQ(fs::file_size(folder_ / "mesh.glb"), 4U);
}

TEST_F(DownloadTest, RefusesANameWithAFolder) { EXPECT_FALSE(Receive("../mesh.glb", "rock").ok()); }

}  // namespace
}  // namespace lithogen::client
