#pragma once

#include "core/base/lru_cache.h"
#include "core/world/outcrop.h"
#include "core/world/world.h"

namespace lithogen::world {

// A world, and the intermediate results that its tiles share. Each is made on demand, and cached.
// Thread-safe.
class Workshop {
 public:
  static constexpr size_t kMaxCacheEntries = 2000;

  // The rock of a parcel. Its triangles are sorted so that those of each tile are contiguous.
  struct Rock {
    Outcrop outcrop;

    // Returns the half-open range of the triangles of tile `index` at a level.
    std::pair<size_t, size_t> RunOf(int level, int index) const;
  };

  // `id` distinguishes this world from others in the cache. The cache must outlive all that the
  // workshop returns.
  Workshop(std::shared_ptr<const World> world, std::string id, LruCache& cache)
      : world_(std::move(world)), id_(std::move(id)), cache_(cache) {}

  const World& world() const { return *world_; }
  // Returns a parcel's rock. The single tile of level 0 is meshed from coarser voxels than the
  // other levels, except for a cave.
  std::shared_ptr<const Rock> RockOf(int parcel, int level, const Context& context) const;
  // `owner` distinguishes materials that have the same name.
  MipTexture TextureOf(const std::string& owner, const Material& material, int side,
                       const Context& context) const;
  // Returns any other cached value that tiles share. On a miss, `make` returns the value and its
  // size in bytes.
  template <typename T>
  std::shared_ptr<const T> GetOrCreate(
      const std::string& name, const Context& context,
      const std::function<std::pair<T, size_t>(Context&)>& make) const {
    return cache_.GetOrCreate<T>(id_ + " " + name, context, [&](Context& job) {
      auto [value, bytes] = make(job);
      return LruCache::Sized<const T>{std::make_shared<const T>(std::move(value)), bytes};
    });
  }

 private:
  std::shared_ptr<const World> world_;
  std::string id_;
  LruCache& cache_;
};

}  // namespace lithogen::world
