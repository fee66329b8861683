#include "server/tiles/tile_service.h"

namespace lithogen::server {

absl::Status TileService::Start() {
  // Their threads publish, so the listener comes first, and is deaf until they are there.
  stopped_ = true;
  LITHOGEN_RETURN_IF_ERROR(state_.backend.tile_bus->Listen([this](const std::string& message) {
    ++hearing_;
    if (records::TileNotice notice; !stopped_ && notice.ParseFromString(message)) {
      if (desk_) desk_->Hear(notice);
      if (makers_) makers_->Hear(notice);
    }
    --hearing_;
  }));
  if (settings_.front_end)
    desk_ = std::make_unique<TileDesk>(state_, worlds_, settings_.tile_bytes);
  if (settings_.workers > 0) makers_ = std::make_unique<TileMakers>(state_, worlds_, settings_);
  stopped_ = false;
  if (makers_) makers_->Beat();
  return absl::OkStatus();
}

void TileService::Stop() {
  stopped_ = true;
  while (hearing_ > 0) std::this_thread::yield();
  makers_.reset();
  desk_.reset();
}

}  // namespace lithogen::server
