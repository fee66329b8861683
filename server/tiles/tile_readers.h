#pragma once

#include "server/jobs/readers.h"
#include "server/tiles/tile_dispatcher.h"
#include "server/tiles/tile_quotas.h"

namespace lithogen::server {

// Serves ReadTile, from the cache or else through the dispatcher. Thread-safe.
class TileReaders {
 public:
  TileReaders(SharedState& state, const Settings& settings, TileDispatcher& dispatcher)
      : state_(state),
        settings_(settings),
        dispatcher_(dispatcher),
        quotas_(settings.max_public_waits) {}

  absl::StatusOr<std::unique_ptr<Reader<v1::Chunk>>> Open(const Tenant& tenant,
                                                          const v1::ReadTileRequest& request);
  bool idle() const { return open_ == 0; }

 private:
  class TileReader;

  SharedState& state_;
  const Settings& settings_;
  TileDispatcher& dispatcher_;
  TileQuotas quotas_;
  std::atomic<int> open_ = 0;
};

}  // namespace lithogen::server
