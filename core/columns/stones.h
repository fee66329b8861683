#pragma once

#include <vector>

#include "core/columns/voronoi.h"

namespace lithogen::columns {

// A segment as a solid.
struct Stone {
  enum class State { kExposed, kBuried, kFallen };

  Segment segment;
  Polyhedron shape;
  float gap = 0;  // By which its joints have opened, in metres.
  State state = State::kExposed;
  bool hackly = false;                            // Its joints are shut.
  bool joined_cold = false, joined_warm = false;  // Whether the column goes on past each end.
};

// The rock so deep that no joint or collapse reaches it. It is filled in whole, without stones.
class Massif {
 public:
  Massif(const Landform& land, const LavaBody& lava, const Config& config);

  // Whether all within `radius` of `p` is such rock.
  bool Holds(Vec3 p, float radius) const { return Distance(p) < -radius; }
  // Signed, and negative within it.
  float Distance(Vec3 p) const { return cover_ - burial_.Sample(p); }

 private:
  DenseGrid<float> burial_;  // Distance to the open air.
  float cover_;
};

// The solid of one segment. Collapsed segments are kFallen, but still in their places.
Stone ShapeStone(const Segment& segment, const Segments& segments, const CentreLines& lines,
                 const Landform& land, const Config& config);

// The stones of all segments that are neither within the massif nor under the ground.
std::vector<Stone> ShapeStones(const Segments& segments, const CentreLines& lines,
                               const Landform& land, const Massif& massif, const Config& config,
                               const Context& context);

}  // namespace lithogen::columns
