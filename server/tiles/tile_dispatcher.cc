#include "server/tiles/tile_dispatcher.h"

#include "core/schema/checksum.h"
#include "core/schema/failure.h"
#include "core/schema/names.h"
#include "core/world/address.h"
#include "server/tiles/tile_workers.h"

namespace lithogen::server {

struct TileDispatcher::Waiter {
  absl::Mutex mutex;
  // Starts as OK, so that the first read looks for the tile in the cache.
  std::optional<absl::Status> outcome ABSL_GUARDED_BY(mutex) = absl::OkStatus();
  std::function<void()> wake ABSL_GUARDED_BY(mutex);
};

class TileDispatcher::TileReader : public Reader<v1::Chunk> {
 public:
  TileReader(TileDispatcher& dispatcher, PendingTile pending)
      : dispatcher_(dispatcher),
        pending_(std::move(pending)),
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
    chunk.set_name(pending_.want.path());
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
    if (bytes_.empty()) dispatcher_.Enqueue(name_, pending_, waiter_);
    dispatcher_.state_.metrics.Record(Metric::kSentBytes, static_cast<double>(bytes_.size()));
    return absl::OkStatus();
  }

  TileDispatcher& dispatcher_;
  const PendingTile pending_;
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
  LITHOGEN_ASSIGN_OR_RETURN(const world::Workshop workshop,
                            worlds_.Open(tenant, request.world_id()));
  const std::optional<Address> address = Address::Of(workshop.world(), request.path());
  if (!address) {
    const bool unplaced = !workshop.world().anchor && (request.path().starts_with("terrain") ||
                                                       request.path().starts_with("color"));
    return Fail(absl::StatusCode::kNotFound, "TILE_NOT_FOUND",
                absl::StrCat("path: the world has no file ", Quoted(request.path()),
                             unplaced ? "; it has no place on Earth, so set on_earth" : ""));
  }
  PendingTile pending;
  pending.want.set_tenant(tenant);
  pending.want.set_world_id(request.world_id());
  pending.want.set_path(request.path());
  if (address->kind == Address::kRock || address->kind == Address::kRockList)
    pending.parcel = absl::StrCat(request.world_id(), " ", address->x);
  return std::make_unique<TileReader>(*this, std::move(pending));
}

void TileDispatcher::Enqueue(const std::string& name, const PendingTile& pending,
                             const std::shared_ptr<Waiter>& waiter) {
  records::TileNotice notice;
  {
    const absl::MutexLock lock(&mutex_);
    PendingTile& entry = pending_tiles_.try_emplace(name, pending).first->second;
    entry.waiters.push_back(waiter);
    AssignWorker(entry);
    *notice.add_wants() = entry.want;
  }
  state_.backend.tile_bus->Publish(notice.SerializeAsString());
}

void TileDispatcher::AssignWorker(PendingTile& pending) {
  if (workers_.contains(pending.want.worker()) || workers_.empty()) return;
  std::map<std::string, int> loads;
  for (const auto& [name, other] : pending_tiles_)
    loads[other.want.worker()] += pending.parcel.empty() ? 1 : 0;
  const auto cost = [&](const auto& worker) {
    return std::pair(
        loads[worker.first],
        Sha256(worker.first + (pending.parcel.empty() ? pending.want.path() : pending.parcel)));
  };
  pending.want.set_worker(std::ranges::min_element(workers_, {}, cost)->first);
}

void TileDispatcher::ResendRequests() {
  records::TileNotice notice;
  {
    const absl::MutexLock lock(&mutex_);
    std::erase_if(workers_, [](const auto& worker) {
      return absl::Now() - worker.second > kTileHeartbeatTimeout;
    });
    std::erase_if(pending_tiles_, [](const auto& entry) {
      return std::ranges::all_of(entry.second.waiters, &std::weak_ptr<Waiter>::expired);
    });
    for (auto& [name, pending] : pending_tiles_) {
      AssignWorker(pending);
      *notice.add_wants() = pending.want;
    }
  }
  if (!notice.wants().empty()) state_.backend.tile_bus->Publish(notice.SerializeAsString());
}

void TileDispatcher::OnNotice(const records::TileNotice& notice) {
  std::vector<std::weak_ptr<Waiter>> waiters;
  {
    const absl::MutexLock lock(&mutex_);
    if (!notice.worker().empty()) workers_[notice.worker()] = absl::Now();
    if (!notice.has_outcome()) return;
    has_new_tiles_ = true;
    if (auto pending = pending_tiles_.extract(notice.outcome().name()))
      waiters = std::move(pending.mapped().waiters);
  }
  for (const std::weak_ptr<Waiter>& weak : waiters) {
    std::function<void()> wake;
    if (const auto waiter = weak.lock()) {
      const absl::MutexLock lock(&waiter->mutex);
      waiter->outcome = ToStatus(notice.outcome().failure());
      wake = waiter->wake;
    }
    if (wake) wake();
  }
}

}  // namespace lithogen::server
