#include <gmock/gmock.h>

#include "core/schema/failure.h"
#include "server/jobs/node.h"
#include "server/tiles/tile_service.h"

// A front end and workers of different model versions, as during a rolling upgrade.
namespace lithogen::server {
namespace {

constexpr uint32_t kOlder = world::kModelVersion - 1;

class OlderWorkerTest : public testing::Test {
 protected:
  void SetUp() override { ASSERT_TRUE(state_.worlds.Put("anonymous", world_, "bytes").ok()); }

  // Returns the tile, or the error's reason. Meanwhile the worker sends heartbeats, and stores
  // `made` once the front end waits for something.
  std::string Read(const std::string& path, const std::string& made = "") {
    v1::ReadTileRequest request;
    request.set_world_id(world_);
    request.set_path(path);
    const auto reader = node_->tiles().readers().Open({}, request).value();
    for (int step = 0;; ++step) {
      if (const auto next = reader->Read(); next.message || next.end)
        return next.message ? next.message->data() : ReasonOf(*next.end);
      records::TileNotice notice;
      notice.mutable_heartbeat()->set_worker("old");
      notice.mutable_heartbeat()->set_model_version(kOlder);
      if (!made.empty() && step == 10) {
        const std::string name = TileCache::NameOf("anonymous", world_, kOlder, made);
        EXPECT_TRUE(state_.tiles.Write(name, "old " + made).ok());
        notice.mutable_outcome()->set_name(name);
      }
      state_.Publish(notice);
      absl::SleepFor(absl::Milliseconds(50));
    }
  }

  static std::string GroundOf(uint32_t version) {
    return world::Address{world::Address::kGround}.Path(version);
  }

  const std::string world_ = std::string(kWorldIdDigits, 'a');
  const std::unique_ptr<Node> node_ =
      Node::StartInMemory({.workers = 0, .tile_limit = absl::Seconds(2)}).value();
  SharedState& state_ = node_->state();
};

TEST_F(OlderWorkerTest, ServesItsOwnTilesAndThoseThatNameNoVersion) {
  EXPECT_EQ(Read("tileset.json", "tileset.json"), "old tileset.json");
  EXPECT_EQ(Read(GroundOf(kOlder), GroundOf(kOlder)), "old " + GroundOf(kOlder));
}

TEST_F(OlderWorkerTest, AWaitForAVersionThatNoWorkerHasEnds) {
  EXPECT_EQ(Read(GroundOf(world::kModelVersion)), "NO_TILE_WORKER");
  EXPECT_EQ(Read(GroundOf(kOlder - 1)), "TILE_NOT_FOUND");
}

TEST(WorkerRoster, AWorkerThatWasOnlyPausedIsNoDeath) {
  WorkerRoster roster;
  records::TileNotice::Heartbeat heartbeat;
  heartbeat.set_worker("paused");
  roster.Blame("tile", "paused", absl::Now());
  roster.Blame("tile", "dead", absl::Now());
  roster.OnHeartbeat(heartbeat);
  EXPECT_EQ(roster.Deaths("tile"), 1);
}

TEST(Dispatcher, LeavesARunOfANewerModelToAnotherWorker) {
  const Settings settings = {.memory = 1e9};
  Backend backend = OpenLocalBackend("").value();
  backend.shared = true;
  SharedState state(settings, std::move(backend), MakeMemoryVolume());
  ASSERT_TRUE(state.table.Subscribe([](const std::string&, const RunPtr&) {}).ok());
  for (const auto& [id, version] : {std::pair("newer", 1000), std::pair("older", 1)}) {
    records::Run run;
    run.set_id(id);
    run.set_phenomenon("columns");
    run.set_model_version(version);
    run.set_state(v1::JOB_STATE_QUEUED);
    run.add_claims();
    ASSERT_TRUE(state.table.Create(run).ok() && state.backend.queue->Push(LaneOf(run), id).ok());
  }
  Dispatcher dispatcher(state, settings);
  EXPECT_EQ(dispatcher.Next(settings.memory)->run->id(), "older");
  EXPECT_EQ(dispatcher.Next(settings.memory)->run, nullptr);
}

}  // namespace
}  // namespace lithogen::server
