#pragma once

#include <functional>
#include <optional>

#include "core/material/material_set.h"

namespace lithogen {

// The limestones and mudstones of a badland, and the slopes of what they shed.
class Limestone {
 public:
  struct Params {
    Vec3 talus;   // Linear RGB.
    float scale;  // The width of a hoodoo, in metres.
    Vec3 dip;     // A bed's level rises by its dot product with a position.
    uint32_t seed;
  };
  struct ShadingPoint {
    Vec3 position, normal;
    float hardness;                             // From 1 for mudstone to 2.
    float exposure;                             // To the open air, from 0 to 1.
    float outcrop;                              // From 0 on a slope of debris to 1 on rock.
    float rib;                                  // On a slope: from 0 in a gully to 1 between two.
    float grain;                                // From -1 in a pit to 1 on a knob.
    std::optional<Vec3> source = std::nullopt;  // Where a boulder broke from.
    float spacing = 0;                          // Between the points. Thinner beds are averaged.
    // From 0 to 1: how thickly mud coats the face. Unset, it is noise.
    std::optional<float> mud = std::nullopt;
  };
  // The colour of the beds at a point, averaged over a height.
  using Beds = std::function<Vec3(Vec3, float)>;

  // Adds its materials and material bindings to the surface.
  Limestone(const Params& params, Beds beds, MaterialSet& surface);

  MaterialBlend Shade(const ShadingPoint& point) const;
  uint32_t hard_binding() const { return hard_; }

 private:
  Params params_;
  Beds beds_;
  uint32_t hard_, soft_, slope_;
};

}  // namespace lithogen
