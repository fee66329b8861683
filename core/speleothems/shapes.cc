#include "core/speleothems/shapes.h"

#include "core/base/noise.h"
#include "core/speleothems/growth_layers.h"

namespace lithogen::speleothems {
namespace {

constexpr int kSidesForRunnels = 12;
constexpr float kTierHeight = 2.1F, kRibWidth = 0.3F;  // In radii.
constexpr float kMeanAbsNoise = 0.25F;  // Subtracted, so that ribs and knobs add no bulk.

// The rings and their axis. The axis takes a random step at each knot, and the steps shrink toward
// the tip. The knots do not depend on the rings, so each level of detail has the same shape.
Formation Prism(const FormationSpec& build, float sense, float shoulder, float drift,
                Random random) {
  constexpr int kKnots = 12;
  constexpr float kMaxShoulder = 0.6F;                                // In lengths.
  constexpr float kTipRingDensity = 2.5F;                             // As a multiple of the mean.
  constexpr float kStridePerLength = 0.12F, kStridePerRadius = 2.5F;  // The axis's first step.
  constexpr float kLeanDecay = 3.5F;  // In e-foldings over the length.
  Formation f = {.root = build.root,
                 .sense = sense,
                 .length = build.length,
                 .shoulder = std::min(shoulder, kMaxShoulder * build.length),
                 .stain = build.stain,
                 .sides = build.sides * build.side_factor,
                 .axis = {},
                 .radii = {},
                 .spec = build};
  f.tip_rings =
      std::clamp(Floor(kTipRingDensity * static_cast<float>(build.rings) * f.shoulder / f.length),
                 1, build.rings / 2);
  f.axis.resize((build.rings - f.tip_rings - 1) * build.ring_factor + 1);
  f.tip_rings *= build.ring_factor;
  std::array<Vec3, kKnots + 2> knots = {};
  const float stride = drift * build.wander *
                       std::min(kStridePerLength * build.length, kStridePerRadius * build.radius);
  for (int h = 2; h < kKnots + 2; ++h) {
    knots[h] =
        knots[h - 1] + random.InBall() * Vec3{1, 0, 1} * (stride / static_cast<float>(h - 1));
  }
  for (int ring = 0; ring < f.rings(); ++ring) {
    const float place = f.Step() * static_cast<float>(ring), knot = kKnots * place / f.length;
    const int h = std::min(Floor(knot), kKnots - 1);
    const float t = knot - static_cast<float>(h);
    // A quadratic B-spline.
    const Vec3 wander =
        Lerp(Lerp(knots[h], knots[h + 1], (1 + t) / 2), Lerp(knots[h + 1], knots[h + 2], t / 2), t);
    f.axis[ring] = wander + build.lean * (1 - std::exp(-kLeanDecay * place / f.length)) +
                   kUp * (sense * place);
  }
  return f;
}

// Sets every radius to `radius(place, spoke)`.
template <typename Function>
void Turn(Formation& f, const Function& radius) {
  f.radii.resize(f.axis.size() * f.sides);
  for (int side = 0; side < f.sides; ++side) {
    const Vec3 spoke = Spoke(side, f.sides);
    for (int ring = 0; ring < f.rings(); ++ring)
      f.radii[ring * f.sides + side] = radius(f.Step() * static_cast<float>(ring), spoke);
  }
}

// Waves one unit apart on average, whose spacing and height keep changing.
float Ripple(float t, uint32_t seed) {
  constexpr float kHeightSwing = 0.6F;  // As a share of the mean height.
  constexpr float kHeightPeriod = 1.7F, kPhaseSwing = 0.55F, kPhasePeriod = 2.3F;  // In waves.
  return (1 + kHeightSwing * Noise(t / kHeightPeriod, seed)) *
         std::sin(2 * kPi * (t + kPhaseSwing * Noise(t / kPhasePeriod, seed + 1)));
}

// The relief of a ribbed face, in radii, at `height` radii up. Each tier swells downward and ends
// in a fringe, where the water leaves its ribs.
float Ribs(float height, Vec3 spoke, int sides, uint32_t seed) {
  // In cycles per radius: of the ribs upward, and of the tiers' warp around and upward.
  constexpr float kRibFrequencyUp = 0.22F, kWarpFrequency = 0.9F, kWarpFrequencyUp = 0.3F;
  // In tiers: the warp, how much lower a rib hangs, and the height of a tier's underside.
  constexpr float kTierWarp = 0.4F, kFringeDrop = 0.25F, kFootHeight = 0.18F;
  // In radii: a tier's swell, the ribs' depth, and what that gains at the fringe.
  constexpr float kTierBulge = 0.3F, kRibDepth = 0.2F, kFringeDepth = 0.2F;
  constexpr float kMeanCrest = 0.6F;  // From 0 in a groove to 1.
  const float width = std::max(kRibWidth, 26 / static_cast<float>(sides));  // Four sides or more.
  const float rib = std::abs(Noise(spoke / width + kUp * (kRibFrequencyUp * height), seed));
  const float tier =
      height / kTierHeight +
      kTierWarp * Noise(spoke * kWarpFrequency + kUp * (kWarpFrequencyUp * height), seed + 1) +
      kFringeDrop * rib;
  const float up = tier - static_cast<float>(Floor(tier));
  const float foot = SmoothStep(0, kFootHeight, up);
  // The film runs off a crest that stands out, so all are about as high.
  const float crest = 1 - Square(Saturate(1 - 2 * rib));
  return kTierBulge * foot * (1 - up * up) +
         (kRibDepth + kFringeDepth * (1 - up) * foot) * (crest - kMeanCrest);
}

// A Bezier curve of degree six, by de Casteljau's construction.
float Bezier(std::array<float, 7> points, float t) {
  for (int count = 6; count > 0; --count) {
    for (int i = 0; i < count; ++i) points[i] = Lerp(points[i], points[i + 1], t);
  }
  return points[0];
}

// A knob's height from its middle to its edge, which is `angle` radians round a unit circle. Its
// section is the thesis's: a Bezier curve from edge to edge, drawn out by points at twice the
// radius (equation 3.6). Where that curve overhangs, this is its outer side.
std::array<float, 17> KnobSection(float angle) {
  constexpr int kSamples = 200;
  const float x = std::cos(angle), z = std::sin(angle);
  std::array<float, 17> section = {};
  for (int i = kSamples / 2; i <= kSamples; ++i) {
    const float t = static_cast<float>(i) / kSamples;
    const Vec3 p = {Bezier({x, 1, 2 * x, 2, 2 * x, 1, x}, t), 0,
                    Bezier({-z, 0, -2 * z, 0, 2 * z, 0, z}, t)};
    const int last = std::min(Floor(16 * std::atan2(p.z, p.x) / angle + 0.5F), 16);
    for (int k = 0; k <= last; ++k) section[k] = std::max(section[k], Length(p) - 1);
  }
  const float crest = section[0];
  for (float& height : section) height /= crest;
  return section;
}

// Lays a smooth knob over the rough side. Seven points of the side steer its spine.
void AddKnob(Formation& f, float radius, float size, Random random) {
  // For a `size` of 1.
  constexpr float kMinSpan = 0.64F, kMaxSpan = 1.36F;              // Along the axis, in radii.
  constexpr float kMinHalfWidth = 0.055F, kMaxHalfWidth = 0.118F;  // In turns.
  constexpr float kMinBulge = 0.127F, kMaxBulge = 0.255F;          // In radii.
  // As shares of the formation's length.
  constexpr float kMaxSpanShare = 0.6F, kHighestEnd = 0.85F;
  // In bulges, from the bottom up.
  constexpr std::array<float, 7> kSpineProfile = {0, 1.5F, 1.5F, 1, 0.7F, 0.2F, 0};
  const float span =
      std::min(radius * size * random.Uniform(kMinSpan, kMaxSpan), kMaxSpanShare * f.length) /
      f.Step();
  const float first =
      random.Uniform() * std::max(kHighestEnd * static_cast<float>(f.rings() - 1) - span, 0.0F);
  const float middle = random.Uniform(0, static_cast<float>(f.sides));
  const float half =
      static_cast<float>(f.sides) * size * random.Uniform(kMinHalfWidth, kMaxHalfWidth);
  const float bulge = radius * size * random.Uniform(kMinBulge, kMaxBulge);
  std::array<float, 7> spine = kSpineProfile;  // It sags, like wax.
  for (int i = 0; i < 7; ++i) {
    const int ring = std::min(Floor(first + span * static_cast<float>(i) / 6), f.rings() - 1);
    spine[i] = spine[i] * bulge + f.Radius(ring, Floor(middle) % f.sides);
  }
  const auto section = KnobSection(std::min(2 * kPi * half / static_cast<float>(f.sides), 1.0F));
  for (int ring = Floor(first) + 1; ring <= std::min(Floor(first + span), f.rings() - 2); ++ring) {
    const float crest = Bezier(spine, (static_cast<float>(ring) - first) / span);
    for (int side = Floor(middle - half) + 1; side <= Floor(middle + half); ++side) {
      const float out = std::min(16 * std::abs(static_cast<float>(side) - middle) / half, 15.99F);
      const float across =
          Lerp(section[Floor(out)], section[Floor(out) + 1], out - static_cast<float>(Floor(out)));
      float& r = f.radii[ring * f.sides + (side + f.sides) % f.sides];
      r = std::max(r, Lerp(r, crest, across));
    }
  }
}

// The shoulder must fit within the last ring.
void FitShoulder(Formation& f) {
  constexpr float kMinRadius = 1.05F;  // In radii of the shoulder.
  for (int side = 0; side < f.sides; ++side)
    f.radii.end()[-1 - side] = std::max(f.radii.end()[-1 - side], kMinRadius * f.shoulder);
}

}  // namespace

FormationSpec& FormationSpec::Resolve(float step) {
  sides = std::clamp(Floor(2 * kPi * radius / step), 7, 128);
  rings = std::clamp(Floor(length / step), 6, 600);
  return *this;
}

float StalagmiteRadius(float drip_interval) {
  // 16, 6.5 and 3 cm at 10, 60 and 300 s; none is under 3 cm across.
  constexpr float kRadiusAtOneSecond = 0.505F, kMinRadius = 0.015F;  // In metres.
  return std::max(kRadiusAtOneSecond / std::sqrt(drip_interval), kMinRadius);
}

Formation Stalactite(const FormationSpec& build, const Parameters& parameters, Random random) {
  constexpr float kShoulder = 0.6F, kMaxNarrowing = 0.3F;           // In radii of the tip.
  constexpr float kRipplesShownStart = 2, kRipplesShownEnd = 3.5F;  // In rings for each ripple.
  constexpr float kSwellFrequency = 0.7F, kRunnelFrequency = 1.5F;  // In cycles per radian.
  // Along the axis, in radii at the root. A bulge goes all the way round.
  constexpr float kSwellLength = 1.3F, kBulgeLength = 2.5F, kRunnelLength = 5;
  constexpr float kSwellHeight = 1.5F, kRunnelHeight = 4;  // As multiples of a bulge's.
  // The film wets the side between these values of the swell plus the weighted runnel.
  constexpr float kWettedStart = -0.3F, kWettedEnd = 0.45F, kRunnelWetting = 0.6F;
  // In ripple spacings: how far a swell shifts the ripples, how far they warp, and over what width.
  constexpr float kSwellShift = 0.7F, kRippleWarp = 0.9F, kWarpWidth = 2.2F;
  constexpr float kKnobFrequency = 0.9F;  // In cycles per ripple spacing.
  constexpr float kDryRipples = 0.3F;     // As a share of their height under the film.
  constexpr float kTierFrequency = 0.7F;  // As a multiple of a stalagmite's.
  const float tip =
      build.tip_radius > 0 ? build.tip_radius : static_cast<float>(parameters.straw_width()) / 2;
  Formation f = Prism(build, -1, kShoulder * tip, parameters.drift(), random.Fork(0));
  f.random = random;
  const float cone = std::max(build.length - build.straw_length, 1e-6F);
  const auto spacing = static_cast<float>(parameters.ripple_spacing());
  const auto depth = static_cast<float>(parameters.ripple_depth());
  const auto exponent = static_cast<float>(parameters.profile_exponent());
  // Ripples fade out where the rings are too far apart to show them.
  const float shown = SmoothStep(kRipplesShownStart, kRipplesShownEnd, spacing / f.Step());
  const uint32_t seed = random.Seed();
  Turn(f, [&](float place, Vec3 spoke) {
    const float body =
        std::max(build.radius - tip, 0.0F) * std::pow(std::max(1 - place / cone, 0.0F), exponent);
    if (body == 0 && build.tip_radius == 0) return tip;
    // Slower changes in the water leave swells of the same kind as the ripples.
    const float swell =
        Noise(spoke * kSwellFrequency + kUp * (place / (kSwellLength * build.radius)), seed + 2);
    float relief = (body + build.tip_radius) * depth *
                   (kSwellHeight * swell + Noise(place / (kBulgeLength * build.radius), seed + 3));
    // The film runs thicker down some sides. It leaves ripples there, and a rib under it.
    const float runnel =
        Noise(spoke * kRunnelFrequency + kUp * (place / (kRunnelLength * build.radius)), seed + 5);
    if (build.sides >= kSidesForRunnels)
      relief += kRunnelHeight * depth * body * (std::abs(runnel) - kMeanAbsNoise);
    if (shown > 0) {
      const float wetted = SmoothStep(kWettedStart, kWettedEnd, kRunnelWetting * runnel + swell);
      const Vec3 face = (spoke * body + kUp * place) / spacing;
      // A ripple holds its line for a few of its own widths. Beside the film, knobs grow instead.
      const float ripple = Ripple(
          place / spacing + kSwellShift * swell + kRippleWarp * Noise(face / kWarpWidth, seed + 6),
          seed);
      const float knobs = std::abs(Noise(face * kKnobFrequency, seed + 7)) - kMeanAbsNoise;
      relief += shown * depth * std::min(spacing, 2 * body) *
                Lerp(2 * knobs + kDryRipples * ripple, ripple, wetted);
    }
    if (build.ribs > 0)
      relief += build.ribs * (body + build.tip_radius) *
                Ribs(-kTierFrequency * place / build.radius, spoke, build.sides, seed + 4);
    return tip + std::max(body + relief, -kMaxNarrowing * build.tip_radius);
  });
  return f;
}

Formation Stalagmite(const FormationSpec& build, const Parameters& parameters, Random random) {
  constexpr float kNarrowRadius = 0.03F, kWideRadius = 0.2F;      // In metres.
  constexpr float kCupDepth = 0.55F;                              // In radii of the shoulder.
  constexpr float kMinPlateThickness = 0.55F, kMinRadius = 0.3F;  // In radii.
  // In cycles per radius.
  constexpr float kSwellFrequency = 0.7F, kRunnelFrequency = 2.3F, kRunnelFrequencyUp = 0.3F;
  constexpr float kCrustFrequency = 2.6F, kFineCrustFrequency = 6;
  // How clearly the plates show, from 0 to 1: on average, and more on a swell.
  constexpr float kMeanPlating = 0.4F, kPlatingPerSwell = 1.5F;
  constexpr float kSwellShift = 1.6F, kRunnelShift = 1.2F;  // Of the plates, in their thicknesses.
  // In radii, for a ripple depth of 1. The runnels' ribs grow toward the foot.
  constexpr float kSwellHeight = 1.6F, kTopRunnelHeight = 0.8F, kFootRunnelGain = 3;
  // In radii, for a roughness of 1.
  constexpr float kCrustHeight = 0.6F, kFineCrustHeight = 0.14F, kMeanCrust = 0.18F;
  constexpr float kTopRoughness = 0.2F;  // It is greater by 1 at the foot.
  const float r = build.radius;
  const float flatness = SmoothStep(kNarrowRadius, kWideRadius, r);
  const GrowthLayers layers(build.length / r, random.Fork(UINT32_MAX));
  // In its radius at the top: a wide one is flatter, and a cupped one flatter still.
  constexpr float kNarrowShoulder = 0.92F, kWideShoulder = 0.66F, kCuppedShoulder = 0.5F;
  const float top = r * layers.RadiusAt(build.length / r - 0.5F);
  Formation f =
      Prism(build, 1,
            top * Lerp(Lerp(kNarrowShoulder, kWideShoulder, flatness), kCuppedShoulder, build.cup),
            0.5F * static_cast<float>(parameters.drift()), random.Fork(0));
  f.kind = Formation::Kind::kStalagmite;
  f.random = random;
  f.cup = kCupDepth * build.cup * f.shoulder;
  const auto roughness = static_cast<float>(parameters.roughness());
  const auto depth = static_cast<float>(parameters.ripple_depth());
  const float plate =
      std::max(kMinPlateThickness, 3 * f.Step() * static_cast<float>(build.ring_factor) /
                                       r);  // Its thickness, in radii.
  const uint32_t seed = random.Seed();
  Turn(f, [&](float place, Vec3 spoke) {
    const float height = place / r, low = 1 - place / (f.length - f.shoulder);
    const float body = layers.RadiusAt(height);
    const Vec3 p = spoke + kUp * height;
    const float swell = Noise(p * kSwellFrequency, seed + 2);
    // The film parts into runnels on its way down, and each builds a rib.
    const float runnel =
        build.ribs > 0
            ? kMeanAbsNoise
            : std::abs(
                  Noise(spoke * kRunnelFrequency + kUp * (kRunnelFrequencyUp * height), seed + 7));
    const float plates =
        depth * (0.5F * Saturate(kMeanPlating + kPlatingPerSwell * swell) *
                     Ripple(height / plate + kSwellShift * swell + kRunnelShift * runnel, seed) +
                 kSwellHeight * swell +
                 (kTopRunnelHeight + kFootRunnelGain * low) * (runnel - kMeanAbsNoise));
    const float crust =
        roughness * (kTopRoughness + low) *
        (kCrustHeight * std::abs(Noise(p * kCrustFrequency, seed + 4)) +
         kFineCrustHeight * std::abs(Noise(p * kFineCrustFrequency, seed + 5)) - kMeanCrust);
    const float ribs = build.ribs > 0 ? build.ribs * Ribs(height, spoke, build.sides, seed + 6) : 0;
    return r * std::max(body + (plates + ribs) * Saturate(12 * low + 0.5F) + crust, kMinRadius);
  });
  for (uint32_t knob = 0; knob < parameters.knobs(); ++knob)
    AddKnob(f, r, static_cast<float>(parameters.knob_size()), random.Fork(1 + knob));
  FitShoulder(f);
  return f;
}

Formation Canopy(const FormationSpec& build, Random random) {
  constexpr float kMaxShoulder = 0.35F;                             // In lengths.
  constexpr float kMinRibWidth = 0.09F, kRibWidthPerRadius = 0.1F;  // In metres, and in radii.
  constexpr float kRibFrequencyUp = 0.4F;  // In cycles over the side's height.
  // As shares of the side's height: the underside of the rim, and how much lower a rib hangs.
  constexpr float kRimHeight = 0.22F, kFringeDrop = 0.35F;
  constexpr float kTaper = 0.3F, kLobeDepth = 0.16F, kRibDepth = 0.26F;  // In radii.
  constexpr float kLobeFrequency = 1.3F;                                 // In cycles per radian.
  constexpr float kRibFade = 0.85F;     // The share of their depth that the ribs lose by the top.
  constexpr float kGrooveLevel = 0.3F;  // Where the noise is less, it cuts into the bell.
  const float r = build.radius;
  Formation f = Prism(build, 1, std::min(0.5F * r, kMaxShoulder * build.length), 0, random);
  f.kind = Formation::Kind::kCanopy;
  f.random = random;
  const uint32_t seed = random.Seed();
  Turn(f, [&](float place, Vec3 spoke) {
    const float up = place / (f.length - f.shoulder);
    const float rib = std::abs(
        Noise(spoke * (r / (kMinRibWidth + kRibWidthPerRadius * r)) + kUp * (kRibFrequencyUp * up),
              seed));
    // The ribs hang lower than the grooves between them.
    const float rim = SmoothStep(0, kRimHeight, up - kFringeDrop * (0.5F - rib));
    const float bell = (1 - kTaper * up * up) *
                       (1 + kLobeDepth * Noise(spoke * kLobeFrequency + kUp * up, seed + 1));
    return r * Lerp(0.5F, bell + kRibDepth * (1 - kRibFade * up) * (rib - kGrooveLevel), rim);
  });
  FitShoulder(f);
  return f;
}

std::optional<Formation> Refined(const Formation& formation, float step,
                                 const Parameters& parameters) {
  constexpr int kMaxSides = 384, kMaxRings = 1500;
  FormationSpec spec = formation.spec;
  const auto factor = [&](float own_step, int most) {
    return std::clamp(Floor(own_step / step + 0.5F), 1, std::max(most, 1));
  };
  spec.side_factor = factor(2 * kPi * formation.MeanRadius(0) / static_cast<float>(spec.sides),
                            kMaxSides / spec.sides);
  spec.ring_factor = factor(formation.Step(), kMaxRings / spec.rings);
  // A straw is the same all along.
  if (spec.side_factor * spec.ring_factor == 1 || spec.radius == 0) return std::nullopt;
  if (formation.kind == Formation::Kind::kCanopy) return Canopy(spec, formation.random);
  return (formation.kind == Formation::Kind::kStalactite ? Stalactite : Stalagmite)(
      spec, parameters, formation.random);
}

}  // namespace lithogen::speleothems
