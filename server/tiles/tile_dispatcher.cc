#include "server/tiles/tile_dispatcher.h"

#include "core/schema/checksum.h"
#include "core/schema/failure.h"
#include "core/world/tiles.h"

namespace lithogen::server {
namespace {

// For a world that no worker has reported on yet. It affects only the order and place of the work.
constexpr float kUsualWorldSide = 16384;  // In metres.
constexpr size_t kMaxWorldSides = 10000;
// A silent worker that is not heard again within this time counts as dead, and not as paused.
constexpr absl::Duration kDeathConfirmation = absl::Seconds(5);

}  // namespace

void TileWaiter::SetWakeCallback(std::function<void()> wake) {
  const absl::MutexLock lock(&mutex_);
  wake_ = std::move(wake);
}

void TileWaiter::Wake(const absl::Status& outcome) {
  std::function<void()> wake;
  {
    const absl::MutexLock lock(&mutex_);
    outcome_ = outcome;
    wake = wake_;
  }
  if (wake) wake();
}

std::optional<absl::Status> TileWaiter::TakeOutcome() {
  const absl::MutexLock lock(&mutex_);
  return std::exchange(outcome_, std::nullopt);
}

std::string TileDispatcher::Tile::Name() const {
  return TileCache::NameOf(tenant, world_id, model_version, address.Path(model_version));
}

uint32_t TileDispatcher::PreferredVersion() const {
  const absl::MutexLock lock(&mutex_);
  return roster_.PreferredVersion();
}

void TileDispatcher::RecordMetrics() const {
  const absl::MutexLock lock(&mutex_);
  state_.metrics.Record(Metric::kWaitingTiles, static_cast<double>(pending_tiles_.size()));
  state_.metrics.Record(Metric::kTileWorkers, static_cast<double>(roster_.size()));
}

TileDispatcher::PendingTile TileDispatcher::MakePending(const Tile& tile) const {
  const auto known = world_sides_.find(tile.world_id);
  const float side = known != world_sides_.end() ? known->second : kUsualWorldSide;
  PendingTile pending = {tile};
  pending.want.set_tenant(tile.tenant);
  pending.want.set_world_id(tile.world_id);
  pending.want.set_model_version(tile.model_version);
  pending.want.set_path(tile.address.Path(tile.model_version));
  pending.want.set_rank(world::TileRank(side, tile.address));
  if (const std::string key = world::ModelKey(side, tile.address); !key.empty())
    pending.model = absl::StrCat(tile.world_id, " ", key);
  return pending;
}

void TileDispatcher::Request(const Tile& tile, const std::shared_ptr<TileWaiter>& waiter) {
  const std::string name = tile.Name();
  records::TileNotice notice;
  {
    const absl::MutexLock lock(&mutex_);
    PendingTile& pending = pending_tiles_.try_emplace(name, MakePending(tile)).first->second;
    pending.waiters.push_back(waiter);
    Advance(name, pending, notice);  // ResendRequests acts on any outcome.
  }
  state_.Publish(notice);
}

void TileDispatcher::WakeSoon(const std::shared_ptr<TileWaiter>& waiter) {
  const absl::MutexLock lock(&mutex_);
  sleepers_.push_back(waiter);
}

void TileDispatcher::AssignWorker(PendingTile& pending) {
  const std::set<std::string> candidates = roster_.Candidates(pending.tile.model_version);
  if (pending.has_started || candidates.contains(pending.want.worker())) return;
  if (candidates.empty()) return pending.want.clear_worker();
  std::map<std::string, int> loads;
  for (const auto& [name, other] : pending_tiles_)
    loads[other.want.worker()] += pending.model.empty() ? 1 : 0;
  const auto cost = [&](const std::string& worker) {
    return std::pair(loads[worker], Sha256(worker + (pending.model.empty() ? pending.want.path()
                                                                           : pending.model)));
  };
  pending.want.set_worker(*std::ranges::min_element(candidates, {}, cost));
}

std::optional<absl::Status> TileDispatcher::OutcomeWithoutWorker(const PendingTile& pending) {
  const uint32_t version = pending.tile.model_version;
  if (!pending.tile.path_has_version && version != roster_.PreferredVersion())
    return absl::OkStatus();
  const absl::Duration waited = absl::Now() - pending.had_worker;
  if (waited < kTileHeartbeatTimeout) return std::nullopt;
  if (version != world::kModelVersion) {
    return Fail(absl::StatusCode::kNotFound, "TILE_NOT_FOUND",
                absl::StrCat("path: no worker makes tiles of model version ", version,
                             "; load the tileset again"));
  }
  no_worker_log_.Log(Level::kError, "tiles wait, and no worker of their model version is alive",
                     {{"model_version", static_cast<double>(version)},
                      {"other_workers", static_cast<double>(roster_.size())}});
  if (waited < settings_.tile_limit) return std::nullopt;
  return Fail(absl::StatusCode::kUnavailable, "NO_TILE_WORKER",
              absl::StrCat("no worker that makes tiles of model version ", version, " is alive"),
              absl::Seconds(10));
}

std::optional<absl::Status> TileDispatcher::Advance(const std::string& name, PendingTile& pending,
                                                    records::TileNotice& notice) {
  const absl::Time now = absl::Now();
  if (!roster_.Contains(pending.want.worker()) && std::exchange(pending.has_started, false))
    roster_.Blame(name, pending.want.worker(), now);
  if (roster_.Deaths(name, now - kDeathConfirmation) >= settings_.max_tile_deaths) {
    deadly_tile_log_.Log(Level::kError, "a tile has killed its workers", {{"tile", name}});
    return Fail(absl::StatusCode::kInternal, "TILE_KILLS_WORKERS",
                absl::StrCat(settings_.max_tile_deaths,
                             " workers have died while making this tile, perhaps for want of "
                             "memory; it is not tried again for ten minutes"));
  }
  if (roster_.Deaths(name) >= settings_.max_tile_deaths) return std::nullopt;
  pending.want.set_alone(roster_.Deaths(name) > 0);
  AssignWorker(pending);
  if (pending.want.worker().empty()) return OutcomeWithoutWorker(pending);
  pending.had_worker = now;
  *notice.add_wants() = pending.want;
  return std::nullopt;
}

void TileDispatcher::ResendRequests() {
  records::TileNotice notice;
  std::vector<std::pair<Waiters, absl::Status>> ended;
  {
    const absl::MutexLock lock(&mutex_);
    // This server hears its own notices. If it has not, it was paused or cut off from the bus.
    const absl::Time now = absl::Now();
    if (now - last_notice_ > kTileHeartbeatTimeout / 2) roster_.Refresh(now);
    roster_.Expire(now);
    ended.emplace_back(std::exchange(sleepers_, {}), absl::OkStatus());
    for (auto entry = pending_tiles_.begin(); entry != pending_tiles_.end();) {
      PendingTile& pending = entry->second;
      std::erase_if(pending.waiters, [](const auto& waiter) { return waiter.expired(); });
      const std::optional<absl::Status> outcome =
          pending.waiters.empty() ? absl::OkStatus() : Advance(entry->first, pending, notice);
      if (outcome) ended.emplace_back(std::move(pending.waiters), *outcome);
      entry = outcome ? pending_tiles_.erase(entry) : std::next(entry);
    }
  }
  for (const auto& [waiters, outcome] : ended) Wake(waiters, outcome);
  state_.Publish(notice);
}

void TileDispatcher::OnNotice(const records::TileNotice& notice) {
  if (!notice.unversioned_worker().empty())
    old_worker_log_.Log(Level::kWarning, "a worker of version 0.2.0 is running, and gets no tiles");
  {
    const absl::MutexLock lock(&mutex_);
    const absl::Time now = absl::Now();
    if (now - std::exchange(last_notice_, now) > kTileHeartbeatTimeout / 2) roster_.Refresh(now);
    if (notice.has_heartbeat()) {
      roster_.OnHeartbeat(notice.heartbeat());
      for (auto& [name, pending] : pending_tiles_) {
        if (pending.want.worker() == notice.heartbeat().worker())
          pending.has_started = std::ranges::count(notice.heartbeat().started(), name) > 0;
      }
    }
    if (notice.outcome().world_side() > 0) {
      if (world_sides_.size() >= kMaxWorldSides) world_sides_.clear();
      world_sides_[notice.outcome().world_id()] = notice.outcome().world_side();
    }
  }
  if (notice.has_outcome()) Resolve(notice.outcome().name(), ToStatus(notice.outcome().failure()));
  if (const auto& deletion = notice.deletion(); !deletion.world_id().empty()) {
    Resolve(TileCache::FolderOf(deletion.tenant(), deletion.world_id()),
            WorldStore::NoSuchWorld(deletion.tenant(), deletion.world_id()));
  }
}

void TileDispatcher::Resolve(const std::string& prefix, const absl::Status& outcome) {
  Waiters waiters;
  {
    const absl::MutexLock lock(&mutex_);
    for (auto entry = pending_tiles_.lower_bound(prefix);
         entry != pending_tiles_.end() && entry->first.starts_with(prefix);
         entry = pending_tiles_.erase(entry))
      std::ranges::copy(entry->second.waiters, std::back_inserter(waiters));
  }
  Wake(waiters, outcome);
}

void TileDispatcher::Wake(const Waiters& waiters, const absl::Status& outcome) {
  for (const std::weak_ptr<TileWaiter>& weak : waiters) {
    if (const auto waiter = weak.lock()) waiter->Wake(outcome);
  }
}

}  // namespace lithogen::server
