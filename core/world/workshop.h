#pragma once

#include "core/world/outcrop.h"
#include "core/world/shelf.h"
#include "core/world/world.h"

namespace lithogen::world {

// A world, and what its tiles share. All of that is made when it is needed, and kept on a shelf.
// Thread-safe.
class Workshop {
 public:
  // A parcel's triangles are in an order in which each tile's are a run.
  struct Rock {
    Outcrop outcrop;

    // The first and the last triangle, but one, of the tile `index` of a level.
    std::pair<size_t, size_t> RunOf(int level, int index) const;
  };

  // `id` tells the world from others on the shelf, which must outlive the workshop's things.
  Workshop(std::shared_ptr<const World> world, std::string id, Shelf& shelf)
      : world_(std::move(world)), id_(std::move(id)), shelf_(shelf) {}

  const World& world() const { return *world_; }
  // The one tile of level 0 is cut from coarser voxels than all the others, but for a cave's.
  std::shared_ptr<const Rock> RockOf(int parcel, int level, const Context& context) const;
  // `owner` tells apart materials of one name.
  Swatch SwatchOf(const std::string& owner, const Material& material, int side,
                  const Context& context) const;
  // Any other thing that tiles share. `make` gives it, and its bytes.
  template <typename T>
  std::shared_ptr<const T> Kept(const std::string& name, const Context& context,
                                const std::function<std::pair<T, size_t>(Context&)>& make) const {
    return shelf_.Get<T>(id_ + " " + name, context, make);
  }

 private:
  std::shared_ptr<const World> world_;
  std::string id_;
  Shelf& shelf_;
};

}  // namespace lithogen::world
