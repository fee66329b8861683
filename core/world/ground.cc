#include "core/world/ground.h"

#include "core/base/noise.h"
#include "core/geology/gullies.h"
#include "core/ground/valleys.h"
#include "core/hoodoos/hoodoos.h"

namespace lithogen::world {
namespace {

constexpr float kMaxDetail = 9;       // In metres, up or down.
constexpr float kFarFromLava = 60;    // In metres. Further from its edge, that has no effect.
constexpr float kShallowest = -0.4F;  // In metres. Columns in the sea stand on a shelf this deep.
constexpr float kSmoothing = 40;      // In metres.

struct Spline {
  explicit Spline(float t)
      : weights({t * (t * (2 - t) - 1) / 2, (t * t * (3 * t - 5) + 2) / 2,
                 t * (t * (4 - 3 * t) + 1) / 2, t * t * (t - 1) / 2}),
        slopes({(t * (4 - 3 * t) - 1) / 2, t * (9 * t - 10) / 2, (t * (8 - 9 * t) + 1) / 2,
                t * (3 * t - 2) / 2}) {}
  std::array<float, 4> weights, slopes;
};

// A Catmull-Rom spline through the nodes, and its gradient.
std::pair<float, Vec3> Bicubic(const Heightfield& field, Vec3 p) {
  const Vec3 place = (p - field.Position(0, 0)) / field.spacing;
  const Int3 node = Floor(place);
  const Spline across(place.x - static_cast<float>(node.x)),
      down(place.z - static_cast<float>(node.z));
  std::array<int, 4> columns;
  for (int i = 0; i < 4; ++i) columns[i] = std::clamp(node.x + i - 1, 0, field.columns - 1);
  // Summing differences from one node keeps the precision that millimetre-scale tiles need.
  const float level = field.At(columns[1], std::clamp(node.z, 0, field.rows - 1));
  float sum = 0;
  Vec3 gradient;
  for (int j = 0; j < 4; ++j) {
    const int row = std::clamp(node.z + j - 1, 0, field.rows - 1);
    float value = 0, slope = 0;
    for (int i = 0; i < 4; ++i) {
      value += across.weights[i] * (field.At(columns[i], row) - level);
      slope += across.slopes[i] * (field.At(columns[i], row) - level);
    }
    sum += down.weights[j] * value;
    gradient += Vec3{down.weights[j] * slope, 0, down.slopes[j] * value};
  }
  return {level + sum, gradient / field.spacing};
}

}  // namespace

Ground::Ground(Land land, const Parameters& parameters, uint64_t seed)
    : land_(std::move(land)),
      rock_(parameters, seed, PlanSize(land_.Plan())),
      smooth_(Smoothed(land_.heights, std::max(kSmoothing, land_.heights.spacing), Context())),
      joints_(hoodoos::EndlessJoints(rock_.hoodoos, rock_.seed)),
      has_sea_(parameters.landscape() == Parameters::LANDSCAPE_COAST),
      thickest_lava_(static_cast<float>(parameters.cliff_height())),
      seed_(Random(seed).Fork(kDetail).Seed()) {
  const Heightfield& heights = land_.heights;
  // The largest step between nodes. Bicubic interpolation overshoots by less than half of it.
  float step = 0;
  for (size_t node = heights.columns; node < heights.values.size(); ++node) {
    step = std::max(step, std::abs(heights.values[node] - heights.values[node - heights.columns]));
    if (node % heights.columns != 0)
      step = std::max(step, std::abs(heights.values[node] - heights.values[node - 1]));
  }
  const auto [low, high] = std::ranges::minmax(heights.values);
  lowest_ = low;
  const float margin =
      step + kMaxDetail + (std::ranges::max(land_.rims.values) > 0 ? kHoodooHeight : 0);
  box_ = land_.Plan();
  box_.low.y = low - margin;
  box_.high.y = std::max(high, 0.0F) + margin + thickest_lava_;
}

Ground::Point Ground::Base(Vec3 p, float footprint, float rim) const {
  // In metres: between the widest gullies, and between the narrowest on old slopes and in badlands.
  constexpr float kWidestGully = 64, kNarrowestGully = 2.5F, kNarrowestRill = 0.4F;
  constexpr float kGullyCells = 2.6F, kGullyDepth = 0.085F;  // See GullyParams.
  constexpr float kBareFrom = 0.35F, kBareTo = 0.9F;  // Slopes. Debris buries the beds under them.
  constexpr float kLedgeShare = 0.75F, kBedThickness = 3;  // Of full terraces; in metres.
  // Hummocks, in metres and as a slope.
  constexpr float kWidestHummock = 9, kHummockSlope = 0.022F, kHummockRatio = 3;
  const auto [smooth, slope] = Bicubic(land_.heights, p);
  const float widest = std::min(kGullyCells * land_.heights.spacing, kWidestGully);
  const Gullies gullies =
      footprint >= widest
          ? Gullies{.slope = slope}
          : CutGullies(p, slope,
                       {.widest = widest,
                        .narrowest = Larger(2 * footprint, Lerp(kNarrowestGully, kNarrowestRill,
                                                                Saturate(3 * rim))),
                        .depth = kGullyDepth,
                        .seed = seed_});
  Point point = {smooth + gullies.offset, gullies.slope, gullies.crest};
  const float steepness = Length(slope);
  const float rough = Saturate(30 * steepness) + Smaller(steepness, 1);
  float width = kWidestHummock;
  for (uint32_t octave = 0; octave < 3 && OctaveWeight(width, footprint) * rough > 0;
       ++octave, width /= kHummockRatio)
    point.height += OctaveWeight(width, footprint) * rough * kHummockSlope * width *
                    Noise(p / width, seed_ + octave);
  // Harder beds stand out as ledges, most on the ribs.
  const float bare = SmoothStep(kBareFrom, kBareTo, steepness * (1 + gullies.crest / 2)) *
                     OctaveWeight(4 * kBedThickness, footprint) * (1 - rim);
  if (bare > 0)
    point.height += bare * kLedgeShare * rock_.strata->TerraceOffset(p + kUp * point.height);
  return point;
}

float Ground::Rim(Vec3 p) const {
  return Saturate((land_.rims.Sample(p) - kLeastRim) / (1 - kLeastRim));
}

float Ground::Runoff(Vec3 p) const {
  constexpr float kJointPull = 0.12F;  // A slope. On level ground, water follows the main joints.
  constexpr float kSharpness = 0.2F, kDivide = 0.1F, kGully = -0.8F;  // See CutGullies.
  const auto gully =
      static_cast<float>(rock_.hoodoos.row_spacing() * rock_.hoodoos.joint_spacing());
  const Vec3 uphill = Normalize(smooth_.Slope(p, smooth_.spacing) + joints_.Strike(0) * kJointPull);
  return SmoothStep(
      kDivide, kGully,
      CutGullies(p, uphill,
                 {.widest = gully, .narrowest = gully / 3, .depth = kSharpness, .seed = seed_ + 5})
          .crest);
}

Ground::Dissection Ground::Dissect(Vec3 p, const Point& base, float rim) const {
  constexpr float kUnderDivides = 0.72F;  // Of the depth in a gully.
  // Rain would level rock that is both thin and old.
  constexpr float kThinAge = 0.95F, kThickAge = 1.15F;
  const float runoff = Runoff(p), depth = kHoodooHeight * rim;
  const float age = Lerp(kThinAge, kThickAge, rim);
  if (land_.has_raised_hoodoos)
    return {base.height + kUnderDivides * depth, base.height, age, runoff};
  const float floor = base.height - depth * Lerp(kUnderDivides, 1.0F, runoff);
  return {base.height, has_sea_ ? Larger(floor, Smaller(base.height, 0.5F)) : floor, age, runoff};
}

Ground::Dissection Ground::DissectionAt(Vec3 p, float footprint) const {
  p.y = 0;
  const float rim = Rim(p);
  const Point base = Base(p, footprint, rim);
  return rim > 0 ? Dissect(p, base, rim) : Dissection{base.height, base.height, 0, 0};
}

float Ground::Skyline(Vec3 p, const Dissection& dissection, float footprint) const {
  // Shares of the rock's height on a divide and in a gully. The model's means are near 0.11 and
  // 0.02, but from the side, spires hide the gaps between them.
  constexpr float kOnDivide = 0.3F, kInGully = 0.03F, kBlockSpread = 0.9F;
  constexpr float kGoneFrom = 0, kGoneTo = 0.3F;  // Of the runoff.
  float share = Lerp(kOnDivide, kInGully, SmoothStep(kGoneFrom, kGoneTo, dissection.runoff));
  if (const float resolved = OctaveWeight(3 * joints_.spacing(), footprint); resolved > 0)
    share *= 1 + resolved * kBlockSpread * joints_.CellAt(p).random.Signed();
  return Lerp(dissection.floor, dissection.top, share);
}

float Ground::DistanceIntoLava(Vec3 p) const {
  constexpr float kBayWidth = 26, kBayDepth = 6;  // In metres.
  const float smooth = land_.lava.Sample(p);
  if (std::abs(smooth) > kFarFromLava) return smooth;
  return smooth + kBayDepth * FractalNoise(p * kPlan / kBayWidth, 2, seed_ + 10);
}

// By the sea, waves have stripped the lava's upper part in places, down to a causeway.
Ground::Flow Ground::FlowAt(Vec3 p) const {
  // In metres.
  constexpr float kPatchWidth = 380, kCliffReach = 4.5F, kCausewayReach = 14, kCliffBand = 7,
                  kCausewayBand = 19;
  constexpr float kSwellWidth = 7, kSwellHeight = 0.9F;
  constexpr float kPlaned = 0.16F, kThinnest = 0.6F;  // Of the greatest thickness.
  constexpr float kPlanedFrom = 0.1F, kPlanedTo = -0.2F, kThinFrom = 0.3F,
                  kThinTo = -0.4F;  // Of the noise.
  const float noise = Noise(p * kPlan / kPatchWidth, seed_ + 12), edge = DistanceIntoLava(p);
  if (!has_sea_)
    return {edge + kCliffReach, kCliffBand,
            thickest_lava_ * Lerp(1.0F, kThinnest, SmoothStep(kThinFrom, kThinTo, noise)), 0};
  const float planed = SmoothStep(kPlanedFrom, kPlanedTo, noise), causeway = Square(planed);
  Flow flow = {edge + Lerp(kCliffReach, kCausewayReach, causeway),
               Lerp(kCliffBand, kCausewayBand, causeway),
               thickest_lava_ * Lerp(1.0F, kPlaned, planed), causeway};
  if (flow.inland < flow.band && causeway > 0) {
    const float seaward = SmoothStep(flow.band, 0, flow.inland);
    const float swell =
        kSwellHeight * seaward * (1 + 2 * Noise(p * kPlan / kSwellWidth, seed_ + 13));
    flow.rise = Lerp(flow.rise, flow.rise * (1 - seaward) + swell, causeway);
  }
  return flow;
}

float Ground::PressureRidges(Vec3 p, float footprint) const {
  constexpr float kWidest = 70, kHighest = 1.6F, kFadeFrom = 4, kFadeTo = 20;  // In metres.
  constexpr float kRatio = 2.7F, kSlope = 0.14F, kMean = 0.3F;
  if (has_sea_) return 0;
  p.y = 0;
  float height = 0, width = kWidest;
  for (uint32_t octave = 0; octave < 5 && OctaveWeight(width, footprint) > 0;
       ++octave, width /= kRatio) {
    const float crest = kMean - std::abs(Noise(p / width, seed_ + 40 + octave));
    height += OctaveWeight(width, footprint) * std::min(kSlope * width, kHighest) * crest;
  }
  return std::clamp(height, -2.0F, 2.0F) * SmoothStep(kFadeFrom, kFadeTo, DistanceIntoLava(p));
}

float Ground::ColumnTop(Vec3 p, float footprint) const {
  constexpr float kProud = 0.45F, kPlunge = 0.8F;  // In metres, and a slope.
  p.y = 0;
  const Flow flow = FlowAt(p);
  const float base = Base(p, footprint, 0).height;
  return (has_sea_ ? Larger(base, kShallowest) : base) + flow.rise + kProud -
         kPlunge * Larger(flow.inland - flow.band + 1, 0);
}

float Ground::LavaSurface(Vec3 p, float base, float footprint, bool meshed) const {
  // In metres before the end of the columns' band: the ground rises between these, out of sight.
  constexpr float kStepFrom = 3, kStepTo = 1.2F;
  constexpr float kScreeShare = 0.27F, kRepose = 0.58F;  // Of a cliff's height; a slope.
  constexpr float kConeWidth = 17;                       // In metres.
  const Flow flow = FlowAt(p);
  const float step =
      meshed ? SmoothStep(flow.band - kStepFrom, flow.band - kStepTo, flow.inland)
             : SmoothStep(0.5F - footprint, 0.5F + footprint + flow.causeway, flow.inland);
  float foot = base;
  // The sea takes the scree away.
  if (step < 1 && base > 0) {
    const float cone = kScreeShare * flow.rise * (1 + Noise(p / kConeWidth, seed_ + 14)) *
                       (has_sea_ ? Saturate(base / 4) : 1);
    foot += Larger(cone + kRepose * Smaller(flow.inland, 0), 0);
  }
  if (step == 0) return foot;
  return Lerp(
      foot,
      (has_sea_ ? Larger(base, kShallowest) : base) + flow.rise + PressureRidges(p, footprint),
      step);
}

Ground::Point Ground::At(Vec3 p, float footprint, Meshed meshed) const {
  p.y = 0;
  const float rim = Rim(p);
  Point point = Base(p, footprint, rim);
  if (rim > 0) {
    const Dissection dissection = Dissect(p, point, rim);
    point.height = meshed.hoodoos ? dissection.floor : Skyline(p, dissection, footprint);
  }
  if (land_.lava.Sample(p) > -kFarFromLava)
    point.height = LavaSurface(p, point.height, footprint, meshed.columns);
  if (has_sea_ && point.height < 0) point.sea_depth = -std::exchange(point.height, 0.0F);
  return point;
}

}  // namespace lithogen::world
