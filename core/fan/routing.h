#pragma once

#include "core/fan/geology.h"
#include "core/fan/land.h"
#include "core/ground/drainage.h"

namespace lithogen::fan {

// All that the sweep needs of a node, in one line of the cache.
struct alignas(64) Node {
  float water, load;  // In metres over one cell.
  float coarseness;   // The load times its grain size.
  float momentum_x, momentum_z;
  // The water parts between two neighbours. `share` of it goes to the first.
  std::array<uint8_t, 2> ways;
  // A bit for each neighbour: those that water can go to, and those that are swept before this.
  uint8_t open, above;
  float share;
  float heading_x, heading_z, run, drop;  // As gravity and chance alone would have them.
  float intake;                           // The most that can soak in; after the sweep, what did.
  float cutting;                          // How fast a metre of water wears the rock.
  float slide;                            // The thickness that slope failure takes.
  float cover;                            // After the sweep, it is negative where rock was worn.
  float grain;
};

// What the water meets at each node in one step.
struct Course {
  explicit Course(const Heightfield& lattice)
      : east(lattice),
        patch(east),
        belt(east),
        rain(east),
        height(east),
        level(east),
        swing(east),
        springs(east),
        soaked(east) {}

  Nodewise<float> east, patch, belt, rain;
  Nodewise<float> height, level;  // The level is that of the lake, where there is one.
  Nodewise<float> swing;          // To the side, around the bars of the bed.
  Nodewise<float> springs;        // Times `spring_scale`, in metres of water.
  Nodewise<float> soaked;         // In the step before.
  float spring_scale = 0;
  float rainfall = 0, failure_slope = 0, relief = 0, least_cover = 0, time = 0;
  uint32_t seed = 0;
};

// Sets up the nodes from `begin` to `end` for the sweep. `begin` is a multiple of eight.
void Route(const Land& land, const Geology& geology, const Drainage& drainage, const Course& course,
           size_t begin, size_t end, Node* nodes);

}  // namespace lithogen::fan
