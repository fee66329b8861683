#include "server/tiles/tile_quotas.h"

#include "core/schema/failure.h"

namespace lithogen::server {

absl::Status TileQuotas::Acquire(const Tenant& tenant) {
  if (!tenant.tiles_only) return absl::OkStatus();
  const Quotas& quotas = tenant.quotas;
  const absl::Time now = absl::Now();
  const absl::MutexLock lock(&mutex_);
  if (const absl::Duration delay = rates_.Delay(tenant.name, quotas.tile_rate, now);
      delay > absl::ZeroDuration()) {
    return Fail(absl::StatusCode::kResourceExhausted, "TILE_QUOTA",
                absl::StrCat("this key may have ", quotas.tile_rate, " new tiles made a minute"),
                delay);
  }
  const int own = waits_.contains(tenant.name) ? waits_[tenant.name] : 0;
  // When all the places are taken, a tenant with less than an equal share still gets one.
  const bool is_crowded =
      all_waits_ >= max_waits_ && own * static_cast<int>(waits_.size() + 1) >= max_waits_;
  if (is_crowded || (quotas.tile_waits != 0 && own >= quotas.tile_waits)) {
    return Fail(absl::StatusCode::kResourceExhausted, "TILE_QUOTA",
                absl::StrCat("this key already has ", own, " requests that wait for new tiles"),
                absl::Seconds(2));
  }
  rates_.Count(tenant.name, now);
  ++waits_[tenant.name];
  ++all_waits_;
  return absl::OkStatus();
}

void TileQuotas::Release(const Tenant& tenant) {
  if (!tenant.tiles_only) return;
  const absl::MutexLock lock(&mutex_);
  if (--waits_[tenant.name] == 0) waits_.erase(tenant.name);
  --all_waits_;
}

}  // namespace lithogen::server
