#include "server/tiles/tile_readers.h"

#include "core/schema/failure.h"
#include "server/tiles/tile_workers.h"

namespace lithogen::server {

class TileReaders::TileReader : public Reader<v1::Chunk> {
 public:
  TileReader(TileReaders& owner, Tenant tenant, TileDispatcher::Tile tile, std::string path)
      : owner_(owner), tenant_(std::move(tenant)), tile_(std::move(tile)), path_(std::move(path)) {
    ++owner_.open_;
  }
  TileReader(const TileReader&) = delete;
  ~TileReader() override {
    if (has_quota_) owner_.quotas_.Release(tenant_);
    --owner_.open_;
  }

  void SetWakeCallback(std::function<void()> wake) override {
    waiter_->SetWakeCallback(std::move(wake));
  }

  Next Read() override {
    constexpr size_t kChunkBytes = 1 << 20;
    if (const absl::Status status = bytes_.empty() ? Advance() : absl::OkStatus(); !status.ok())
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
  // A viewer never asks twice, so this waits out a short outage of the store.
  absl::Status Advance() {
    const std::optional<absl::Status> outcome = waiter_->TakeOutcome();
    if (!outcome) return absl::OkStatus();
    absl::Status status = outcome->ok() ? Fetch() : *outcome;
    if (!absl::IsUnavailable(status) || ReasonOf(status) == "NO_TILE_WORKER") return status;
    constexpr absl::Duration kGapBetweenOutages = absl::Seconds(20);
    const absl::Time now = absl::Now();
    if (now - std::exchange(last_failure_, now) > kGapBetweenOutages) outage_start_ = now;
    if (now - outage_start_ >= owner_.settings_.disk_wait) return status;
    owner_.dispatcher_.WakeSoon(waiter_);
    return absl::OkStatus();
  }

  absl::Status Fetch() {
    SharedState& state = owner_.state_;
    LITHOGEN_RETURN_IF_ERROR(state.worlds.CheckExists(tile_.tenant, tile_.world_id));
    state.worlds.MarkUsed(tile_.tenant, tile_.world_id);
    if (!tile_.path_has_version) tile_.model_version = owner_.dispatcher_.PreferredVersion();
    absl::StatusOr<std::string> cached = state.tiles.Read(tile_.Name());
    if (cached.ok()) {
      bytes_ = *std::move(cached);
      state.metrics.Record(Metric::kSentBytes, static_cast<double>(bytes_.size()));
      return absl::OkStatus();
    }
    if (!absl::IsNotFound(cached.status())) return cached.status();
    if (!has_quota_) LITHOGEN_RETURN_IF_ERROR(owner_.quotas_.Acquire(tenant_));
    has_quota_ = true;
    owner_.dispatcher_.Request(tile_, waiter_);
    return absl::OkStatus();
  }

  TileReaders& owner_;
  const Tenant tenant_;
  TileDispatcher::Tile tile_;
  const std::string path_;  // As it was asked for.
  const std::shared_ptr<TileWaiter> waiter_ = std::make_shared<TileWaiter>();
  bool has_quota_ = false;
  absl::Time outage_start_, last_failure_ = absl::InfinitePast();
  std::string bytes_;
  size_t offset_ = 0;
};

absl::StatusOr<std::unique_ptr<Reader<v1::Chunk>>> TileReaders::Open(
    const Tenant& tenant, const v1::ReadTileRequest& request) {
  const std::optional<world::Address> address = world::Address::Parse(request.path());
  if (!address) {
    LITHOGEN_RETURN_IF_ERROR(state_.worlds.CheckExists(tenant.name, request.world_id()));
    return NoSuchTile(request.path());
  }
  const std::optional<uint32_t> version = world::VersionOf(request.path());
  TileDispatcher::Tile tile = {tenant.name, request.world_id(), *address, version.value_or(0),
                               version.has_value()};
  return std::make_unique<TileReader>(*this, tenant, std::move(tile), request.path());
}

}  // namespace lithogen::server
