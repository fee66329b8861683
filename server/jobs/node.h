#pragma once

#include "server/jobs/janitor.h"
#include "server/jobs/scheduler.h"
#include "server/jobs/workers.h"

namespace lithogen::server {

class TileService;

// Everything in one server that runs jobs and tiles, without the network ports. The destructor puts
// running jobs back in the queue. Thread-safe.
class Node {
 public:
  static absl::StatusOr<std::unique_ptr<Node>> Start(Settings settings, Backend backend,
                                                     std::shared_ptr<Volume> volume);
  // Keeps everything in memory.
  static absl::StatusOr<std::unique_ptr<Node>> StartInMemory(const Settings& settings);
  ~Node();

  const Settings& settings() const { return settings_; }
  SharedState& state() { return *state_; }
  Scheduler& scheduler() { return scheduler_; }
  TileService& tiles() { return *tiles_; }

  // Whether the node accepts work: it is not closed, and its back end and its store are healthy.
  bool ready() const { return !closed() && backend_healthy_ && state_->volume.healthy(); }
  // Stops accepting and starting jobs. Tiles are still served.
  void Close();
  bool closed() const { return scheduler_.closed(); }
  // Whether no job or tile is under way.
  bool idle() const;

  // In Prometheus's text format.
  std::string ScrapeMetrics();

 private:
  Node(const Settings& settings, std::unique_ptr<SharedState> state);
  void CheckBackend();
  void CheckStore();
  void OnDeletion(const records::TileNotice::Deletion& deletion);

  const Settings settings_;
  std::unique_ptr<SharedState> state_;
  Scheduler scheduler_{*state_, settings_};
  MemoryBudget memory_{settings_.memory, settings_.tile_memory};
  Workers workers_{*state_, settings_, memory_};
  std::unique_ptr<TileService> tiles_;
  std::atomic<bool> backend_healthy_ = true;
  std::string backend_error_;  // The last one that was logged.
  std::optional<Janitor> janitor_;
  absl::Time last_marker_check_ = absl::InfinitePast();
  std::optional<Ticker> backend_checker_, store_checker_;
};

}  // namespace lithogen::server
