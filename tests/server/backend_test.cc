// One suite for both back ends.
#include <absl/strings/str_cat.h>
#include <absl/synchronization/mutex.h>
#include <absl/synchronization/notification.h>
#include <absl/time/clock.h>
#include <gtest/gtest.h>
#include <spawn.h>
#include <sys/wait.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <nlohmann/json.hpp>
#include <thread>

#include "core/schema/ids.h"
#include "server/cluster/cluster.h"

namespace lithogen::server {
namespace {

constexpr auto kRequired = RecordStore::Durability::kRequired;

// A copy of the records that a subscriber has received.
class Mirror {
 public:
  RecordStore::ChangeCallback Callback() {
    return [this](const std::string& key, const std::string& value, uint64_t revision) {
      const absl::MutexLock lock(&mutex_);
      entries_[key] = {value, revision};
    };
  }
  std::pair<std::string, uint64_t> operator[](const std::string& key) {
    const absl::MutexLock lock(&mutex_);
    return entries_[key];
  }

 private:
  absl::Mutex mutex_;
  std::map<std::string, std::pair<std::string, uint64_t>> entries_;
};

class BackendTest : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    std::filesystem::create_directory(folder_);
    if (GetParam() == "Nats") StartNats();
    Reopen();
  }

  void TearDown() override {
    backend_ = {};
    if (nats_ != 0 && kill(nats_, SIGKILL) == 0) waitpid(nats_, nullptr, 0);
    std::filesystem::remove_all(folder_);
  }

  void StartNats() {
    std::string shell = "/bin/sh", flag = "-c";
    std::string command = absl::StrCat(
        "PATH=$PATH:/usr/sbin exec nats-server -js -a 127.0.0.1 -p -1 -l /dev/null -sd ", folder_,
        " --ports_file_dir ", folder_);
    const std::array<char*, 4> words = {shell.data(), flag.data(), command.data(), nullptr};
    ASSERT_EQ(posix_spawn(&nats_, words[0], nullptr, nullptr, words.data(), environ), 0);
    for (int i = 0; i < 3000 && options_.urls.empty(); ++i) {
      absl::SleepFor(absl::Milliseconds(10));
      std::ifstream file(absl::StrCat(folder_, "/nats-server_", nats_, ".ports"));
      const auto ports = nlohmann::json::parse(file, nullptr, false);
      if (ports.is_object()) options_.urls = {ports["nats"][0]};
    }
    ASSERT_FALSE(options_.urls.empty());
  }

  void Reopen() {
    backend_ = {};
    mirror_ = std::make_unique<Mirror>();
    backend_ = (nats_ != 0 ? OpenClusterBackend(options_, "a")
                           : OpenLocalBackend(folder_ + "/jobs.sqlite"))
                   .value();
    ASSERT_TRUE(backend_.record_store->Subscribe(mirror_->Callback()).ok());
  }

  absl::Status Write(const std::string& key, const std::string& value, uint64_t revision) const {
    return backend_.record_store->Write(key, value, revision, kRequired);
  }

  // A released ticket may take a moment to be redelivered.
  std::unique_ptr<Lease> Await(const std::string& lane) const {
    for (int i = 0; i < 3000; ++i) {
      if (auto lease = backend_.queue->Take(lane).value()) return lease;
      absl::SleepFor(absl::Milliseconds(10));
    }
    throw std::runtime_error("no ticket came");
  }

  const std::string folder_ = testing::TempDir() + "lithogen-" + RandomId(12);
  pid_t nats_ = 0;
  ClusterOptions options_;
  std::unique_ptr<Mirror> mirror_;
  Backend backend_;
};

TEST_P(BackendTest, AWriteNeedsTheLatestRevision) {
  Mirror& mirror = *mirror_;
  ASSERT_TRUE(Write("a", "one", 0).ok());
  const uint64_t first = mirror["a"].second;
  EXPECT_TRUE(absl::IsAborted(Write("a", "again", 0)));
  ASSERT_TRUE(Write("a", "two", first).ok());
  EXPECT_GT(mirror["a"].second, first);
  EXPECT_TRUE(absl::IsAborted(Write("a", "stale", first)));
  EXPECT_EQ(mirror["a"].first, "two");
}

TEST_P(BackendTest, ANewSubscriberReceivesWhatIsStored) {
  const std::string binary("\0\xff\r\n", 4);
  ASSERT_TRUE(Write("kept", "old", 0).ok());
  ASSERT_TRUE(Write("erased", "x", 0).ok());
  ASSERT_TRUE(Write("kept", binary, (*mirror_)["kept"].second).ok());
  ASSERT_TRUE(Write("erased", "", (*mirror_)["erased"].second).ok());
  Reopen();
  EXPECT_EQ((*mirror_)["kept"].first, binary);
  EXPECT_EQ((*mirror_)["erased"].first, "");
  EXPECT_TRUE(Write("kept", "new", (*mirror_)["kept"].second).ok());
}

TEST_P(BackendTest, RacingWritersLoseNothing) {
  std::vector<std::jthread> threads(4);
  for (std::jthread& thread : threads) {
    thread = std::jthread([&] {
      for (int done = 0; done < 25;) {
        const auto [tally, revision] = (*mirror_)["tally"];
        done += static_cast<int>(Write("tally", tally + "x", revision).ok());
      }
    });
  }
  threads.clear();
  EXPECT_EQ((*mirror_)["tally"].first.size(), 100);
}

TEST_P(BackendTest, EachLaneIsFirstInFirstOut) {
  for (const char* run : {"a", "b", "c"})
    ASSERT_TRUE(backend_.queue->Push(*run == 'b' ? "-5_web" : "0_web", run).ok());
  EXPECT_EQ(backend_.queue->Take("0_other").value(), nullptr);
  const auto first = Await("0_web"), second = Await("0_web");
  EXPECT_EQ(first->run_id() + second->run_id() + Await("-5_web")->run_id(), "acb");
  EXPECT_NE(first->ticket(), second->ticket());
  EXPECT_EQ(backend_.queue->Take("0_web").value(), nullptr);
}

TEST_P(BackendTest, OnlyAnUnfinishedTicketComesBack) {
  ASSERT_TRUE(backend_.queue->Push("lane", "a").ok());
  const uint64_t ticket = Await("lane")->ticket();
  std::unique_ptr<Lease> again = Await("lane");
  EXPECT_EQ(again->ticket(), ticket);
  again->Ack();
  again.reset();
  ASSERT_TRUE(backend_.queue->Push("lane", "b").ok());
  EXPECT_EQ(Await("lane")->run_id(), "b");
}

TEST_P(BackendTest, ALargeBusMessageArrivesWhole) {
  std::string message;
  for (int i = 0; message.size() < 2500000; ++i) absl::StrAppend(&message, i);
  absl::Notification arrived;
  ASSERT_TRUE(backend_.bus
                  ->Subscribe([&](const std::string& received) {
                    EXPECT_TRUE(received == message);
                    arrived.Notify();
                  })
                  .ok());
  backend_.bus->Publish(message);
  EXPECT_TRUE(arrived.WaitForNotificationWithTimeout(absl::Seconds(60)));
  backend_.bus.reset();
}

INSTANTIATE_TEST_SUITE_P(Both, BackendTest, testing::Values("Local", "Nats"),
                         [](const auto& each) { return each.param; });

}  // namespace
}  // namespace lithogen::server
