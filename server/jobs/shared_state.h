#pragma once

#include "server/access/rate_limiter.h"
#include "server/jobs/settings.h"
#include "server/jobs/watch_hub.h"
#include "server/store/artifact_store.h"
#include "server/store/input_store.h"
#include "server/store/monitored_volume.h"
#include "server/store/overflow_record_store.h"
#include "server/store/tile_cache.h"
#include "server/store/world_store.h"

namespace lithogen::server {

// While a cluster's store is full, the front ends keep rewriting this file to tell the workers.
inline constexpr const char* kStoreFullMarker = "store.full";

// The state that the scheduler, the workers and the janitor of one server share.
struct SharedState {
  SharedState(const Settings& settings, Backend backend_to_own, std::shared_ptr<Volume> files);
  // The back end's threads call into the rest of the server, so the back end is destroyed first.
  void Disconnect();

  void Publish(const records::Notice& notice) const {
    backend.bus->Publish(notice.SerializeAsString());
  }
  void Publish(const records::TileNotice& notice) const {
    backend.tile_bus->Publish(notice.SerializeAsString());
  }
  // Tells every server to drop an upload from its memory.
  void AnnounceDeletedInput(const std::string& tenant, const std::string& sha256) const;
  // Removes a world and its tiles, and tells every server to drop it.
  absl::Status DeleteWorld(const std::string& tenant, const std::string& id);

  Metrics metrics;
  MonitoredVolume volume;
  Backend backend;
  ArtifactStore artifacts{volume};
  InputStore inputs;
  WorldStore worlds;
  TileCache tiles{volume};
  RunTable table{*backend.record_store, metrics};
  WatchHub watch_hub{table};
  RateLimiter rates;
  std::atomic<uint64_t> downloads = 0;  // Streams that are sending a file.
  // True if files in use keep the store over its cap. No run starts and no upload is accepted.
  std::atomic<bool> store_full = false;
};

}  // namespace lithogen::server
