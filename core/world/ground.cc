#include "core/world/ground.h"

#include "core/base/noise.h"
#include "core/material/alluvium.h"

namespace lithogen::world {
namespace {

constexpr float kBedThickness = 3.5F;  // In metres.
constexpr float kLedgeShare = 0.5F;    // Of a bare slope's terraces.
constexpr Vec3 kBedContrast = {0.1F, 0.28F, 0.45F}, kMeanBedTint = {1.02F, 1.07F, 1.13F};
// The lava's edge rises between these distances inside it, in metres. Columns stand in front of
// this step, and hide it.
constexpr float kStepFrom = 0.5F, kStepTo = 4;
// The depth is a fraction of the width, on a slope of 1.
constexpr float kWidestGully = 32, kGullyDepth = 0.055F;
constexpr float kMaxDetail = 6;  // In metres, up or down.
constexpr Vec3 kBasalt = {0.062F, 0.056F, 0.052F}, kDust = {0.25F, 0.18F, 0.11F};

std::array<float, 4> CatmullRom(float t) {
  return {t * (t * (2 - t) - 1) / 2, (t * t * (3 * t - 5) + 2) / 2, t * (t * (4 - 3 * t) + 1) / 2,
          t * t * (t - 1) / 2};
}

float Bicubic(const Heightfield& field, Vec3 p) {
  const Vec3 place = (p - field.Position(0, 0)) / field.spacing;
  const Int3 node = Floor(place);
  const auto across = CatmullRom(place.x - static_cast<float>(node.x)),
             down = CatmullRom(place.z - static_cast<float>(node.z));
  const auto at = [&](int i, int j) {
    return field.At(std::clamp(node.x + i, 0, field.columns - 1),
                    std::clamp(node.z + j, 0, field.rows - 1));
  };
  // Summing differences from one node keeps the precision that millimetre-scale tiles need.
  const float level = at(0, 0);
  float sum = 0;
  for (int i = 0; i < 16; ++i)
    sum += across[i % 4] * down[i / 4] * (at(i % 4 - 1, i / 4 - 1) - level);
  return level + sum;
}

// Band-limits the noise: returns the weight of an octave of this wavelength, which fades to 0 as
// the wavelength nears the Nyquist limit of `footprint`.
float OctaveWeight(float length, float footprint) {
  return Saturate(length / (2 * footprint + 1e-6F) - 1);
}

}  // namespace

Ground::Ground(Land land, const Parameters& parameters, uint64_t seed)
    : land_(std::move(land)),
      materials_(seed),
      gradient_east_(land_.heights),
      gradient_south_(land_.heights),
      has_sea_(parameters.landscape() == Parameters::LANDSCAPE_COAST),
      thickest_lava_(static_cast<float>(parameters.cliff_height())),
      seed_(Random(seed).Fork(kDetail).Seed()),
      beds_(Stratigraphy::Interbedded(kBedThickness, kBedContrast, {}, Random(seed_))) {
  const Heightfield& heights = land_.heights;
  // The largest step between nodes. Bicubic interpolation overshoots by less than half of it.
  float step = 0;
  for (int row = 0; row < heights.rows; ++row) {
    for (int column = 0; column < heights.columns; ++column) {
      const Vec3 slope = heights.Slope(heights.Position(column, row), heights.spacing);
      gradient_east_.At(column, row) = slope.x;
      gradient_south_.At(column, row) = slope.z;
      step = std::max(step, Length(slope) * heights.spacing);
    }
  }
  const auto [low, high] = std::ranges::minmax(heights.values);
  lowest_ = low;
  box_ = {heights.Position(0, 0) + kUp * (low - step - kMaxDetail),
          heights.Position(heights.columns - 1, heights.rows - 1) +
              kUp * (std::max(high, 0.0F) + step + 2 * kMaxDetail + thickest_lava_)};
}

// Returns parallel furrows one unit apart, from -1 to 1. Each point of a grid gives them a random
// phase, and the results are blended.
float Ground::Gullies(Vec3 p, Vec3 across, uint32_t octave) const {
  const Vec3 place = p / 1.5F;
  const Int3 first = Floor(place);
  const Vec3 within = place - ToVec3(first);
  const float east = SmoothStep(0, 1, within.x), south = SmoothStep(0, 1, within.z);
  float sum = 0;
  for (int i = 0; i < 4; ++i) {
    const Int3 corner = {i % 2, 0, i / 2};
    const float phase = Random(seed_ + octave + (static_cast<uint64_t>(first.x + corner.x) << 44) +
                               (static_cast<uint64_t>(first.z + corner.z) << 20))
                            .Uniform() +
                        1.5F * Dot(within - ToVec3(corner), across);
    const float from_crest = 2 * std::abs(phase - static_cast<float>(Floor(phase)) - 0.5F);
    sum += (i % 2 == 0 ? 1 - east : east) * (i / 2 == 0 ? 1 - south : south) *
           (1 - 2 * Lerp(from_crest, SmoothStep(0, 1, from_crest), 0.6F));
  }
  return sum;
}

float Ground::BaseHeight(Vec3 p, float footprint) const {
  p.y = 0;
  float height = Bicubic(land_.heights, p);
  const Vec3 gradient = {gradient_east_.Sample(p), 0, gradient_south_.Sample(p)};
  const float slope = std::min(Length(gradient), 1.0F), bare = SmoothStep(0.2F, 0.6F, slope);
  const Vec3 across = Vec3{-gradient.z, 0, gradient.x} / (Length(gradient) + 0.02F);
  float width = kWidestGully;
  for (uint32_t octave = 0; octave < 6 && OctaveWeight(width, footprint) > 0;
       ++octave, width /= 2.3F) {
    float wave =
        (0.15F * slope + 0.85F * bare * (octave < 2 ? 0.4F : 1)) * Noise(p / width, seed_ + octave);
    if (octave < 3)
      wave += (octave == 0 ? 0.7F : 0.4F) * slope * Gullies(p / width, across, octave);
    height += OctaveWeight(width, footprint) * kGullyDepth * width * wave;
  }
  // Harder beds stand out as ledges.
  return height + bare * OctaveWeight(2 * kBedThickness, footprint) * kLedgeShare *
                      beds_.TerraceOffset(kUp * height);
}

float Ground::DistanceIntoLava(Vec3 p) const {
  constexpr float kBayWidth = 26, kBayDepth = 6;
  const float smooth = land_.lava.Sample(p);
  if (std::abs(smooth) > 10 * kBayDepth) return smooth;
  return smooth + kBayDepth * FractalNoise(p * Vec3{1, 0, 1} / kBayWidth, 2, seed_ + 10);
}

// By the sea, waves have stripped the lava's upper part in places, down to a causeway.
float Ground::LavaThickness(Vec3 p) const {
  const float noise = Noise(p * Vec3{1, 0, 1} / 380, seed_ + 12);
  return thickest_lava_ * (has_sea_ ? Lerp(0.14F, 1.0F, SmoothStep(-0.2F, 0.1F, noise))
                                    : Lerp(0.6F, 1.0F, SmoothStep(-0.4F, 0.3F, noise)));
}

// Returns the height, from -2 to 2 m, of the pressure ridges where the lava under a flow's crust
// has lifted and buckled it.
float Ground::PressureRidges(Vec3 p, float footprint) const {
  p.y = 0;
  float height = 0, width = 70;
  for (uint32_t octave = 0; octave < 5 && OctaveWeight(width, footprint) > 0;
       ++octave, width /= 2.7F) {
    const float crest = 0.3F - std::abs(Noise(p / width, seed_ + 40 + octave));
    height += OctaveWeight(width, footprint) * std::min(0.14F * width, 1.6F) * crest;
  }
  return std::clamp(height, -2.0F, 2.0F) * SmoothStep(kStepTo, 5 * kStepTo, DistanceIntoLava(p));
}

float Ground::Height(Vec3 p, float footprint) const {
  const float step = SmoothStep(kStepFrom - footprint, kStepTo + footprint, DistanceIntoLava(p));
  float height = BaseHeight(p, footprint);
  if (step > 0) height += step * (LavaThickness(p) + (has_sea_ ? 0 : PressureRidges(p, footprint)));
  return has_sea_ ? std::max(height, 0.0F) : height;
}

Ground::GroundSample Ground::SampleSurface(Vec3 p, float slope, float footprint) const {
  const Heightfield& grid = land_.heights;
  const Vec3 plan = p * Vec3{1, 0, 1};
  // Domain warping roughens the borders between nodes, at every visible scale.
  Vec3 at = plan;
  float mottle = 0, width = 1.3F * grid.spacing;
  for (uint32_t octave = 0; octave < 5 && OctaveWeight(width, footprint) > 0;
       ++octave, width /= 3) {
    const Vec3 warp = {Noise(plan / width, seed_ + 20 + octave), 0,
                       Noise(plan / width, seed_ + 30 + octave)};
    at += warp * (0.6F * OctaveWeight(width, footprint) * std::sqrt(width * grid.spacing));
    mottle += OctaveWeight(width, footprint) * warp.x * 0.1F;
  }
  const Int3 node = Clamp(grid.Node(at), {}, {grid.columns - 2, 0, grid.rows - 2});
  const Vec3 fraction = (at - grid.Position(node.x, node.z)) / grid.spacing;
  const Vec3* north = &land_.colors[static_cast<size_t>(node.z) * grid.columns + node.x];
  const Vec3* south = north + grid.columns;
  const size_t nearest = land_.NodeAt(at);
  GroundSample here = {Lerp(Lerp(north[0], north[1], Saturate(fraction.x)),
                            Lerp(south[0], south[1], Saturate(fraction.x)), Saturate(fraction.z)),
                       land_.bindings[nearest], land_.units[nearest] == kCrackedMud};
  if (land_.units[nearest] == kBedded) {
    here.color = here.color * beds_.ColorAt(p + kUp * (9 * mottle), 2 * footprint) * kMeanBedTint;
    if (slope < 0.9F) here.binding = materials_.scree;
  }
  const float inland = DistanceIntoLava(p) + 25 * mottle;
  const float lava = SmoothStep(-9 - footprint, -3, inland) *
                     (has_sea_ ? SmoothStep(kStepTo + 1.5F + footprint, kStepTo, inland) : 1);
  // Blown dust settles in the hollows of a flow.
  const float dust =
      has_sea_ || lava == 0
          ? 0
          : 0.05F + 0.4F * SmoothStep(0.3F, -1.1F, PressureRidges(p, footprint) + 4 * mottle) *
                        Saturate(inland / 8);
  here.color = Lerp(here.color, Lerp(kBasalt, kDust, dust), lava) * (1 + mottle);
  if (lava > 0.5F) here = {here.color, inland < kStepFrom ? materials_.scree : Alluvium::kRock};
  // Waves keep turf off the shore.
  if (const float washed = has_sea_ ? SmoothStep(2.6F, 1.4F, p.y + 5 * mottle) : 0; washed > 0) {
    here.color = Lerp(here.color, kBasalt * (1 + mottle), washed);
    if (washed > 0.5F) here.binding = materials_.scree;
  }
  if (has_sea_ && p.y <= 0) here.depth = std::max(-BaseHeight(p, footprint), 1e-3F);
  return here;
}

}  // namespace lithogen::world
