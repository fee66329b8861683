#pragma once

#include "core/speleothems/capsules.h"
#include "core/speleothems/drips.h"

namespace lithogen::speleothems {

// Water that runs over the rock from one place. Lengths are in metres.
struct Seep {
  Vec3 place;           // On the rock.
  float spread = 0;     // The radius over which it comes out, or splashes.
  float reach = 0;      // It has left most of its calcite after running so far.
  float thickness = 0;  // Of what it leaves where it starts.
  float stain = 0;
  Random random;
};

// What the film that left the calcite at a voxel was like, from the voxel's label.
struct Film {
  static Film Of(uint32_t label);
  uint32_t Label() const;

  float stain = 0;  // From -0.5 to 1.5.
  float flow = 0;   // From 0 where it has long dried up, to 1.
};

struct Films {
  std::vector<std::vector<Capsule>> layers;  // The calcite, the oldest first.
  std::vector<Drip> lips;                    // Where the last of the trickles still drip.
};

// Runs trickles from each seep down over the rock, layer upon layer, and adds their calcite to the
// field. Where the rock overhangs they hang ribs and fall, and run on from where they land.
Films RunFilms(const std::vector<Seep>& seeps, float grain, SparseSdf& field,
               const Context& context);

}  // namespace lithogen::speleothems
