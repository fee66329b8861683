#include "server/tiles/tile_workers.h"

#include <absl/strings/match.h>
#include <tbb/task_arena.h>

#include "core/schema/failure.h"
#include "core/schema/names.h"
#include "core/world/tiles.h"
#include "server/jobs/machine.h"
#include "server/telemetry/log.h"

namespace lithogen::server {

absl::Status NoSuchTile(const std::string& path, const std::string& hint) {
  return Fail(absl::StatusCode::kNotFound, "TILE_NOT_FOUND",
              absl::StrCat("path: the world has no file ", Quoted(path), hint));
}

TileWorkers::TileWorkers(SharedState& state, WorldCache& worlds, MemoryBudget& memory,
                         const Settings& settings)
    : state_(state),
      worlds_(worlds),
      memory_(memory),
      disk_wait_(settings.disk_wait),
      time_limit_(settings.tile_limit) {
  const int threads = ThreadsPerJob(settings.threads);
  // Much of a tile's work is serial, so there is a tile for each thread.
  for (int i = 0; i < std::max(settings.workers, threads); ++i)
    threads_.emplace_back([this, threads] { WorkerLoop(threads); });
}

TileWorkers::~TileWorkers() {
  {
    const absl::MutexLock lock(&mutex_);
    stopped_ = true;
    for (const auto& [name, task] : tasks_) {
      if (task.context) task.context->Cancel();
    }
  }
  threads_.clear();
  Close();  // Its heartbeat lists no tile, so that none is blamed for this worker's end.
}

void TileWorkers::Close() {
  is_leaving_ = true;
  SendHeartbeat();
}

bool TileWorkers::idle() const {
  const absl::MutexLock lock(&mutex_);
  return tasks_.empty();
}

void TileWorkers::OnNotice(const records::TileNotice& notice) {
  const absl::MutexLock lock(&mutex_);
  for (const records::TileNotice::Want& want : notice.wants()) {
    if (want.model_version() == 0) {
      old_front_end_log_.Log(
          Level::kWarning,
          "a front end of version 0.2.0 waits for tiles that this worker cannot make");
    }
    if (want.worker() != id_) continue;
    const absl::Time now = absl::Now();
    const std::string name =
        TileCache::NameOf(want.tenant(), want.world_id(), world::kModelVersion, want.path());
    tasks_.try_emplace(name, Task{want, now, now}).first->second.last_requested = now;
  }
}

void TileWorkers::SendHeartbeat() {
  records::TileNotice notice;
  records::TileNotice::Heartbeat& heartbeat = *notice.mutable_heartbeat();
  heartbeat.set_worker(id_);
  heartbeat.set_model_version(world::kModelVersion);
  heartbeat.set_is_leaving(is_leaving_ || !state_.volume.healthy());
  {
    const absl::MutexLock lock(&mutex_);
    std::erase_if(tasks_, [](const auto& entry) {
      const Task& task = entry.second;
      if (absl::Now() - task.last_requested < kTileHeartbeatTimeout / 2) return false;
      if (task.context) task.context->Cancel();
      return !task.context;
    });
    for (auto& [name, task] : tasks_) {
      if (task.started == absl::InfiniteFuture()) continue;
      heartbeat.add_started(name);
      task.is_overdue = absl::Now() - task.started > time_limit_;
      if (task.is_overdue) task.context->Cancel();
    }
  }
  state_.Publish(notice);
}

bool TileWorkers::HasWork() const {
  return stopped_ ||
         std::ranges::any_of(tasks_, [](const auto& entry) { return !entry.second.context; });
}

std::optional<TileWorkers::Tasks::value_type> TileWorkers::WaitForTask() {
  const absl::MutexLock lock(&mutex_, absl::Condition(this, &TileWorkers::HasWork));
  if (stopped_) return std::nullopt;
  const auto next = std::ranges::min_element(tasks_, {}, [&](const auto& entry) {
    const Task& task = entry.second;
    // A finer tile counts as having come later, so it is delayed but never starved.
    constexpr absl::Duration kDelayPerRank = absl::Milliseconds(150);
    return std::tuple(task.context != nullptr, last_served_[task.want.tenant()],
                      task.first_requested + kDelayPerRank * task.want.rank());
  });
  last_served_[next->second.want.tenant()] = ++served_count_;
  next->second.context = std::make_shared<Context>();
  return *next;
}

absl::Status TileWorkers::GenerateTile(const Task& task,
                                       records::TileNotice::Outcome& outcome) try {
  const std::string& name = outcome.name();
  if (absl::Status cached = state_.tiles.Read(name).status(); !absl::IsNotFound(cached))
    return cached;
  LITHOGEN_ASSIGN_OR_RETURN(const world::Models models,
                            worlds_.Open(task.want.tenant(), task.want.world_id()));
  outcome.set_world_id(task.want.world_id());
  outcome.set_world_side(models.world().side);
  const std::string& path = task.want.path();
  const std::optional<world::Address> address = world::Address::Of(models.world(), path);
  if (!address) {
    const bool is_map = absl::StrContains(path, "terrain") || absl::StrContains(path, "color");
    return NoSuchTile(path, is_map && !models.world().anchor
                                ? "; it has no place on Earth, so set on_earth"
                                : "");
  }
  const auto set_started = [&](absl::Time time) {
    const absl::MutexLock lock(&mutex_);
    tasks_.at(name).started = time;
  };
  std::string bytes;
  {
    const auto reservation = memory_.ReserveForTile(
        task.want.alone() ? HUGE_VAL : world::TileMemory(models.world(), *address), *task.context);
    const absl::Time began = absl::Now();
    set_started(began);
    SendHeartbeat();
    LITHOGEN_ASSIGN_OR_RETURN(bytes, world::MakeTile(models, *address, *task.context));
    state_.metrics.Record(Metric::kTileSeconds, absl::ToDoubleSeconds(absl::Now() - began));
    set_started(absl::InfiniteFuture());
  }
  outcome.set_size(bytes.size());
  return StoreTile(task, name, bytes);
} catch (const Cancelled&) {
  return absl::CancelledError();
}

// A viewer never retries a tile, so a failed write is retried for a while.
absl::Status TileWorkers::StoreTile(const Task& task, const std::string& name,
                                    const std::string& bytes) {
  for (const absl::Time end = absl::Now() + disk_wait_;; absl::SleepFor(kTileHeartbeatInterval)) {
    absl::Status status = state_.tiles.Write(name, bytes);
    if (status.ok()) break;
    if (absl::Now() >= end) return status;
    task.context->StopIfCancelled();
  }
  // A deletion removes the world before its tiles, so either it or this check finds the new tile.
  absl::Status world = state_.worlds.CheckExists(task.want.tenant(), task.want.world_id());
  if (absl::IsNotFound(world))
    state_.tiles.RemoveWorld(task.want.tenant(), task.want.world_id()).IgnoreError();
  return world;
}

void TileWorkers::WorkerLoop(int threads) {
  tbb::task_arena arena(threads);
  while (const auto taken = WaitForTask()) {
    records::TileNotice notice;
    records::TileNotice::Outcome& outcome = *notice.mutable_outcome();
    outcome.set_name(taken->first);
    absl::Status status = arena.execute([&] { return GenerateTile(taken->second, outcome); });
    {
      const absl::MutexLock lock(&mutex_);
      if (tasks_.extract(taken->first).mapped().is_overdue && !status.ok()) {
        status = Fail(absl::StatusCode::kDeadlineExceeded, "TILE_TIME_LIMIT",
                      absl::StrCat("the tile took longer than this server allows, ",
                                   absl::FormatDuration(time_limit_)));
      }
    }
    if (absl::IsCancelled(status)) continue;
    if (!status.ok() && !absl::IsNotFound(status))
      Log(Level::kError, "a tile failed",
          {{"tile", taken->first}, {"error", std::string(status.message())}});
    if (!status.ok()) *outcome.mutable_failure() = ToFailure(status);
    state_.Publish(notice);
  }
}

}  // namespace lithogen::server
