#pragma once

#include "server/access/rate_limiter.h"
#include "server/jobs/board.h"
#include "server/store/artifact_store.h"
#include "server/store/input_store.h"
#include "server/store/world_store.h"

namespace lithogen::server {

// In a cluster, the front ends keep this file fresh while the store is full, to tell the workers.
inline constexpr const char* kStoreFullMark = "store.full";

// What the scheduler, the workers and the janitor of one server all work on.
struct SharedState {
  SharedState(Backend backend_to_own, std::unique_ptr<Volume> volume_to_own)
      : volume(std::move(volume_to_own)), backend(std::move(backend_to_own)) {}
  // The back end's threads call into the rest of the server, so it must go first.
  void Disconnect() {
    backend.bus.reset();
    backend.tile_bus.reset();
    backend.queue.reset();
    backend.ledger.reset();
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
  RunTable table{*backend.ledger, metrics};
  Board board{table};
  RateLimiter rates;
  std::atomic<uint64_t> downloads = 0;  // Streams that are sending a file.
  // The store is over its cap with files in use, so no run starts and no upload is taken.
  std::atomic<bool> store_full = false;
};

}  // namespace lithogen::server
