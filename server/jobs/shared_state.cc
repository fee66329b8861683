#include "server/jobs/shared_state.h"

#include "core/schema/status.h"

namespace lithogen::server {

SharedState::SharedState(const Settings& settings, Backend backend_to_own,
                         std::shared_ptr<Volume> files)
    : volume(std::move(files), metrics),
      backend(WithOverflow(std::move(backend_to_own), volume)),
      inputs(volume, static_cast<size_t>(std::min(settings.memory / 8, 512 * 0x1p20))),
      worlds(volume, settings.world_retention) {}

void SharedState::Disconnect() {
  backend.bus.reset();
  backend.tile_bus.reset();
  backend.queue.reset();
  backend.record_store.reset();
}

void SharedState::AnnounceDeletedInput(const std::string& tenant, const std::string& sha256) const {
  records::TileNotice notice;
  notice.mutable_deletion()->set_tenant(tenant);
  notice.mutable_deletion()->set_input(sha256);
  Publish(notice);
}

absl::Status SharedState::DeleteWorld(const std::string& tenant, const std::string& id) {
  LITHOGEN_RETURN_IF_ERROR(worlds.Remove(tenant, id));
  records::TileNotice notice;
  notice.mutable_deletion()->set_tenant(tenant);
  notice.mutable_deletion()->set_world_id(id);
  Publish(notice);
  return absl::OkStatus();
}

}  // namespace lithogen::server
