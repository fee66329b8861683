#pragma once

#include "core/fan/geology.h"
#include "core/fan/terrain_state.h"
#include "core/ground/drainage.h"

namespace lithogen::fan {

// All that sediment transport needs of one node. It fits in one cache line.
struct alignas(64) FlowNode {
  float water, load;  // Depths in metres over one cell.
  float coarseness;   // The load times its grain size.
  float momentum_x, momentum_z;
  // The water splits between these two of `kNeighbours`, and `fraction` of it goes to the first.
  std::array<uint8_t, 2> receivers;
  // These have a bit for each neighbour: those that water can flow to, and those that are visited
  // before this node.
  uint8_t downstream, upstream;
  float fraction;
  // The direction and the step that gravity and random deflection give, without momentum.
  float heading_x, heading_z, run, drop;
  // The most water that can soak in. After transport, it is the amount that did.
  float infiltration;
  float erodibility;    // The rate at which a metre of water erodes the rock.
  float slope_failure;  // The thickness that slope failure removes.
  // The thickness of the sediment. After transport, it is negative where rock was eroded.
  float cover;
  float grain;
};

// The fields and constants from which one step's flow is routed.
struct FlowInputs {
  explicit FlowInputs(const Heightfield& grid)
      : east(grid),
        patch(east),
        belt(east),
        rain(east),
        height(east),
        water_level(east),
        deflection(east),
        springs(east),
        soaked(east) {}

  PaddedGrid<float> east, patch, belt, rain;
  // The water level is that of the lake in a depression, and the ground's height elsewhere.
  PaddedGrid<float> height, water_level;
  PaddedGrid<float> deflection;  // The sideways deflection of the flow by the bars of its bed.
  PaddedGrid<float> springs;     // Multiplied by `spring_scale`, this is in metres of water.
  PaddedGrid<float> soaked;      // The water that infiltrated in the previous step.
  float spring_scale = 0;
  float rainfall = 0, failure_slope = 0, relief = 0, min_cover = 0, fresh_grain_size = 0, time = 0;
  uint32_t seed = 0;
};

// Computes the flow directions of the nodes from `begin` to `end`, and prepares them for sediment
// transport. `begin` must be a multiple of eight.
void RouteFlow(const TerrainState& land, const Geology& geology, const Drainage& drainage,
               const FlowInputs& inputs, size_t begin, size_t end, FlowNode* nodes);

}  // namespace lithogen::fan
