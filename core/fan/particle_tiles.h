#pragma once

#include <vector>

#include "core/base/context.h"
#include "core/base/vec.h"

namespace lithogen::fan {

// Moves particles that change the grid under them in parallel, in an order that does not depend on
// the threads. The grid is cut into square tiles of four colours. Those of one colour are a tile
// apart and run at once, each until its particles have left it.
//
// A Particle has a `position`, in cells.
template <typename Particle>
class ParticleTiles {
 public:
  // A particle must read and write less than half of `side` cells from its position.
  ParticleTiles(int columns, int rows, int side)
      : per_side_(1 / static_cast<float>(side)),
        last_{columns / side, 0, rows / side},
        tiles_(static_cast<size_t>(last_.x + 1) * (last_.z + 1)),
        max_steps_(2 * side) {}

  bool empty() const { return count_ == 0; }

  void Add(const Particle& particle) {
    tiles_[TileOf(particle)].within.push_back(particle);
    ++count_;
  }

  // Gives each tile one turn. `advance(particle)` moves one by a cell, from many threads, and
  // returns whether it goes on. `retire(particle)` gets those that do not, on this thread.
  template <typename Advance, typename Retire>
  void RunRound(const Advance& advance, const Retire& retire, const Context& context) {
    for (int color = 0; color < 4; ++color) {
      std::vector<int> busy;
      for (int z = color / 2; z <= last_.z; z += 2) {
        for (int x = color % 2; x <= last_.x; x += 2) {
          if (const int i = z * (last_.x + 1) + x; !tiles_[i].within.empty()) busy.push_back(i);
        }
      }
      context.ParallelFor(busy.size(), 1, [&](size_t i) { RunTile(busy[i], advance); });
      for (const int i : busy) {
        Tile& tile = tiles_[i];
        count_ -= tile.left.size() + tile.stopped.size();
        for (const Particle& particle : tile.left) Add(particle);
        for (const Particle& particle : tile.stopped) retire(particle);
        tile.left.clear();
        tile.stopped.clear();
      }
    }
  }

 private:
  struct Tile {
    std::vector<Particle> within, left, stopped;
  };

  int TileOf(const Particle& particle) const {
    const Int3 tile = Clamp(Floor(particle.position * per_side_), {}, last_);
    return tile.z * (last_.x + 1) + tile.x;
  }

  // The particles advance in turns, so the processor can overlap their steps.
  template <typename Advance>
  void RunTile(int index, const Advance& advance) {
    auto& [within, left, stopped] = tiles_[index];
    for (int step = 0; step < max_steps_ && !within.empty(); ++step) {
      size_t kept = 0;
      for (Particle particle : within) {
        if (!advance(particle)) {
          stopped.push_back(particle);
        } else if (TileOf(particle) != index) {
          left.push_back(particle);
        } else {
          within[kept++] = particle;
        }
      }
      within.erase(within.begin() + static_cast<ptrdiff_t>(kept), within.end());
    }
  }

  const float per_side_;
  const Int3 last_;
  std::vector<Tile> tiles_;
  const int max_steps_;  // In one turn.
  size_t count_ = 0;
};

}  // namespace lithogen::fan
