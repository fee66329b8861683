#include "core/columns/landform.h"

#include "core/base/noise.h"

namespace lithogen::columns {
namespace {

using Parameters = v1::ColumnsParameters;

// A user's terrain cuts the top of a block.
Parameters::Landform KindOf(const Setting& setting) {
  return setting.inputs.terrain ? Parameters::LANDFORM_BLOCK : setting.parameters.landform();
}

// The landforms over a plan that runs from -1 to 1 in x and z.
class Outline {
 public:
  explicit Outline(const Setting& setting)
      : kind_(KindOf(setting)), seed_(setting.Stream(Setting::kLandform).Seed()) {}

  // As a share of the landform's height.
  float Top(Vec3 q) const {
    switch (kind_) {
      case Parameters::LANDFORM_SHORE:
        return ShoreTop(q);
      case Parameters::LANDFORM_CLIFF:
        return CliffTop(q);
      case Parameters::LANDFORM_TOWER:
        return 1 - 0.55F * LengthSquared(q) + 0.012F * Swell(q, 5, 1);
      case Parameters::LANDFORM_OUTCROP:
        return 0.96F - 0.55F * Square(q.x) - 0.2F * Square(q.z - 0.2F) + 0.05F * Swell(q, 1.8F, 1);
      default:
        return 1;
    }
  }

  // In the plan's units, for a plan that is `half` metres from the middle to the edge.
  float Inland(Vec3 q, Vec3 half) const {
    const float unit = std::min(half.x, half.z);
    const float sides = (0.82F - std::abs(q.x)) * half.x / unit,
                back = (q.z + 0.8F) * half.z / unit;
    const auto face = [&](float at, float wander) {
      const float front = (at - q.z) * half.z / unit;
      return SmoothMin(SmoothMin(sides, back, 0.4F), front, 0.4F) +
             wander * Swell(q * half / unit, 1.1F, 2);
    };
    switch (kind_) {
      case Parameters::LANDFORM_SHORE:
        return 0.9F - Radius(q) + 0.12F * Swell(q, 2.2F, 2);
      case Parameters::LANDFORM_CLIFF:
        return face(0.3F, 0.14F);
      case Parameters::LANDFORM_TOWER:
        return 0.6F - Length(q * Vec3{0.92F, 0, 1.1F}) + 0.03F * Swell(Normalize(q), 1.6F, 2);
      case Parameters::LANDFORM_OUTCROP:
        return face(0.35F, 0.05F);
      default:
        return std::min((1 - std::abs(q.x)) * half.x, (1 - std::abs(q.z)) * half.z) / unit;
    }
  }

  // Positive where there is ground.
  float Shoreline(Vec3 q) const {
    if (kind_ == Parameters::LANDFORM_BLOCK) return 1;
    return 0.97F - (kind_ == Parameters::LANDFORM_TOWER ? Length(q) : Radius(q)) +
           0.02F * Swell(q, 3, 3);
  }

  float Swell(Vec3 q, float frequency, uint32_t layer) const {
    return FractalNoise(q * frequency, 3, seed_ + 16 * layer);
  }

 private:
  // Of a square with round corners.
  static float Radius(Vec3 q) {
    return std::sqrt(std::sqrt(Square(q.x * q.x) + Square(q.z * q.z)));
  }

  // One end has worn down much further than the other.
  float CliffTop(Vec3 q) const {
    const float along = (seed_ % 2 == 0 ? q.x : -q.x) + 0.2F * Swell(q, 1.3F, 4);
    return 0.93F + 0.06F * Swell(q, 1.6F, 1) - 0.52F * SmoothStep(0.3F, 0.95F, along) -
           0.24F * SmoothStep(-0.5F, -1, along);
  }

  // A tall bank at the back, knolls before it, and pavements that step down to the water.
  float ShoreTop(Vec3 q) const {
    const Vec3 w = q + Vec3{Swell(q, 1.4F, 4), 0, Swell(q, 1.4F, 5)} * 0.13F;
    const auto knoll = [&](Vec3 center, Vec3 radii, float crown) {
      return SmoothStep(1, crown, Length((w - center) / radii));
    };
    const float bank = 0.46F * knoll({-0.35F, 0, -0.45F}, {1.05F, 1, 0.8F}, 0) +
                       0.36F * knoll({-0.35F, 0, -0.58F}, {0.66F, 1, 0.3F}, 0.8F);
    const float knolls = 0.24F * knoll({0.55F, 0, -0.1F}, {0.3F, 1, 0.42F}, 0.6F) +
                         0.2F * knoll({-0.35F, 0, 0.45F}, {0.48F, 1, 0.32F}, 0.5F);
    const float height = 0.1F + bank + knolls + 0.035F * Swell(q, 2.6F, 1);
    // Cross-joints line up from column to column, so the sea strips them in benches.
    constexpr float kBenches = 13;
    return height + 0.6F * std::sin(2 * kPi * kBenches * height) / (2 * kPi * kBenches) -
           0.06F * SmoothStep(0.7F, 1, Radius(q));
  }

  Parameters::Landform kind_;
  uint32_t seed_;
};

}  // namespace

Vec3 Landform::Outward(Vec3 p, float reach) const {
  Vec3 outward;
  for (int axis = 0; axis < 3; ++axis) {
    Vec3 step;
    step[axis] = reach;
    outward[axis] = Depth(p - step) - Depth(p + step);
  }
  return Normalize(outward);
}

Landform ShapeLandform(const Setting& setting, const Context& context) {
  const Parameters& parameters = setting.parameters;
  const Outline outline(setting);
  const Vec3 half = setting.box.Size() / 2;
  const float unit = std::min(half.x, half.z), d = setting.diameter;

  Landform land;
  land.height = setting.box.high.y * static_cast<float>(parameters.relief());
  if (KindOf(setting) == Parameters::LANDFORM_TOWER) {
    land.setback = 0.31F * unit;
    land.flare = 0.72F;
  } else if (KindOf(setting) == Parameters::LANDFORM_OUTCROP) {
    land.setback = 0.12F * unit;
  }
  land.top = land.inland = Heightfield(setting.GrowthBox(), d / 2);
  land.top.Fill(context, [&](Vec3 p) { return land.height * outline.Top(p / half); });
  const Heightfield plan(setting.box, d / 2);
  if (setting.inputs.terrain) {
    const Heightfield own = StretchedOver(*setting.inputs.terrain, plan, context);
    land.top.Fill(context, [&](Vec3 p) {
      return Lerp(std::min(d, land.height), land.height, own.Sample(p));
    });
  }
  land.exposure = setting.inputs.weathering_map
                      ? StretchedOver(*setting.inputs.weathering_map, plan, context)
                      : Heightfield(setting.box, unit, 0.5F);
  land.inland.Fill(context, [&](Vec3 p) {
    // The walls of the box must not slice a column, and none may stand off the ground.
    const float room = std::min(half.x - std::abs(p.x), half.z - std::abs(p.z)) - 0.7F * d;
    return std::min(
        {unit * outline.Inland(p / half, half), unit * outline.Shoreline(p / half) - d / 2, room});
  });

  const float soil = 3 * setting.voxel,
              scree = land.height * static_cast<float>(parameters.scree());
  land.ground = Heightfield(setting.box, setting.voxel);
  land.ground.Fill(context, [&](Vec3 p) {
    // The scree is concave, and runs from the wall to the edge of the scene.
    const float edge = unit * outline.Shoreline(p / half);
    const float from_wall = std::max(0.7F * land.setback - land.inland.Sample(p), 0.0F);
    const float nearness = Saturate(edge / std::max(edge + from_wall, 1e-6F));
    const float heap = scree * nearness * (0.35F + 0.65F * nearness) *
                       Saturate(edge / (1.2F * scree + d)) *
                       (1 + 0.22F * outline.Swell(p / unit, 2.6F, 6));
    const float rubble = d * (0.1F + 0.35F * heap / (scree + d)) * outline.Swell(p / d, 0.7F, 7);
    return std::min(soil + std::max(heap + rubble, -setting.voxel), 1.5F * edge);
  });
  return land;
}

}  // namespace lithogen::columns
