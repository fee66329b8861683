#include "server/tiles/tile_desk.h"

#include "core/schema/checksum.h"
#include "core/schema/failure.h"
#include "core/schema/names.h"
#include "core/world/address.h"
#include "server/tiles/tile_makers.h"

namespace lithogen::server {

struct TileDesk::Waiter {
  absl::Mutex mutex;
  std::optional<absl::Status> outcome ABSL_GUARDED_BY(mutex) = absl::OkStatus();  // It may be kept.
  std::function<void()> wake ABSL_GUARDED_BY(mutex);
};

class TileDesk::TileReader : public Reader<v1::Chunk> {
 public:
  TileReader(TileDesk& desk, Order order)
      : desk_(desk),
        order_(std::move(order)),
        name_(WorldStore::PathOfTile(order_.want.tenant(), order_.want.world_id(),
                                     order_.want.path())) {}

  void OnChange(std::function<void()> wake) override {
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
    chunk.set_name(order_.want.path());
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
    bytes_ = TakeTile(*desk_.state_.volume, name_);
    if (bytes_.empty()) desk_.Place(name_, order_, waiter_);
    desk_.state_.metrics.Record(Metric::kSentBytes, static_cast<double>(bytes_.size()));
    return absl::OkStatus();
  }

  TileDesk& desk_;
  const Order order_;
  const std::string name_;
  const std::shared_ptr<Waiter> waiter_ = std::make_shared<Waiter>();
  std::string bytes_;
  size_t offset_ = 0;
};

TileDesk::TileDesk(SharedState& state, WorldCache& worlds, double most_tile_bytes)
    : state_(state),
      worlds_(worlds),
      repeater_(kTileBeat, [this] { Repeat(); }),
      evicter_(absl::Seconds(2), [this, most_tile_bytes] {
        if (has_new_tiles_.exchange(false)) state_.worlds.EvictTiles(most_tile_bytes);
      }) {}

absl::StatusOr<std::unique_ptr<Reader<v1::Chunk>>> TileDesk::Read(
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
  Order order;
  order.want.set_tenant(tenant);
  order.want.set_world_id(request.world_id());
  order.want.set_path(request.path());
  if (address->kind == Address::kRock || address->kind == Address::kRockList)
    order.parcel = absl::StrCat(request.world_id(), " ", address->x);
  return std::make_unique<TileReader>(*this, std::move(order));
}

void TileDesk::Place(const std::string& name, const Order& order,
                     const std::shared_ptr<Waiter>& waiter) {
  records::TileNotice notice;
  {
    const absl::MutexLock lock(&mutex_);
    Order& placed = orders_.try_emplace(name, order).first->second;
    placed.waiters.push_back(waiter);
    Assign(placed);
    *notice.add_wants() = placed.want;
  }
  state_.backend.tile_bus->Publish(notice.SerializeAsString());
}

void TileDesk::Assign(Order& order) {
  if (workers_.contains(order.want.worker()) || workers_.empty()) return;
  std::map<std::string, int> loads;
  for (const auto& [name, other] : orders_)
    loads[other.want.worker()] += order.parcel.empty() ? 1 : 0;
  const auto cost = [&](const auto& worker) {
    return std::pair(
        loads[worker.first],
        Sha256(worker.first + (order.parcel.empty() ? order.want.path() : order.parcel)));
  };
  order.want.set_worker(std::ranges::min_element(workers_, {}, cost)->first);
}

void TileDesk::Repeat() {
  records::TileNotice notice;
  {
    const absl::MutexLock lock(&mutex_);
    std::erase_if(workers_,
                  [](const auto& worker) { return absl::Now() - worker.second > kTileSilence; });
    std::erase_if(orders_, [](const auto& entry) {
      return std::ranges::all_of(entry.second.waiters, &std::weak_ptr<Waiter>::expired);
    });
    for (auto& [name, order] : orders_) {
      Assign(order);
      *notice.add_wants() = order.want;
    }
  }
  if (!notice.wants().empty()) state_.backend.tile_bus->Publish(notice.SerializeAsString());
}

void TileDesk::Hear(const records::TileNotice& notice) {
  std::vector<std::weak_ptr<Waiter>> waiters;
  {
    const absl::MutexLock lock(&mutex_);
    if (!notice.worker().empty()) workers_[notice.worker()] = absl::Now();
    if (!notice.has_outcome()) return;
    has_new_tiles_ = true;
    if (auto order = orders_.extract(notice.outcome().name()))
      waiters = std::move(order.mapped().waiters);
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
