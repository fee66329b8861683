#include "core/world/ground.h"

#include "core/base/noise.h"
#include "core/material/alluvium.h"

namespace lithogen::world {
namespace {

// In metres within the lava. Its columns stand in front of this step, and hide it.
constexpr float kStepFrom = 0.5F, kStepTo = 4;
constexpr float kWidestGully = 32,
                kGullyDepth = 0.055F;  // The depth is for a slope of 1, in widths.
constexpr float kMostDetail = 6;       // In metres, up or down.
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
  // Measured from one node, the sum keeps the precision that a tile of millimetres needs.
  const float level = at(0, 0);
  float sum = 0;
  for (int i = 0; i < 16; ++i)
    sum += across[i % 4] * down[i / 4] * (at(i % 4 - 1, i / 4 - 1) - level);
  return level + sum;
}

// The share of a wave of this length that shows.
float Shown(float length, float footprint) {
  return Saturate(length / (2 * footprint + 1e-6F) - 1);
}

}  // namespace

Ground::Ground(Land land, const Parameters& parameters, uint64_t seed)
    : land_(std::move(land)),
      materials_(seed),
      rise_east_(land_.heights),
      rise_south_(land_.heights),
      has_sea_(parameters.landscape() == Parameters::LANDSCAPE_COAST),
      thickest_lava_(static_cast<float>(parameters.cliff_height())),
      seed_(Random(seed).Fork(kDetail).Seed()) {
  const Heightfield& heights = land_.heights;
  float step = 0;  // The cubic overshoots by less than half the largest.
  for (int row = 0; row < heights.rows; ++row) {
    for (int column = 0; column < heights.columns; ++column) {
      const Vec3 slope = heights.Slope(heights.Position(column, row), heights.spacing);
      rise_east_.At(column, row) = slope.x;
      rise_south_.At(column, row) = slope.z;
      step = std::max(step, Length(slope) * heights.spacing);
    }
  }
  const auto [low, high] = std::ranges::minmax(heights.values);
  lowest_ = low;
  box_ = {heights.Position(0, 0) + kUp * (low - step - kMostDetail),
          heights.Position(heights.columns - 1, heights.rows - 1) +
              kUp * (std::max(high, 0.0F) + step + 2 * kMostDetail + thickest_lava_)};
}

// Furrows one unit apart, whose phase is set anew around each point of a lattice. From -1 to 1.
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

float Ground::Foot(Vec3 p, float footprint) const {
  p.y = 0;
  float height = Bicubic(land_.heights, p);
  const Vec3 rise = {rise_east_.Sample(p), 0, rise_south_.Sample(p)};
  const float slope = std::min(Length(rise), 1.0F), bare = SmoothStep(0.2F, 0.6F, slope);
  const Vec3 across = Vec3{-rise.z, 0, rise.x} / (Length(rise) + 0.02F);
  float width = kWidestGully;
  for (uint32_t octave = 0; octave < 6 && Shown(width, footprint) > 0; ++octave, width /= 2.3F) {
    float wave =
        (0.15F * slope + 0.85F * bare * (octave < 2 ? 0.4F : 1)) * Noise(p / width, seed_ + octave);
    if (octave < 3)
      wave += (octave == 0 ? 0.7F : 0.4F) * slope * Gullies(p / width, across, octave);
    height += Shown(width, footprint) * kGullyDepth * width * wave;
  }
  // Harder beds stand out as ledges.
  constexpr float kBed = 2.6F;
  return height + bare * Shown(2 * kBed, footprint) * 0.3F * kBed * Noise(height / kBed, seed_ + 9);
}

float Ground::Inland(Vec3 p) const {
  constexpr float kBayWidth = 26, kBayDepth = 6;
  const float smooth = land_.lava.Sample(p);
  if (std::abs(smooth) > 10 * kBayDepth) return smooth;
  return smooth + kBayDepth * FractalNoise(p * Vec3{1, 0, 1} / kBayWidth, 2, seed_ + 10);
}

// By the sea, waves have stripped its upper part in places, down to a causeway.
float Ground::LavaThickness(Vec3 p) const {
  const float luck = Noise(p * Vec3{1, 0, 1} / 380, seed_ + 12);
  return thickest_lava_ * (has_sea_ ? Lerp(0.14F, 1.0F, SmoothStep(-0.2F, 0.1F, luck))
                                    : Lerp(0.6F, 1.0F, SmoothStep(-0.4F, 0.3F, luck)));
}

// The crust of a flow, which the lava under it has lifted and buckled. From -2 to 2 m.
float Ground::Ridges(Vec3 p, float footprint) const {
  p.y = 0;
  float height = 0, width = 70;
  for (uint32_t octave = 0; octave < 5 && Shown(width, footprint) > 0; ++octave, width /= 2.7F) {
    const float crest = 0.3F - std::abs(Noise(p / width, seed_ + 40 + octave));
    height += Shown(width, footprint) * std::min(0.14F * width, 1.6F) * crest;
  }
  return std::clamp(height, -2.0F, 2.0F) * SmoothStep(kStepTo, 5 * kStepTo, Inland(p));
}

float Ground::Height(Vec3 p, float footprint) const {
  const float step = SmoothStep(kStepFrom - footprint, kStepTo + footprint, Inland(p));
  float height = Foot(p, footprint);
  if (step > 0) height += step * (LavaThickness(p) + (has_sea_ ? 0 : Ridges(p, footprint)));
  return has_sea_ ? std::max(height, 0.0F) : height;
}

Ground::Spot Ground::SpotAt(Vec3 p, float slope, float footprint) const {
  const Heightfield& lattice = land_.heights;
  const Vec3 plan = p * Vec3{1, 0, 1};
  // Borders wander between the nodes, at every scale that shows.
  Vec3 at = plan;
  float mottle = 0, width = 1.3F * lattice.spacing;
  for (uint32_t octave = 0; octave < 5 && Shown(width, footprint) > 0; ++octave, width /= 3) {
    const Vec3 push = {Noise(plan / width, seed_ + 20 + octave), 0,
                       Noise(plan / width, seed_ + 30 + octave)};
    at += push * (0.6F * Shown(width, footprint) * std::sqrt(width * lattice.spacing));
    mottle += Shown(width, footprint) * push.x * 0.1F;
  }
  const Int3 node = Clamp(lattice.Node(at), {}, {lattice.columns - 2, 0, lattice.rows - 2});
  const Vec3 share = (at - lattice.Position(node.x, node.z)) / lattice.spacing;
  const Vec3* north = &land_.colors[static_cast<size_t>(node.z) * lattice.columns + node.x];
  const Vec3* south = north + lattice.columns;
  const size_t nearest = land_.NodeAt(at);
  Spot spot = {Lerp(Lerp(north[0], north[1], Saturate(share.x)),
                    Lerp(south[0], south[1], Saturate(share.x)), Saturate(share.z)),
               land_.coats[nearest], land_.units[nearest] == kCrackedMud};
  if (land_.units[nearest] == kBedded) {
    const float bed = SmoothStep(0.15F, 0.5F, Noise(p.y / 9, seed_ + 13) + mottle);
    spot.color = spot.color * Lerp(Splat(1), Vec3{1.08F, 1.3F, 1.55F}, bed * Shown(20, footprint));
    if (slope < 0.9F) spot.coat = materials_.scree;
  }
  const float inland = Inland(p) + 25 * mottle;
  const float lava = SmoothStep(-9 - footprint, -3, inland) *
                     (has_sea_ ? SmoothStep(kStepTo + 1.5F + footprint, kStepTo, inland) : 1);
  // Blown dust settles in the hollows of a flow.
  const float dust = has_sea_ || lava == 0
                         ? 0
                         : 0.05F + 0.4F *
                                       SmoothStep(0.3F, -1.1F, Ridges(p, footprint) + 4 * mottle) *
                                       Saturate(inland / 8);
  spot.color = Lerp(spot.color, Lerp(kBasalt, kDust, dust), lava) * (1 + mottle);
  if (lava > 0.5F) spot = {spot.color, inland < kStepFrom ? materials_.scree : Alluvium::kRock};
  // Waves keep turf off the shore.
  if (const float washed = has_sea_ ? SmoothStep(2.6F, 1.4F, p.y + 5 * mottle) : 0; washed > 0) {
    spot.color = Lerp(spot.color, kBasalt * (1 + mottle), washed);
    if (washed > 0.5F) spot.coat = materials_.scree;
  }
  if (has_sea_ && p.y <= 0) spot.depth = std::max(-Foot(p, footprint), 1e-3F);
  return spot;
}

}  // namespace lithogen::world
