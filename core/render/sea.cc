#include "core/base/noise.h"
#include "core/render/brdf.h"
#include "core/render/integrator.h"

namespace lithogen::render {
namespace {

constexpr float kRefractiveIndex = 1.33F, kWaterReflectance = 0.02F;
constexpr Vec3 kAbsorption = {0.6F, 0.2F, 0.24F};  // For each metre of the way down and up.
constexpr Vec3 kDeepAlbedo = {0.003F, 0.016F, 0.018F};
constexpr float kFoamAlbedo = 0.62F;
constexpr float kSwashHeight = 0.28F;  // In metres.

struct Waves {
  Vec3 slope;
  float unresolved = 0;  // The slope of the waves that are smaller than a pixel.
};

// Octaves of noise from a swell down to ripples, each drawn out along its own crests. Noise has no
// period, so the sea does not tile. Gusts roughen it in patches.
Waves WavesAt(Vec3 p, float footprint) {
  constexpr float kLongest = 14, kRatio = 2.3F, kSlope = 0.065F, kStep = 0.05F;
  constexpr uint32_t kOctaves = 7;
  constexpr float kSwellSteepness = 0.6F;  // A share of kSlope, for the two longest octaves.
  constexpr float kCrestFrequency = 0.7F;  // Along a crest, as a share of that across it.
  const float gust = 1 + 0.5F * FractalNoise(p / Vec3{70, 1, 30}, 2, 50);
  Waves waves;
  float length = kLongest;
  for (uint32_t octave = 0; octave < kOctaves; ++octave, length /= kRatio) {
    const float resolved = SmoothStep(footprint, 3 * footprint, length),
                slope = kSlope * (octave < 2 ? kSwellSteepness : gust);
    waves.unresolved += Square(slope) * (1 - resolved);
    if (resolved == 0) continue;
    const Vec3 way = Compass(40 + 67 * static_cast<float>(octave));
    const Vec3 q = Vec3{Dot(p, way), 0.5F * length, kCrestFrequency * Cross(p, way).y} / length;
    const float here = Noise(q, octave);
    waves.slope +=
        (way * (Noise(q + Vec3{kStep, 0, 0}, octave) - here) +
         Cross(way, kUp) * (kCrestFrequency * (Noise(q + Vec3{0, 0, kStep}, octave) - here))) *
        (resolved * slope / kStep);
  }
  waves.unresolved = std::sqrt(waves.unresolved);
  return waves;
}

// Foam is a net of bubbles, which closes up where `churn` nears 1.
float Foam(Vec3 p, float churn, float footprint) {
  constexpr float kCell = 0.24F;  // In metres.
  constexpr float kMostChurn = 0.68F;
  constexpr float kPatchWidth = 3.1F;                               // In metres.
  constexpr float kPatchEdgeStart = -0.55F, kPatchEdgeEnd = 0.45F;  // In values of the noise.
  constexpr float kNetWarp = 0.4F, kResolvedFootprint = 0.3F;       // In cells.
  // In values of the net's noise: the grain of its bubbles, its strands' width at full churn, and
  // their soft edge.
  constexpr float kBubbleGrain = 0.12F, kStrandWidth = 0.8F, kStrandSoftness = 0.45F;
  churn *=
      kMostChurn * SmoothStep(kPatchEdgeStart, kPatchEdgeEnd, FractalNoise(p / kPatchWidth, 2, 60));
  if (churn <= 0) return 0;
  const Vec3 q = p / kCell + Vec3{Noise(p / kCell, 61), 0, Noise(p / kCell, 62)} * kNetWarp;
  const float net = std::abs(FractalNoise(q, 4, 63)) + kBubbleGrain * Noise(q * 19, 64);
  return Lerp(
      SmoothStep(kStrandWidth * churn, kStrandWidth * churn - kStrandSoftness, net + kBubbleGrain),
      Square(churn), SmoothStep(kResolvedFootprint * kCell, 2 * kCell, footprint));
}

}  // namespace

void Integrator::Wet(Surfel& surfel) const {
  // In swash heights: where the rock is wet and where dry, and how far that line wanders.
  constexpr float kWetHeight = 0.8F, kDryHeight = 1.1F, kLineAmplitude = 0.6F;
  constexpr float kLineWavelength = 0.9F;                     // In metres.
  constexpr float kWetAlbedo = 0.55F, kWetRoughness = 0.35F;  // Shares of those of dry rock.
  const float height = (surfel.place.y - *view_.sea_level) / kSwashHeight;
  if (height > 2) return;
  const float wet = SmoothStep(kDryHeight, kWetHeight,
                               height + kLineAmplitude * Noise(surfel.place / kLineWavelength, 70));
  surfel.material.color = surfel.material.color * Lerp(1.0F, kWetAlbedo, wet);
  if (height > 0) surfel.material.roughness *= Lerp(1.0F, kWetRoughness, wet);
}

SplitRadiance Integrator::ShadeSea(Vec3 point, const Ray& ray, PixelState& pixel) const {
  constexpr float kVisibleDepth = 14, kFoamReach = 1.5F, kFarthest = 1e5F;  // In metres.
  constexpr float kMinGrazingSine = 0.01F;  // It bounds the footprint toward the horizon.
  constexpr float kMinFacingCosine = 0.1F;  // Between a wave's normal and the way to the eye.
  // Added to that of the unresolved waves, for the sun's glint.
  constexpr float kCalmSlope = 0.04F;
  const Vec3 direction = ray.direction;
  point = Min(Max(point, Splat(-kFarthest)), Splat(kFarthest));
  const float footprint =
      pixel.angle * Length(point - view_.eye) / std::sqrt(Larger(-direction.y, kMinGrazingSine));
  const Waves waves = WavesAt(point * Vec3{1, 0, 1}, footprint);
  // At a low angle, the faces that lean toward the eye hide the others.
  Vec3 normal = Normalize(kUp - waves.slope - direction * Vec3{1, 0, 1} * waves.unresolved);
  normal = Normalize(normal - direction * Larger(Dot(normal, direction) + kMinFacingCosine, 0));
  const float cosine = Saturate(-Dot(direction, normal)),
              fresnel = FresnelSchlick(cosine, kWaterReflectance);
  Vec3 mirrored = direction + normal * (2 * cosine);
  mirrored.y = std::abs(mirrored.y);
  const float bent = std::sqrt(1 - (1 - Square(cosine)) / Square(kRefractiveIndex));
  const Vec3 refracted = direction / kRefractiveIndex + normal * (cosine / kRefractiveIndex - bent);

  const bool is_lit = !caster_.IsBlocked(point, view_.to_sun, kInfinity);
  const Vec3 sun = is_lit ? atmosphere_.sunlight() : Vec3{},
             daylight = sun * Saturate(view_.to_sun.y) + atmosphere_.skylight();
  SplitRadiance below = {daylight * kDeepAlbedo, {}};
  float churn = 0;
  if (const Hit bed = caster_.Cast(point, refracted, kVisibleDepth)) {
    const Ray down = {point, refracted, ray.first, ray.count};
    const SplitRadiance light = Shade(FineSurfel(down, *bed, pixel.angle), down, pixel);
    const Vec3 depth = kAbsorption * (bed->distance * (1 - refracted.y));
    const Vec3 clear = {std::exp(-depth.x), std::exp(-depth.y), std::exp(-depth.z)};
    below = {below.direct + (light.direct - below.direct) * clear, light.albedo * clear};
    churn = SmoothStep(kFoamReach, 0, bed->distance);
  }
  // Waves also break on rock that stands beside the water.
  const Vec3 aside = Compass(400 * Noise(point / (2 * kFoamReach), 65));
  if (const Hit rock = footprint < kFoamReach ? caster_.Cast(point, aside, kFoamReach) : Hit())
    churn = Larger(churn, SmoothStep(kFoamReach, 0, rock->distance));
  const float foam = Foam(point * Vec3{1, 0, 1}, churn, footprint);
  const Vec3 glint = sun * EvaluateBrdf({{}, normal, std::sqrt(kCalmSlope + waves.unresolved)},
                                        view_.to_sun, direction);
  // Ripples under a pixel spread the reflection, and most of that spread is sky.
  constexpr float kSpread = 0.25F, kSharpShare = 0.3F;
  const Vec3 reflection = Lerp(atmosphere_.Sky(Normalize(mirrored + kUp * kSpread)),
                               Incoming(point + kUp * footprint, mirrored, pixel), kSharpShare);
  const Vec3 water = Lerp(below.direct, reflection, fresnel) + glint / 2;
  return {Lerp(water, daylight * kFoamAlbedo, foam), below.albedo * ((1 - fresnel) * (1 - foam))};
}

}  // namespace lithogen::render
