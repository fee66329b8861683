#pragma once

#include "core/base/random.h"
#include "core/scene/scene_frame.h"
#include "lithogen/v1/columns.pb.h"

namespace lithogen::columns {

// The parameters, and what every stage derives from them. Lengths are in metres.
struct Config {
  static constexpr float kFinest = 0.35F;  // What a black mask leaves of a diameter.

  // Each stage has its own random stream, so changing one stage leaves the others as they are.
  enum RandomStream {
    kRegions,
    kStarts,
    kLines,
    kLandform,
    kWeather,
    kCuts,
    kShapes,
    kTalus,
    kSurface,
    kLandscape,
    kWaves,
    kMasterJoints
  };

  Config(const v1::ColumnsParameters& parameters, uint64_t seed, const Inputs& inputs = {})
      : parameters(parameters),
        seed(seed),
        diameter(parameters.column_diameter()),
        frame(inputs, SizeOf(parameters),
              parameters.carve() ? std::optional<float>(parameters.height() * parameters.relief())
                                 : std::nullopt),
        box(frame.box()),
        fineness(frame.MaskOf("column_diameter")),
        finest(std::max(fineness.Range(box).first, kFinest)) {}

  static Vec3 SizeOf(const v1::ColumnsParameters& p) {
    return Box::Standing(p.width(), p.height(), p.depth()).Size();
  }

  // The rate at which the lava loses heat, relative to that at the paper's temperatures.
  static float CoolingRate(const v1::ColumnsParameters& p) {
    constexpr float kPapersDifference = 1800;  // In kelvins.
    constexpr float kSlowest = 0.2F;
    return Larger(
        static_cast<float>(p.lava_temperature() - p.cooling_temperature()) / kPapersDifference,
        kSlowest);
  }
  // How far a crack advances at once, in diameters. It runs until it reaches rock that is too hot
  // to break, which lies nearer in a steeper gradient (DeGraff and Aydin, 1993).
  float CrackStep() const {
    constexpr float kUsualStep = 0.2F;
    return kUsualStep / std::sqrt(CoolingRate(parameters));
  }

  Random Stream(RandomStream use) const { return Random(seed).Fork(use); }

  // Columns grow this far beyond the box, so that those within it have neighbours all round.
  Box GrowthBox() const { return box.Grown(2 * diameter); }

  // Whether water can stand on the lava there, and the region does not state its own columns.
  static bool IsFloodable(const v1::ThermalRegion& r) {
    constexpr float kMinUpward = 0.5F;  // Of its normal.
    return r.kind() == v1::ThermalRegion::KIND_COOLING &&
           r.shape() == v1::ThermalRegion::SHAPE_PLANE && !r.has_column_scale() &&
           !r.has_waviness() &&
           Normalize(FromMessage(r.normal())).y * (r.inverted() ? -1.0F : 1.0F) > kMinUpward;
  }
  // How many times faster than a dry surface a region draws heat.
  float QuenchingOf(int region) const {
    return IsFloodable(parameters.regions(region)) ? static_cast<float>(parameters.quenching()) : 1;
  }

  // The diameter of the columns that grow from a cooling region.
  float DiameterOf(int region) const {
    const v1::ThermalRegion& r = parameters.regions(region);
    return diameter * static_cast<float>(r.has_column_scale() ? r.column_scale() : 1) /
           std::sqrt(QuenchingOf(region));
  }

  float DiameterAt(int region, Vec3 p) const {
    return DiameterOf(region) * std::max(fineness.At(p), finest);
  }

  // An entablature has cooled fast, so its columns curl and their joints are tight.
  bool IsHackly(int region) const {
    constexpr double kMinWaviness = 0.25, kMinQuenching = 2.5;
    return parameters.regions(region).waviness() > kMinWaviness ||
           QuenchingOf(region) >= kMinQuenching;
  }

  float LeastDiameter() const {
    float least = kInfinity;
    for (int i = 0; i < parameters.regions_size(); ++i) {
      if (parameters.regions(i).kind() == v1::ThermalRegion::KIND_COOLING) {
        least = std::min(least, DiameterOf(i));
      }
    }
    return least * finest;
  }

  std::optional<float> SeaLevel() const {
    constexpr double kHalfTide = 0.45;
    return parameters.tide_height() > 0 ? std::optional<float>(kHalfTide * parameters.tide_height())
                                        : std::nullopt;
  }

  // The smallest size that the simulation knows: of the ground's grid, and of a piece of talus.
  float Grain() const { return std::clamp(LeastDiameter(), diameter / 2, diameter) / 8; }

  const v1::ColumnsParameters& parameters;
  uint64_t seed;
  float diameter;
  SceneFrame frame;
  Box box;
  Mask fineness;  // Of the columns.
  float finest;   // The least that it gives within the box.
};

}  // namespace lithogen::columns
