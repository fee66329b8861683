#pragma once

#include "server/access/rate_limiter.h"
#include "server/jobs/watch_hub.h"
#include "server/store/artifact_store.h"
#include "server/store/input_store.h"
#include "server/store/world_store.h"

namespace lithogen::server {

// While a cluster's store is full, the front ends keep rewriting this file to tell the workers.
inline constexpr const char* kStoreFullMarker = "store.full";

// The state that the scheduler, the workers and the janitor of one server share.
struct SharedState {
  SharedState(Backend backend_to_own, std::unique_ptr<Volume> volume_to_own)
      : volume(std::move(volume_to_own)), backend(std::move(backend_to_own)) {}
  // The back end's threads call into the rest of the server, so the back end is destroyed first.
  void Disconnect() {
    backend.bus.reset();
    backend.tile_bus.reset();
    backend.queue.reset();
    backend.record_store.reset();
  }

  void Publish(const records::Notice& notice) const {
    backend.bus->Publish(notice.SerializeAsString());
  }

  const std::unique_ptr<Volume> volume;
  Backend backend;
  Metrics metrics;
  ArtifactStore artifacts{*volume};
  InputStore inputs{*volume};
  WorldStore worlds{*volume};
  RunTable table{*backend.record_store, metrics};
  WatchHub watch_hub{table};
  RateLimiter rates;
  std::atomic<uint64_t> downloads = 0;  // Streams that are sending a file.
  // True if files in use keep the store over its cap. No run starts and no upload is accepted.
  std::atomic<bool> store_full = false;
};

}  // namespace lithogen::server
