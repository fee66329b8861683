#pragma once

#include "core/base/random.h"
#include "core/scene/inputs.h"
#include "lithogen/v1/columns.pb.h"

namespace lithogen::columns {

// The parameters, and what every stage derives from them. Lengths are in metres.
struct Setting {
  // Each use of chance has its own stream, so changing one stage leaves the others as they are.
  enum Use { kRegions, kStarts, kLines, kLandform, kWeather, kCuts, kShapes, kTalus, kSurface };

  Setting(const v1::ColumnsParameters& parameters, uint64_t seed)
      : parameters(parameters),
        seed(seed),
        diameter(parameters.column_diameter()),
        voxel(parameters.voxel_size()),
        box(Box::Standing(parameters.width(), parameters.height(), parameters.depth())) {}

  Random Stream(Use use) const { return Random(seed).Fork(use); }

  // Columns grow this far beyond the box, so that those within it have neighbours all round.
  Box GrowthBox() const { return box.Grown(2 * diameter); }

  // The diameter of the columns that grow from a cooling region.
  float DiameterOf(int region) const {
    const v1::ThermalRegion& r = parameters.regions(region);
    return diameter * static_cast<float>(r.has_column_scale() ? r.column_scale() : 1);
  }

  float LeastDiameter() const {
    float least = kInfinity;
    for (int i = 0; i < parameters.regions_size(); ++i) {
      if (parameters.regions(i).kind() == v1::ThermalRegion::KIND_COOLING) {
        least = std::min(least, DiameterOf(i));
      }
    }
    return least;
  }

  const v1::ColumnsParameters& parameters;
  uint64_t seed;
  float diameter;
  float voxel;
  Box box;
  Inputs inputs;
};

}  // namespace lithogen::columns
