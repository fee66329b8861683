#include "server/tiles/world_janitor.h"

#include "server/telemetry/log.h"

namespace lithogen::server {

void WorldJanitor::Tick() {
  constexpr absl::Duration kTrimInterval = absl::Minutes(10), kExpiryInterval = absl::Minutes(1);
  const absl::Time now = absl::Now();
  if (now - last_expiry_ > std::min(kExpiryInterval, settings_.world_retention / 10)) {
    last_expiry_ = now;
    ExpireWorlds();
  }
  if (const uint64_t before = tile_bytes_;
      static_cast<double>(before) > settings_.tile_bytes || now - last_trim_ > kTrimInterval) {
    const absl::StatusOr<uint64_t> left = state_.tiles.Trim(settings_.tile_bytes);
    if (!left.ok()) return;
    tile_bytes_ += *left - before;
    last_trim_ = now;
  }
  state_.metrics.Record(Metric::kTileCacheBytes, static_cast<double>(tile_bytes_));
}

void WorldJanitor::ExpireWorlds() {
  const auto expired = state_.worlds.ListExpired();
  if (!expired.ok()) return;
  for (const Volume::Entry& world : *expired) {
    const std::string tenant = TenantOf(world), id = WorldStore::IdOf(world);
    if (state_.DeleteWorld(tenant, id).ok())
      Log(Level::kInfo, "world expired", {{"tenant", tenant}, {"world_id", id}});
  }
  if (const absl::StatusOr<uint64_t> bytes = state_.worlds.Bytes(""); bytes.ok())
    state_.metrics.Record(Metric::kWorldBytes, static_cast<double>(*bytes));
}

}  // namespace lithogen::server
