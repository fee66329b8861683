#pragma once

#include "core/base/lru_cache.h"
#include "core/world/cave_model.h"
#include "core/world/cracked_mud.h"
#include "core/world/world.h"

namespace lithogen::world {

// In metres: the sides of the squares in which hoodoos are carved for a distant view, and in which
// both kinds are for a near one.
inline constexpr float kDistantSquare = 256, kNearSquare = 64;

// In metres: how far before a cliff its fallen columns are shown.
inline constexpr float kFallenReach = 8;

// The heights between which a kind of rock may stand over the plan of `box`, or nothing. They come
// from the ground alone, so no model is grown.
std::optional<std::pair<float, float>> SpanOfHoodoos(const Ground& ground, const Box& box);
std::optional<std::pair<float, float>> SpanOfColumns(const Ground& ground, const Box& box);

// A world, and the models of its rock. Each is grown on demand, and kept in an LRU cache.
// Thread-safe.
class Models {
 public:
  static constexpr size_t kMaxCacheEntries = 2000;

  // The rock of one square.
  struct Outcrop {
    std::shared_ptr<const WorldWindow> window;
    std::shared_ptr<const RockModel> model;
  };

  // `id` distinguishes this world from others in the cache, which must outlive all results.
  Models(std::shared_ptr<const World> world, std::string id, LruCache& cache)
      : world_(std::move(world)), id_(std::move(id)), cache_(cache) {}

  const World& world() const { return *world_; }

  // These two give the square that holds `p`.
  std::shared_ptr<const Outcrop> Hoodoos(Vec3 p, bool is_distant, const Context& context) const;
  std::shared_ptr<const Outcrop> Columns(Vec3 p, const Context& context) const;
  std::shared_ptr<const CaveModel> CaveOf(int index, bool has_inside, const Context& context) const;
  std::shared_ptr<const CrackedMud> Mud(const Context& context) const;

  // The same materials, with their textures in the cache. `owner` tells apart those of one name.
  MaterialSet Cached(MaterialSet materials, const std::string& owner) const;

 private:
  // On a miss, `make` returns the value and its size in bytes.
  template <typename T>
  std::shared_ptr<const T> GetOrCreate(
      const std::string& name, const Context& context,
      const std::function<LruCache::Sized<const T>(Context&)>& make) const;

  std::shared_ptr<const World> world_;
  std::string id_;
  LruCache& cache_;
};

}  // namespace lithogen::world
