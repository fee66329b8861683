#include "core/columns/model.h"

#include "core/base/color.h"
#include "core/base/noise.h"
#include "core/columns/crack_advance.h"
#include "core/columns/rock_sdf.h"
#include "core/material/soil.h"

namespace lithogen::columns {
namespace {

// In diameters.
constexpr float kStriaDepth = 0.02F;
constexpr float kWornRadius = 0.022F, kSpallRadius = 0.09F, kSpallWidth = 0.3F;
constexpr float kCupRadius = 0.46F, kPuddleRadius = 0.4F, kMinDam = 0.13F;
constexpr float kVisibilityRadius = 0.3F;
// In grains.
constexpr float kRubbleWidth = 2.6F, kRubbleHeight = 1.1F, kTuftWidth = 2.3F;

RockModel::Traits TraitsOf(const Outcrop& outcrop) {
  return {.bounds = outcrop.config.box,
          .faceted = true,
          .crease_degrees = 52,
          .keep = outcrop.land.has_body() ? RockModel::Keep::kLargest : RockModel::Keep::kOnFloor,
          .visibility_radius = kVisibilityRadius * outcrop.config.diameter};
}

}  // namespace

// A point of a stone in its column's own terms.
struct Model::ColumnCoordinates {
  float place = 0;
  Vec3 radial;      // From the axis.
  float stria = 0;  // From -1 in a trough to 1 on a ridge.
};

// How a point lies among the faces of its stone.
struct Model::FaceProximity {
  size_t face = 0;  // The nearest.
  // From 0 on a wall to 1 on a top. The mesh's own normal wavers along an edge.
  float upward = 0;
  Vec3 wear;                // What rounding the edges moves it by.
  float inset = kInfinity;  // From the nearest wall.
};

Model::Model(std::shared_ptr<const Outcrop> outcrop, v1::ColumnsParameters colored,
             std::shared_ptr<const std::vector<Stone>> others)
    : RockModel(TraitsOf(*outcrop)),
      outcrop_(std::move(outcrop)),
      stones_(others ? std::move(others) : decltype(stones_)(outcrop_, &outcrop_->stones)),
      lines_(outcrop_->lines),
      land_(outcrop_->land),
      parameters_(std::move(colored)),
      config_(parameters_, outcrop_->config.seed, outcrop_->config.frame.inputs()),
      bindings_(*stones_, outcrop_->segments, lines_, config_, materials_),
      basalt_(bindings_.basalt()),
      weathering_(land_, config_),
      seed_(config_.Stream(Config::kSurface).Seed()),
      striae_(parameters_.striae()),
      grain_(config_.Grain()),
      turf_(LinearColor(parameters_.ground_color())) {}

MeshingHints Model::FillSdf(SparseSdf& sdf, Fidelity fidelity, Context& context) const {
  return FillRockSdf(*outcrop_, fidelity, sdf, context);
}

SurfaceSample Model::SampleSurface(const SurfacePoint& point) const {
  const Stone* stone = StoneOf(*stones_, point.label);
  return stone != nullptr ? OnStone(*stone, point) : OnGround(point);
}

uint32_t Model::ChooseLabel(Vec3 position, uint32_t first, uint32_t second) const {
  const auto distance = [&](uint32_t label) {
    const Stone* stone = StoneOf(*stones_, label);
    if (stone == nullptr) return std::abs(position.y - land_.ground.Sample(position));
    float outside = -kInfinity;
    for (const Polyhedron::Face& face : stone->shape.faces())
      outside = Larger(outside, face.plane.Distance(position));
    return std::abs(outside);
  };
  return distance(first) <= distance(second) ? first : second;
}

SurfaceSample Model::OnStone(const Stone& stone, const SurfacePoint& point) const {
  // Visibilities, from 0 to 1: where weathering starts to show, where lichen is at its fullest, and
  // over which the material's relief fades in.
  constexpr float kMinWeatheredVisibility = 0.3F, kFullLichenVisibility = 0.85F;
  constexpr float kRiseStart = 0.4F, kRiseEnd = 0.8F;
  const Vec3 p = point.position;
  const float d = lines_.lines[stone.segment.line].diameter, open = point.visibility;
  const bool standing = stone.state == Stone::State::kExposed;
  const FaceProximity corner =
      stone.state != Stone::State::kBuried ? ClassifyPoint(stone, point, d) : FaceProximity{};
  const ColumnCoordinates spot = standing ? Locate(stone, corner.face, point) : ColumnCoordinates{};
  const bool cupped = standing && CupOf(stone, stone.shape.faces()[corner.face]) != nullptr;
  const float radius = Length(spot.radial) / d;
  Basalt::ShadingPoint shading = {
      .position = p,
      .weathering = open > kMinWeatheredVisibility ? weathering_.At(p) : 0,
      .upward = corner.upward,
      .exposure = open,
      .tone = config_.Stream(Config::kSurface).Fork(lines_.lines[stone.segment.line].key).Signed(),
      .stria = spot.stria,
      .puddled = cupped ? SmoothStep(kPuddleRadius, kPuddleRadius / 2, radius) : 0,
      .growth = Basalt::kBare};
  const auto binding = [&](FaceBindings::Cover cover) {
    return bindings_.OfFace(stone, corner.face, cover);
  };
  MaterialBlend blend = MaterialBlend::Of(binding(FaceBindings::kBare), basalt_.Color(shading));
  const bool dammed = cupped && radius < kPuddleRadius && corner.inset > kMinDam * d;
  if (dammed && binding(FaceBindings::kPuddle) != blend.bindings[0]) {
    blend.bindings.fill(binding(FaceBindings::kPuddle));
  } else if (const float tidal = basalt_.Tidal(p); tidal > 0) {
    blend.bindings[1] = binding(FaceBindings::kTidal);
    blend.weight = tidal;
  } else if (open > 0.5F) {
    blend.weight = basalt_.Lichen(p, corner.upward, shading.tone) *
                   SmoothStep(0.5F, kFullLichenVisibility, open);
    blend.bindings[1] = binding(FaceBindings::kLichen);
    shading.growth = Basalt::kLichen;
    if (blend.weight > 0) blend.colors[1] = basalt_.Color(shading);
  }
  if (point.fidelity == Fidelity::kSimplified) return {.blend = blend, .relief = 0};
  // The two faces of a joint would grow into each other.
  return {blend, corner.wear + (standing ? Relief(stone, spot, p) : Vec3{}), 1,
          SmoothStep(kRiseStart, kRiseEnd, open)};
}

Model::ColumnCoordinates Model::Locate(const Stone& stone, size_t face,
                                       const SurfacePoint& point) const {
  constexpr float kStriaWidth = 1.5F;  // In steps of the crack.
  const Vec3 p = point.position;
  const CentreLine& line = lines_.lines[stone.segment.line];
  const float place = line.Nearest(p, stone.segment.Middle()),
              step = config_.CrackStep() * line.diameter;
  const CrackAdvance crack(step, Random(seed_).Fork(line.key), line.Tangent(place),
                           stone.shape.faces()[face].plane.normal);
  return {place, p - line.At(place),
          striae_ * point.Resolves(kStriaWidth * step) * crack.OffsetAt(line.depth + place)};
}

// The weather gets at an edge from two sides, and at a corner from three. It leaves the stone as
// a ball would that rolled around within it, and here and there frost spalls off more.
Model::FaceProximity Model::ClassifyPoint(const Stone& stone, const SurfacePoint& point,
                                          float d) const {
  constexpr float kSpallStart = 0.35F, kSpallEnd = 0.85F;  // In values of the frost's noise.
  constexpr float kChipWear = 0.25F;  // The weight of a chip's face, where others have 1.
  // In spacings of the mesh: a top's advantage as the nearest face, and how far down a wall it
  // counts.
  constexpr float kTopBias = 0.1F, kTopReach = 1.6F;
  // The normal's y, from wall to top.
  constexpr float kTopNormalStart = 0.3F, kTopNormalEnd = 0.85F;
  const Vec3 p = point.position;
  const float frost = Noise(p / (kSpallWidth * d), seed_ + lines_.lines[stone.segment.line].key);
  const float radius = d * (kWornRadius * (1 + 0.5F * frost) +
                            kSpallRadius * SmoothStep(kSpallStart, kSpallEnd, frost));
  FaceProximity corner;
  float nearest = -kInfinity, squares = 0;
  Vec3 outward;
  for (size_t i = 0; i < stone.shape.faces().size(); ++i) {
    const Polyhedron::Face& face = stone.shape.faces()[i];
    const float distance = face.plane.Distance(p);
    const bool cold = face.tag == kColdEnd;
    if (!cold && face.tag != kWarmEnd) corner.inset = Smaller(corner.inset, -distance);
    const bool joined = stone.state == Stone::State::kExposed &&
                        (cold ? stone.joined_cold : face.tag == kWarmEnd && stone.joined_warm);
    if (joined && !(cold ? stone.segment.cold : stone.segment.warm).open) continue;
    const float depth = Larger(radius + Smaller(distance, 0), 0);
    // A chip's edges are blunt already.
    squares += Square(depth) * (face.tag == kChip ? kChipWear : 1);
    outward += face.plane.normal * depth;
    if (joined) continue;
    // Along an edge, a top wins.
    const float nearness = distance + kTopBias * point.spacing * face.plane.normal.y;
    if (nearness > nearest) corner.face = i;
    nearest = Larger(nearest, nearness);
    corner.upward = Larger(
        corner.upward, SmoothStep(kTopNormalStart, kTopNormalEnd, face.plane.normal.y) *
                           SmoothStep(-kTopReach * std::max(point.spacing, grain_), 0, distance));
  }
  corner.wear = Normalize(outward, {}) * -Larger(std::sqrt(squares) - radius, 0);
  return corner;
}

// The two sides of a cross-joint move as one, so the ball stays in its cup. Striae only cut in,
// so no face reaches across a joint.
Vec3 Model::Relief(const Stone& stone, const ColumnCoordinates& spot, Vec3 p) const {
  constexpr float kCupFadeStart = 0.1F, kCupFadeEnd = 0.4F;  // In diameters from the cut.
  // In depths of the cup: its mean, its noise, and the height of its rim over the plane of the cut.
  constexpr float kMeanCupDepth = 0.8F, kCupNoise = 0.9F, kRimHeight = 0.3F;
  constexpr float kCupNoiseWidth = 0.36F;  // In diameters.
  const float d = lines_.lines[stone.segment.line].diameter;
  const float radius = Length(spot.radial) / d;
  Vec3 shift = spot.radial * ((spot.stria - 0.5F * striae_) * kStriaDepth * 2);
  for (const Cut* cut : {&stone.segment.cold, &stone.segment.warm}) {
    const float fade =
        SmoothStep(kCupFadeEnd * d, kCupFadeStart * d, std::abs(spot.place - cut->place));
    if (fade == 0) continue;
    // The crack ran in from the rim, and not evenly.
    const float uneven =
        Saturate(kMeanCupDepth + kCupNoise * Noise(p / (kCupNoiseWidth * d), seed_ + 8));
    shift += cut->normal *
             (cut->cup * fade * (uneven * Saturate(1 - Square(radius / kCupRadius)) - kRimHeight));
  }
  return shift;
}

// Grass holds only the gentler slopes, out of the reach of the sea and the shade of the rock.
float Model::Bareness(Vec3 p, float slope, float open) const {
  constexpr float kBareSlopeStart = 0.6F, kBareSlopeEnd = 0.9F;
  // What deep scree, full shade, and two scales of noise add to the slope.
  constexpr float kScreeSlope = 0.45F, kShadeSlope = 0.6F, kPatchSlope = 0.3F, kSpeckleSlope = 0.2F;
  constexpr float kDeepScree = 0.4F, kSpeckleWidth = 0.7F;  // In diameters.
  const float d = config_.diameter;
  const float stony = kScreeSlope * SmoothStep(0, kDeepScree * d, land_.scree.Sample(p)) *
                      SmoothStep(0, -d, land_.Behind(p) - 2 * d) *
                      SmoothStep(4 * d, 0, PlanDistance(config_.box, p));
  return std::max(basalt_.Tidal(p),
                  SmoothStep(kBareSlopeStart, kBareSlopeEnd,
                             slope + stony + kShadeSlope * (1 - open) +
                                 kPatchSlope * FractalNoise(p / (5 * d), 3, seed_ + 6) +
                                 kSpeckleSlope * Noise(p / (kSpeckleWidth * d), seed_ + 13)));
}

MaterialBlend Model::GroundBlend(Vec3 p, float bare) const {
  return {{FaceBindings::kTurf, FaceBindings::kScree},
          {TurfColor(turf_, p, 3 * config_.diameter, seed_ + 5), basalt_.RubbleColor(p)},
          bare};
}

SurfaceSample Model::OnGround(const SurfacePoint& point) const {
  constexpr float kMaxWallNormalY = 0.3F;
  constexpr float kMeanAbsNoise = 0.25F;  // Subtracting it centres the rubble on the ground.
  constexpr float kTuftContrast = 0.35F, kRubbleContrast = 0.6F;  // Of their brightness.
  // Enclosed ground has this brightness, which rises to 1 between two visibilities.
  constexpr float kEnclosedShade = 0.3F, kOpenStart = 0.3F, kOpenEnd = 0.9F;
  const Vec3 p = point.position, normal = point.normal;
  const float d = config_.diameter, open = point.visibility, tidal = basalt_.Tidal(p);
  const float above = p.y - land_.ground.Sample(p);
  if (above > 2 * std::max(grain_, point.spacing) || (above < -d / 2 && point.on_cut) ||
      (normal.y < kMaxWallNormalY && land_.Depth(p) > 0)) {
    const Vec3 color =
        basalt_.Color({p, weathering_.At(p), Saturate(normal.y), open, 0, 0, 0, Basalt::kBare});
    return {{{FaceBindings::kBedrock, FaceBindings::kTidalRock}, {color, color}, tidal}};
  }
  const float bare = Bareness(
      p, p.y > config_.box.low.y + 4 * grain_ ? Length(land_.ground.Slope(p, 2 * d)) : 0, open);
  const float tufts =
      point.Resolves(kTuftWidth * grain_) * Noise(p / (kTuftWidth * grain_), seed_ + 12);
  // Scree is stones too small for the SDF, with dark gaps between them.
  const float rubble =
      p.y > config_.box.low.y + 2 * grain_ && land_.room.Sample(p) > 0
          ? bare * point.Resolves(kRubbleWidth * grain_) *
                (std::abs(Noise(p / (kRubbleWidth * grain_), seed_ + 11)) - kMeanAbsNoise)
          : 0;
  MaterialBlend blend = GroundBlend(p, bare);
  blend.colors = {blend.colors[0] * (1 + kTuftContrast * tufts),
                  blend.colors[1] * (1 + kRubbleContrast * rubble)};
  // The user's own ground keeps its shape, and nothing rises over a carved site.
  const float rise = config_.frame.carves() ? 0 : 1;
  return {blend.Tinted(Splat(Lerp(kEnclosedShade, 1.0F, SmoothStep(kOpenStart, kOpenEnd, open)))),
          normal * (kRubbleHeight * grain_ * rubble * (rubble > 0 ? rise : 1)),
          SmoothStep(-d / 2, 0, land_.room.Sample(p)), rise};
}

}  // namespace lithogen::columns
