#pragma once

#include "core/columns/config.h"
#include "core/geometry/dense_grid.h"
#include "core/geometry/heightfield.h"

namespace lithogen::columns {

// The terrain that erosion has left of the lava, and the ground around it.
struct Landform {
  Heightfield top;       // Height of the rock.
  Heightfield inland;    // Distance in from the foot of its walls.
  Heightfield foot;      // Height of the ground that it stands on.
  Heightfield room;      // Distance within where rock may lie.
  Heightfield ground;    // Height of the soil, on the rock too, and of the scree; negative if none.
  Heightfield scree;     // Its thickness.
  Heightfield exposure;  // To the weather, from 0 to 1; a half is usual.
  DenseGrid<float> body;  // Distance within the user's mesh. If there is one, it is the terrain.
  float height = 0;       // Of the highest rock, over its foot.
  float setback = 0;      // How far the walls have leant back at that height.
  float plinth = 0;       // The fraction of the height that is a massive base.
  float flare = 0;        // The fraction of the setback that is a concave foot.

  bool has_body() const { return !body.values.empty(); }
  // How far `p` lies behind the walls.
  float Behind(Vec3 p) const {
    if (setback == 0) return inland.Sample(p);
    const float rise = Saturate((p.y - foot.Sample(p)) / height);
    // The plinth has steep sides, and a shoulder from which the columns flare upward.
    constexpr float kShoulder = 0.12F;                              // Of the setback.
    constexpr float kPlinthSetback = 0.2F, kColumnSetback = 0.72F;  // Likewise.
    constexpr float kShoulderStart = 0.85F;                         // Of the plinth's height.
    const float above = Saturate((rise - plinth) / (1 - plinth));
    const float base = kPlinthSetback * Smaller(rise / plinth, 1) +
                       kShoulder * SmoothStep(kShoulderStart * plinth, plinth, rise);
    return inland.Sample(p) -
           setback *
               (base + kColumnSetback * Lerp(above, 1 - Square(1 - above) * (1 - above), flare));
  }
  // How far `p` lies within the terrain, to first order; negative outside it.
  float Depth(Vec3 p) const {
    return has_body() ? body.Sample(p) : std::min(top.Sample(p) - p.y, Behind(p));
  }
  // The unit vector out of the terrain, measured over `reach`.
  Vec3 Outward(Vec3 p, float reach) const;
};

// A user's terrain that is stretched cuts the top of a block.
v1::ColumnsParameters::Landform KindOf(const Config& config);

absl::StatusOr<Landform> ShapeLandform(const Config& config, const Context& context);

}  // namespace lithogen::columns
