#pragma once

#include "core/base/random.h"
#include "core/scene/plot.h"
#include "lithogen/v1/columns.pb.h"

namespace lithogen::columns {

// The parameters, and what every stage derives from them. Lengths are in metres.
struct Setting {
  static constexpr float kFinest = 0.35F;  // What a black mask leaves of a diameter.

  // Each use of chance has its own stream, so changing one stage leaves the others as they are.
  enum Use { kRegions, kStarts, kLines, kLandform, kWeather, kCuts, kShapes, kTalus, kSurface };

  Setting(const v1::ColumnsParameters& parameters, uint64_t seed, const Inputs& inputs = {})
      : parameters(parameters),
        seed(seed),
        diameter(parameters.column_diameter()),
        voxel(parameters.voxel_size()),
        plot(inputs, SizeOf(parameters), voxel),
        box(plot.box()),
        fineness(plot.MaskOf("column_diameter")),
        finest(std::max(fineness.Range(box).first, kFinest)) {}

  static Vec3 SizeOf(const v1::ColumnsParameters& p) {
    return Box::Standing(p.width(), p.height(), p.depth()).Size();
  }

  Random Stream(Use use) const { return Random(seed).Fork(use); }

  // Columns grow this far beyond the box, so that those within it have neighbours all round.
  Box GrowthBox() const { return box.Grown(2 * diameter); }

  // The diameter of the columns that grow from a cooling region.
  float DiameterOf(int region) const {
    const v1::ThermalRegion& r = parameters.regions(region);
    return diameter * static_cast<float>(r.has_column_scale() ? r.column_scale() : 1);
  }

  float DiameterAt(int region, Vec3 p) const {
    return DiameterOf(region) * std::max(fineness.At(p), finest);
  }

  // Columns that curl have cooled fast, and break into small, tight blocks.
  bool IsHackly(int region) const { return parameters.regions(region).waviness() > 0.25; }

  float LeastDiameter() const {
    float least = kInfinity;
    for (int i = 0; i < parameters.regions_size(); ++i) {
      if (parameters.regions(i).kind() == v1::ThermalRegion::KIND_COOLING) {
        least = std::min(least, DiameterOf(i));
      }
    }
    return least * finest;
  }

  const v1::ColumnsParameters& parameters;
  uint64_t seed;
  float diameter;
  float voxel;
  Plot plot;
  Box box;
  Mask fineness;  // Of the columns.
  float finest;   // The least that it gives within the box.
};

}  // namespace lithogen::columns
