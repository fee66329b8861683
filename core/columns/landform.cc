#include "core/columns/landform.h"

#include "core/base/noise.h"
#include "core/columns/remnant.h"

namespace lithogen::columns {
namespace {

using Parameters = v1::ColumnsParameters;

constexpr float kSoil = 3;  // In grains: the least ground.
// In diameters: a column reaches this far from its axis.
constexpr float kColumnReach = 0.7F;

// Soil covers a flow from where the weather no longer reaches it.
void CoverWithTurf(const Config& config, Landform& land, const Context& context) {
  constexpr float kEdge = 2.2F, kPlunge = 30;  // The width of its edge in diameters; a slope.
  // The bare strip behind the walls: a share of the weathering depth, plus a width in diameters.
  constexpr float kBareShare = 0.6F, kMinBareWidth = 1.4F;
  // In diameters: how far the turf drops at its edge, and its least depth over the columns.
  constexpr float kEdgeDrop = 0.7F, kMinTurfDepth = 0.4F;
  const Parameters& p = config.parameters;
  const float d = config.diameter;
  const float bare =
      land.setback + d * (kBareShare * static_cast<float>(p.weathering_depth()) + kMinBareWidth);
  const auto cover = [&](Vec3 at) {
    return SmoothStep(0, kEdge * d, land.inland.Sample(at) - bare);
  };
  land.ground.Fill(context, [&, before = land.ground](Vec3 at) {
    const float turf = land.top.Sample(at) - kEdgeDrop * d * Square(1 - cover(at));
    return std::max(before.Sample(at),
                    turf + kPlunge * std::min(land.inland.Sample(at) - bare, 0.0F));
  });
  land.top.Fill(context, [&, before = land.top](Vec3 at) {
    return before.Sample(at) -
           d * (static_cast<float>(p.step_height()) + kMinTurfDepth) * cover(at);
  });
}

void Stand(const Remnant& remnant, bool goes_on, const Config& config, Landform& land,
           const Context& context) {
  constexpr float kMinMasked = 0.3F;  // Of its height: rock shows wherever a mask asks.
  constexpr float kDipWidth = 0.5F;   // Of the way from a site's rim to its middle.
  constexpr float kMaxApron = 0.15F;  // Of the same distance.
  // In widths of the dip: the lobes' amplitude and wavelength, and its start beyond the rim.
  constexpr float kLobeDepth = 0.35F, kLobeWidth = 1.5F, kDipOverrun = 0.2F;
  constexpr float kLobeBias = 0.6F;  // Added to their noise, so that most of the edge recedes.
  constexpr float kHummockHeight = 0.12F;  // In diameters.
  const SceneFrame& frame = config.frame;
  const float d = config.diameter, soil = kSoil * config.Grain();
  const bool masked = frame.inputs().masks.contains("rock");
  // Within a mask or a site, some room stays for the scree.
  const float apron = std::min(kMaxApron * std::ranges::max(land.room.values),
                               land.height * static_cast<float>(config.parameters.scree()));
  land.inland.Fill(context, [&](Vec3 p) {
    const float allowed = land.room.Sample(p) - kColumnReach * d - apron;
    // The walls of the box slice no column that stands in the open.
    const float walls =
        std::min(config.box.high.x - std::abs(p.x), config.box.high.z - std::abs(p.z)) -
        kColumnReach * d;
    return std::min(
        {masked ? kInfinity : remnant.inland.Sample(p), allowed, goes_on ? kInfinity : walls});
  });
  // A flow that would go on beyond a site dips under the user's ground instead, in lobes.
  const bool dips = frame.is_on_site() && !masked && KindOf(config) != Parameters::LANDFORM_TOWER;
  const float dip = kDipWidth * std::ranges::max(land.room.values);
  const uint32_t seed = config.Stream(Config::kLandform).Fork(2).Seed();
  land.top.Fill(context, [&](Vec3 p) {
    const float own = land.height * Lerp(masked ? kMinMasked : 0, 1.0F, remnant.top.Sample(p));
    if (!dips) return frame.Footing(p) + own;
    const float lobes =
        kLobeDepth * dip * (kLobeBias + FractalNoise(p / (kLobeWidth * dip), 3, seed + 1));
    return frame.Footing(p) +
           Lerp(-d, own,
                SmoothStep(-kDipOverrun * dip, dip, land.room.Sample(p) - std::max(lobes, 0.0F)));
  });
  const auto foot = [&](Vec3 p) {
    return frame.is_on_site() ? frame.Footing(p) : soil + land.height * remnant.foot.Sample(p);
  };
  land.foot.Fill(context, foot);
  land.ground.Fill(context, [&](Vec3 p) {
    const float hummocks =
        frame.is_on_site() ? 0 : kHummockHeight * d * FractalNoise(p / (2 * d), 2, seed);
    return foot(p) + std::max(hummocks, -config.Grain());
  });
}

}  // namespace

Parameters::Landform KindOf(const Config& config) {
  return config.frame.stretched() != nullptr || config.frame.inputs().surface
             ? Parameters::LANDFORM_BLOCK
             : config.parameters.landform();
}

Vec3 Landform::Outward(Vec3 p, float reach) const {
  Vec3 outward;
  for (int axis = 0; axis < 3; ++axis) {
    Vec3 step;
    step[axis] = reach;
    outward[axis] = Depth(p - step) - Depth(p + step);
  }
  return Normalize(outward);
}

absl::StatusOr<Landform> ShapeLandform(const Config& config, const Context& context) {
  const SceneFrame& frame = config.frame;
  const float d = config.diameter;
  const Parameters::Landform kind = KindOf(config);
  const Heightfield plan(config.box, d / 2);

  Landform land;
  land.height = static_cast<float>(config.parameters.height() * config.parameters.relief());
  land.top = land.inland = land.foot = land.scree = Heightfield(config.GrowthBox(), d / 2);
  land.ground = Heightfield(config.box, config.Grain());
  land.room = frame.AllowedRegion(d / 2, d, context);
  land.exposure = frame.inputs().weathering_map
                      ? StretchedOver(*frame.inputs().weathering_map, plan, context)
                      : Heightfield(config.box, MaxComponent(config.box.Size()), 0.5F);
  if (frame.inputs().surface) {
    LITHOGEN_ASSIGN_OR_RETURN(land.body, frame.BodySdf(config.LeastDiameter() / 3, context));
    for (size_t i = 0; i < land.body.values.size(); ++i)
      land.body.values[i] =
          std::min(land.body.values[i], land.room.Sample(land.body.Position(land.body.Node(i))));
    land.height = config.box.high.y;
    std::ranges::fill(land.ground.values, -land.height);
    return land;
  }

  Remnant remnant = ErodeFlow(kind, config, context);
  if (frame.stretched() != nullptr) {
    remnant.top = StretchedOver(*frame.stretched(), plan, context);
    for (float& top : remnant.top.values) top = Lerp(std::min(d / land.height, 1.0F), 1.0F, top);
  }
  const bool turfed = kind == Parameters::LANDFORM_CLIFF || kind == Parameters::LANDFORM_OUTCROP;
  Stand(remnant, turfed, config, land, context);
  if (kind == Parameters::LANDFORM_TOWER) {
    constexpr float kSetback = 0.46F, kFlare = 0.72F;  // Of its radius; of that.
    land.setback = kSetback * std::max(std::ranges::max(land.inland.values), 0.0F);
    land.flare = kFlare;
    constexpr float kPlinth = 0.24F;
    land.plinth = kPlinth;
  }
  if (turfed) CoverWithTurf(config, land, context);
  return land;
}

}  // namespace lithogen::columns
