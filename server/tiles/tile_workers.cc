#include "server/tiles/tile_workers.h"

#include <tbb/task_arena.h>

#include "core/schema/checksum.h"
#include "core/schema/failure.h"
#include "core/world/tiles.h"
#include "server/jobs/machine.h"
#include "server/telemetry/log.h"

namespace lithogen::server {

// A cached tile ends with its SHA-256, because a viewer would cache a damaged tile forever.
std::string ReadCachedTile(Volume& volume, const std::string& name) {
  constexpr size_t kDigits = 64;
  const std::optional<Volume::Entry> file = volume.Stat(name);
  std::string bytes = file ? volume.Read(name, 0, file->size).value_or("") : "";
  const size_t size = bytes.size() - std::min(bytes.size(), kDigits);
  const std::string checksum = bytes.substr(size);
  bytes.resize(size);
  if (checksum != Sha256(bytes)) return "";
  volume.Touch(name);
  return bytes;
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
  SendHeartbeat();  // So that no tile is blamed for this worker's end.
}

void TileWorkers::OnNotice(const records::TileNotice& notice) {
  const absl::MutexLock lock(&mutex_);
  for (const records::TileNotice::Want& want : notice.wants()) {
    if (want.worker() != id_) continue;
    const absl::Time now = absl::Now();
    const std::string name = WorldStore::PathOfTile(want.tenant(), want.world_id(), want.path());
    tasks_.try_emplace(name, Task{want, now, now}).first->second.last_requested = now;
  }
}

void TileWorkers::SendHeartbeat() {
  records::TileNotice notice;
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
      notice.add_started(name);
      task.is_overdue = absl::Now() - task.started > time_limit_;
      if (task.is_overdue) task.context->Cancel();
    }
  }
  notice.set_worker(id_);
  state_.backend.tile_bus->Publish(notice.SerializeAsString());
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

absl::Status TileWorkers::GenerateTile(const std::string& name, const Task& task) try {
  if (!ReadCachedTile(*state_.volume, name).empty()) return absl::OkStatus();
  LITHOGEN_ASSIGN_OR_RETURN(const world::Models models,
                            worlds_.Open(task.want.tenant(), task.want.world_id()));
  const std::optional<world::Address> address =
      world::Address::Of(models.world(), task.want.path());
  if (!address) return absl::NotFoundError("path: this worker knows no such tile");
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
  return StoreTile(name, bytes + Sha256(bytes), *task.context);
} catch (const Cancelled&) {
  return absl::CancelledError();
}

// A viewer never retries a tile, so a failed write is retried for a while, in case disk space is
// freed.
absl::Status TileWorkers::StoreTile(const std::string& name, const std::string& bytes,
                                    const Context& context) {
  for (const absl::Time end = absl::Now() + disk_wait_;; absl::SleepFor(kTileHeartbeatInterval)) {
    absl::Status status = state_.volume->Write(name, std::string(bytes));
    if (status.ok() || absl::Now() >= end) return status;
    context.StopIfCancelled();
  }
}

void TileWorkers::WorkerLoop(int threads) {
  tbb::task_arena arena(threads);
  while (const auto taken = WaitForTask()) {
    absl::Status status = arena.execute([&] { return GenerateTile(taken->first, taken->second); });
    {
      const absl::MutexLock lock(&mutex_);
      if (tasks_.extract(taken->first).mapped().is_overdue && !status.ok()) {
        status = Fail(absl::StatusCode::kDeadlineExceeded, "TILE_TIME_LIMIT",
                      absl::StrCat("the tile took longer than this server allows, ",
                                   absl::FormatDuration(time_limit_)));
      }
    }
    if (absl::IsCancelled(status)) continue;
    if (!status.ok())
      Log(Level::kError, "a tile failed",
          {{"tile", taken->first}, {"error", std::string(status.message())}});
    records::TileNotice notice;
    notice.mutable_outcome()->set_name(taken->first);
    if (!status.ok()) *notice.mutable_outcome()->mutable_failure() = ToFailure(status);
    state_.backend.tile_bus->Publish(notice.SerializeAsString());
  }
}

}  // namespace lithogen::server
