#include "server/tiles/tile_service.h"

namespace lithogen::server {

absl::Status TileService::Start() {
  // The dispatcher and the workers publish from their threads, and Subscribe must come before any
  // Publish. The callback ignores messages until both exist.
  stopped_ = true;
  LITHOGEN_RETURN_IF_ERROR(state_.backend.tile_bus->Subscribe([this](const std::string& message) {
    ++active_callbacks_;
    if (records::TileNotice notice; !stopped_ && notice.ParseFromString(message)) {
      if (dispatcher_) dispatcher_->OnNotice(notice);
      if (workers_) workers_->OnNotice(notice);
    }
    --active_callbacks_;
  }));
  if (settings_.front_end)
    dispatcher_ = std::make_unique<TileDispatcher>(state_, worlds_, settings_.tile_bytes);
  if (settings_.workers > 0)
    workers_ = std::make_unique<TileWorkers>(state_, worlds_, memory_, settings_);
  stopped_ = false;
  if (workers_) workers_->SendHeartbeat();
  return absl::OkStatus();
}

void TileService::Stop() {
  stopped_ = true;
  while (active_callbacks_ > 0) std::this_thread::yield();
  workers_.reset();
  dispatcher_.reset();
}

}  // namespace lithogen::server
