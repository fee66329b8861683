#include "server/tiles/tile_service.h"

namespace lithogen::server {

absl::Status TileService::Start(DeletionCallback on_deletion) {
  on_deletion_ = std::move(on_deletion);
  // The dispatcher and the workers publish from their threads, and Subscribe must come before any
  // Publish. The callback ignores messages until both exist.
  stopped_ = true;
  LITHOGEN_RETURN_IF_ERROR(state_.backend.tile_bus->Subscribe([this](const std::string& message) {
    ++active_callbacks_;
    if (records::TileNotice notice; !stopped_ && notice.ParseFromString(message)) OnNotice(notice);
    --active_callbacks_;
  }));
  if (settings_.front_end) front_end_ = std::make_unique<FrontEnd>(state_, settings_);
  if (settings_.workers > 0)
    workers_ = std::make_unique<TileWorkers>(state_, worlds_, memory_, settings_);
  stopped_ = false;
  if (workers_) workers_->SendHeartbeat();
  return absl::OkStatus();
}

void TileService::OnNotice(const records::TileNotice& notice) {
  if (front_end_) {
    front_end_->janitor.OnTileStored(notice.outcome().size());
    front_end_->dispatcher.OnNotice(notice);
  }
  if (workers_) workers_->OnNotice(notice);
  if (!notice.has_deletion()) return;
  if (!notice.deletion().world_id().empty())
    worlds_.Forget(notice.deletion().tenant(), notice.deletion().world_id());
  on_deletion_(notice.deletion());
}

void TileService::Close() {
  if (workers_) workers_->Close();
}

void TileService::Stop() {
  stopped_ = true;
  while (active_callbacks_ > 0) std::this_thread::yield();
  workers_.reset();
  front_end_.reset();
}

bool TileService::idle() const {
  return (!front_end_ || front_end_->readers.idle()) && (!workers_ || workers_->idle());
}

void TileService::RecordMetrics() const {
  if (front_end_) front_end_->dispatcher.RecordMetrics();
}

}  // namespace lithogen::server
