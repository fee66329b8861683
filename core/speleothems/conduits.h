#pragma once

#include "core/speleothems/fractures.h"

namespace lithogen::speleothems {

// The sizes that suit a block of limestone and the kind of cave in it, in metres.
struct CaveDimensions {
  explicit CaveDimensions(const Parameters& parameters);

  Box box;
  float half_width = 0;     // Of the passage that carries all the water.
  float tallness = 0;       // Its height, in half widths.
  float incision = 0;       // From 0 to 1: how far a stream has cut a canyon under its tube.
  float joint_spacing = 0;  // Of the master joints, which can become passages.
  int storeys = 1;          // The bedding planes that can.
  int sinks = 0;            // The places where water enters.
};

// A place where master joints cross in a bedding plane. Its y is 0.
struct Junction {
  Vec3 place;
  int storey = 0;
  float sink = 0;  // The fraction of the water that enters here.
};

// A way for water between two crossings: along a joint or a bed, or down to the next storey.
struct Conduit {
  uint32_t from = 0, to = 0;
  double aperture = 0;
  double water = 0;  // Its share of all that has flowed.
  float width = 0;   // Of its passage, as a share of the widest.
};

struct Network {
  std::vector<Junction> junctions;  // The first is the spring, beyond the block's west face.
  std::vector<Conduit> conduits;    // Those that water has opened.
};

// Lets water flow from the sinks to the spring through all the joints and beds, and widen each by
// what it carries. The wider draw more, so a few branching passages win (Dreybrodt, "The role of
// dissolution kinetics in the development of karst aquifers in limestone", 1990).
Network DissolveConduits(const CaveDimensions& dimensions, const Fractures& fractures,
                         Random random, const Context& context);

}  // namespace lithogen::speleothems
