#include "server/cluster/cluster.h"

#include <absl/time/clock.h>

#include "core/schema/status.h"
#include "server/cluster/nats_bus.h"
#include "server/cluster/nats_queue.h"
#include "server/cluster/nats_record_store.h"
#include "server/telemetry/log.h"

namespace lithogen::server {
namespace {

absl::StatusOr<Backend> TryToOpen(const ClusterOptions& options, const std::string& folder_id) {
  LITHOGEN_ASSIGN_OR_RETURN(const auto nats, Nats::Connect(options));
  LITHOGEN_ASSIGN_OR_RETURN(auto record_store, OpenNatsRecordStore(nats, options, folder_id));
  LITHOGEN_ASSIGN_OR_RETURN(auto queue, OpenNatsQueue(nats, options));
  constexpr size_t kHeaderRoom = 512;
  return Backend{std::move(record_store),
                 std::move(queue),
                 MakeNatsBus(nats, options.name + ".news"),
                 /*shared=*/true,
                 std::max(nats->max_payload(), 2 * kHeaderRoom) - kHeaderRoom,
                 MakeNatsBus(nats, options.name + ".tiles")};
}

}  // namespace

absl::StatusOr<Backend> OpenClusterBackend(const ClusterOptions& options,
                                           const std::string& folder_id) {
  const absl::Time end = absl::Now() + options.connect_timeout;
  for (bool logged = false;; logged = true) {
    absl::StatusOr<Backend> backend = TryToOpen(options, folder_id);
    if (!absl::IsUnavailable(backend.status()) || absl::Now() > end) return backend;
    if (!logged) Log(Level::kWarning, absl::StrCat("waiting: ", backend.status().message()));
    absl::SleepFor(absl::Milliseconds(250));
  }
}

}  // namespace lithogen::server
