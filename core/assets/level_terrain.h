#pragma once

#include "core/scene/scene.h"

namespace lithogen {

// The ground of a level without its rock, in the model's frame. It has 2^n + 1 nodes along its
// longer side, as engines want. All that is too steep for a heightmap is left to the rock.
Heightfield LevelHeights(const Scene& scene, const Context& context);

// What covers that ground. Each image has a pixel for each node.
struct GroundCoverMaps {
  struct Layer {
    uint32_t material;
    Image weights;  // At each pixel, those of all layers sum to 255.
    Vec3 mean_color;
  };

  std::vector<Layer> layers;  // The most widespread first.
  Image color;                // What stands for vertex colours, as sRGB.
  Image masks;                // Wetness, moss and dust. It is empty if the look has none.
};

GroundCoverMaps PaintLevelGround(const Scene& scene, const Heightfield& heights,
                                 const Context& context);

}  // namespace lithogen
