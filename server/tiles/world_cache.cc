#include "server/tiles/world_cache.h"

#include "core/schema/checksum.h"

namespace lithogen::server {
namespace {

// Leaves the shelf as it was, so that the next asker tries again.
struct Unreadable : std::exception {
  explicit Unreadable(absl::Status why) : why(std::move(why)) {}
  absl::Status why;
};

}  // namespace

absl::StatusOr<world::Workshop> WorldCache::Open(const std::string& tenant, const std::string& id) {
  using Parsed = std::shared_ptr<const world::World>;
  LITHOGEN_RETURN_IF_ERROR(store_.Check(tenant, id));
  const auto parse = [this, tenant, id](Context&) {
    const absl::StatusOr<std::string> bytes = store_.Read(tenant, id);
    if (!bytes.ok()) throw Unreadable(bytes.status());
    if (!Sha256(*bytes).starts_with(id))
      throw Unreadable(
          absl::DataLossError("the stored world is damaged; delete it, and generate it again"));
    const absl::StatusOr<Parsed> parsed = world::World::Parse(*bytes);
    if (!parsed.ok()) throw Unreadable(parsed.status());
    return std::pair(*parsed, (*parsed)->Bytes());
  };
  const std::string key = WorldStore::PathOf(tenant, id);
  try {
    return world::Workshop(*shelf_.Get<Parsed>(key, Context(), parse), key, shelf_);
  } catch (const Unreadable& failure) {
    return failure.why;
  }
}

}  // namespace lithogen::server
