#pragma once

#include <functional>
#include <optional>

#include "core/material/surface.h"

namespace lithogen {

// The limestones and mudstones of a badland, and the slopes of what they shed.
class Limestone {
 public:
  struct Recipe {
    Vec3 talus;   // Linear RGB.
    float scale;  // The width of a hoodoo, in metres.
    Vec3 dip;     // A bed's level rises by its dot product with a position.
    uint32_t seed;
  };
  struct Site {
    Vec3 position, normal;
    float hardness;                             // From 1 for mudstone to 2.
    float exposure;                             // To the open air, from 0 to 1.
    float outcrop;                              // From 0 on a slope of debris to 1 on rock.
    float rib;                                  // On a slope: from 0 in a gully to 1 between two.
    float grain;                                // From -1 in a pit to 1 on a knob.
    std::optional<Vec3> source = std::nullopt;  // Where a boulder broke from.
  };
  // The colour of the bed at a point.
  using Beds = std::function<Vec3(Vec3)>;

  // Adds its materials and coats to the surface.
  Limestone(const Recipe& recipe, Beds beds, Surface& surface);

  uint32_t CoatAt(const Site& site) const;
  Vec3 Color(const Site& site) const;

 private:
  Recipe recipe_;
  Beds beds_;
  uint32_t hard_, soft_, slope_;
};

}  // namespace lithogen
