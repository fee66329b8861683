#include "server/tiles/tile_dispatcher.h"

#include <absl/strings/match.h>
#include "core/schema/checksum.h"
#include "core/schema/failure.h"
#include "core/schema/names.h"
#include "core/world/tiles.h"
#include "server/telemetry/log.h"
#include "server/tiles/tile_workers.h"

namespace lithogen::server {

namespace {

absl::Status KilledWorkers() {
  return Fail(absl::StatusCode::kInternal, "TILE_KILLS_WORKERS",
              "two workers have died while making this tile, perhaps for want of memory; it is not "
              "tried again for ten minutes");
}

}  // namespace

struct TileDispatcher::Waiter {
  absl::Mutex mutex;
  // Starts as OK, so that the first read looks for the tile in the cache.
  std::optional<absl::Status> outcome ABSL_GUARDED_BY(mutex) = absl::OkStatus();
  std::function<void()> wake ABSL_GUARDED_BY(mutex);
};

class TileDispatcher::TileReader : public Reader<v1::Chunk> {
 public:
  TileReader(TileDispatcher& dispatcher, PendingTile pending, std::string path)
      : dispatcher_(dispatcher),
        pending_(std::move(pending)),
        path_(std::move(path)),
        name_(WorldStore::PathOfTile(pending_.want.tenant(), pending_.want.world_id(),
                                     pending_.want.path())) {}

  void SetWakeCallback(std::function<void()> wake) override {
    const absl::MutexLock lock(&waiter_->mutex);
    waiter_->wake = std::move(wake);
  }

  Next Read() override {
    constexpr size_t kChunkBytes = 1 << 20;
    if (const absl::Status status = bytes_.empty() ? Fetch() : absl::OkStatus(); !status.ok())
      return {.end = status};
    if (bytes_.empty()) return {};
    if (offset_ >= bytes_.size()) return {.end = absl::OkStatus()};
    v1::Chunk chunk;
    chunk.set_name(path_);
    chunk.set_offset(offset_);
    chunk.set_data(bytes_.substr(offset_, kChunkBytes));
    offset_ += kChunkBytes;
    return {std::move(chunk)};
  }

 private:
  absl::Status Fetch() {
    std::optional<absl::Status> outcome;
    {
      const absl::MutexLock lock(&waiter_->mutex);
      outcome.swap(waiter_->outcome);
    }
    if (!outcome || !outcome->ok()) return outcome.value_or(absl::OkStatus());
    bytes_ = ReadCachedTile(*dispatcher_.state_.volume, name_);
    if (bytes_.empty()) return dispatcher_.Enqueue(name_, pending_, waiter_);
    dispatcher_.state_.metrics.Record(Metric::kSentBytes, static_cast<double>(bytes_.size()));
    return absl::OkStatus();
  }

  TileDispatcher& dispatcher_;
  const PendingTile pending_;
  const std::string path_;  // As it was asked for.
  const std::string name_;
  const std::shared_ptr<Waiter> waiter_ = std::make_shared<Waiter>();
  std::string bytes_;
  size_t offset_ = 0;
};

TileDispatcher::TileDispatcher(SharedState& state, WorldCache& worlds, double max_tile_bytes)
    : state_(state),
      worlds_(worlds),
      resend_ticker_(kTileHeartbeatInterval, [this] { ResendRequests(); }),
      eviction_ticker_(absl::Seconds(2), [this, max_tile_bytes] {
        if (has_new_tiles_.exchange(false)) state_.worlds.EvictTiles(max_tile_bytes);
      }) {}

absl::StatusOr<std::unique_ptr<Reader<v1::Chunk>>> TileDispatcher::Read(
    const std::string& tenant, const v1::ReadTileRequest& request) {
  using world::Address;
  LITHOGEN_ASSIGN_OR_RETURN(const world::Models models, worlds_.Open(tenant, request.world_id()));
  const std::optional<Address> address = Address::Of(models.world(), request.path());
  if (!address) {
    const bool unplaced = !models.world().anchor && (absl::StrContains(request.path(), "terrain") ||
                                                     absl::StrContains(request.path(), "color"));
    return Fail(absl::StatusCode::kNotFound, "TILE_NOT_FOUND",
                absl::StrCat("path: the world has no file ", Quoted(request.path()),
                             unplaced ? "; it has no place on Earth, so set on_earth" : ""));
  }
  PendingTile pending;
  pending.want.set_tenant(tenant);
  pending.want.set_world_id(request.world_id());
  pending.want.set_path(address->Path());
  pending.want.set_rank(world::TileRank(models.world(), *address));
  if (const std::string key = world::ModelKey(models.world(), *address); !key.empty())
    pending.model = absl::StrCat(request.world_id(), " ", key);
  return std::make_unique<TileReader>(*this, std::move(pending), request.path());
}

absl::Status TileDispatcher::Enqueue(const std::string& name, const PendingTile& pending,
                                     const std::shared_ptr<Waiter>& waiter) {
  records::TileNotice notice;
  {
    const absl::MutexLock lock(&mutex_);
    if (IsDeadly(name)) return KilledWorkers();
    PendingTile& entry = pending_tiles_.try_emplace(name, pending).first->second;
    entry.waiters.push_back(waiter);
    entry.want.set_alone(deaths_.contains(name));
    AssignWorker(entry);
    *notice.add_wants() = entry.want;
  }
  state_.backend.tile_bus->Publish(notice.SerializeAsString());
  return absl::OkStatus();
}

void TileDispatcher::AssignWorker(PendingTile& pending) {
  if (workers_.contains(pending.want.worker()) || workers_.empty()) return;
  std::map<std::string, int> loads;
  for (const auto& [name, other] : pending_tiles_)
    loads[other.want.worker()] += pending.model.empty() ? 1 : 0;
  const auto cost = [&](const auto& worker) {
    return std::pair(
        loads[worker.first],
        Sha256(worker.first + (pending.model.empty() ? pending.want.path() : pending.model)));
  };
  pending.want.set_worker(std::ranges::min_element(workers_, {}, cost)->first);
}

bool TileDispatcher::IsDeadly(const std::string& name) const {
  constexpr size_t kMaxDeaths = 2;
  return deaths_.count(name) >= kMaxDeaths;
}

void TileDispatcher::ForgetDeadWorkers() {
  const absl::Time now = absl::Now();
  std::erase_if(workers_,
                [&](const auto& worker) { return now - worker.second > kTileHeartbeatTimeout; });
  std::erase_if(deaths_, [&](const auto& death) { return now - death.second > absl::Minutes(10); });
  for (auto& [name, pending] : pending_tiles_) {
    if (workers_.contains(pending.want.worker()) || !std::exchange(pending.has_started, false))
      continue;
    deaths_.emplace(name, now);
    pending.want.set_alone(true);
  }
}

void TileDispatcher::ResendRequests() {
  records::TileNotice notice;
  std::vector<std::string> deadly;
  {
    const absl::MutexLock lock(&mutex_);
    ForgetDeadWorkers();
    std::erase_if(pending_tiles_, [](const auto& entry) {
      return std::ranges::all_of(entry.second.waiters, &std::weak_ptr<Waiter>::expired);
    });
    for (auto& [name, pending] : pending_tiles_) {
      if (IsDeadly(name)) {
        deadly.push_back(name);
        continue;
      }
      AssignWorker(pending);
      *notice.add_wants() = pending.want;
    }
  }
  for (const std::string& name : deadly) {
    Log(Level::kError, "a tile has killed two workers", {{"tile", name}});
    Resolve(name, KilledWorkers());
  }
  if (!notice.wants().empty()) state_.backend.tile_bus->Publish(notice.SerializeAsString());
}

void TileDispatcher::OnNotice(const records::TileNotice& notice) {
  if (!notice.worker().empty()) {
    const absl::MutexLock lock(&mutex_);
    workers_[notice.worker()] = absl::Now();
    for (auto& [name, pending] : pending_tiles_) {
      if (pending.want.worker() == notice.worker())
        pending.has_started = std::ranges::count(notice.started(), name) > 0;
    }
  }
  if (!notice.has_outcome()) return;
  has_new_tiles_ = true;
  Resolve(notice.outcome().name(), ToStatus(notice.outcome().failure()));
}

void TileDispatcher::Resolve(const std::string& name, const absl::Status& outcome) {
  std::vector<std::weak_ptr<Waiter>> waiters;
  {
    const absl::MutexLock lock(&mutex_);
    if (auto pending = pending_tiles_.extract(name)) waiters = std::move(pending.mapped().waiters);
  }
  for (const std::weak_ptr<Waiter>& weak : waiters) {
    std::function<void()> wake;
    if (const auto waiter = weak.lock()) {
      const absl::MutexLock lock(&waiter->mutex);
      waiter->outcome = outcome;
      wake = waiter->wake;
    }
    if (wake) wake();
  }
}

}  // namespace lithogen::server
