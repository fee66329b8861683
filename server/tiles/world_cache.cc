#include "server/tiles/world_cache.h"

namespace lithogen::server {
namespace {

// Throwing leaves the cache unchanged, so that the next caller tries again.
struct LoadError : std::exception {
  explicit LoadError(absl::Status why) : why(std::move(why)) {}
  absl::Status why;
};

}  // namespace

absl::StatusOr<world::Models> WorldCache::Open(const std::string& tenant, const std::string& id) {
  using Parsed = std::shared_ptr<const world::World>;
  LITHOGEN_RETURN_IF_ERROR(store_.CheckExists(tenant, id));
  const auto parse = [this, tenant, id](Context&) {
    const absl::StatusOr<std::string> bytes = store_.Read(tenant, id);
    if (!bytes.ok()) throw LoadError(bytes.status());
    const absl::StatusOr<Parsed> parsed = world::World::Parse(*bytes);
    if (!parsed.ok()) throw LoadError(parsed.status());
    return LruCache::Sized<const world::World>{*parsed, (*parsed)->Bytes()};
  };
  const std::string key = WorldStore::PathOf(tenant, id);
  try {
    return world::Models(cache_.GetOrCreate<world::World>(key, Context(), parse), key, cache_);
  } catch (const LoadError& failure) {
    return failure.why;
  }
}

void WorldCache::Forget(const std::string& tenant, const std::string& id) {
  cache_.EvictIf(
      [&](const std::string& key) { return key.starts_with(WorldStore::PathOf(tenant, id)); });
}

}  // namespace lithogen::server
