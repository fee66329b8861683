#include "core/fan/channels.h"

#include "core/base/noise.h"

namespace lithogen::fan {
namespace {

// One scale of braids. Lengths are in metres.
struct Braids {
  float spacing;     // Between two threads.
  float half_width;  // Of a thread, in values of the noise.
  float depth;       // Of its bed under the bars.
  float on_old;      // The share of that which an old surface keeps.
  float levee;       // The height of its levees.
};
constexpr std::array<Braids, 4> kBraids = {{{170, 0.04F, 1.5F, 1, 0},
                                            {56, 0.07F, 0.75F, 0.6F, 0.75F},
                                            {19, 0.11F, 0.42F, 0.35F, 0.25F},
                                            {6.5F, 0.13F, 0.17F, 0.2F, 0}}};
constexpr float kBarLength = 4;  // In widths.
constexpr float kBankSlope = 0.55F;
// Grains of these sizes, in millimetres, build the least relief and the most.
constexpr float kFineGrain = 5, kCoarseGrain = 70;
constexpr float kFineRelief = 0.25F;

}  // namespace

Channels::Channels(const TerrainState& land, const Heightfield& heights, const Config& config)
    : land_(land),
      heights_(heights),
      smooth_(heights),
      min_cover_(config.min_cover),
      fresh_grain_size_(config.fresh_grain_size),
      seed_(config.Stream(Config::kChannels).Seed()) {
  constexpr int kBlurPasses = 14;
  smooth_.Blur(kBlurPasses);
  for (size_t i = 0; i < headings_.size(); ++i)
    headings_[i] = Compass(180 * static_cast<float>(i) / static_cast<float>(headings_.size()));
}

// The two nearest of a few fixed headings are blended, so the noise turns with the slope and is
// still continuous.
float Channels::Course(Vec3 p, float turn, float width, uint32_t seed) const {
  constexpr float kRaggedness = 0.16F, kRaggedScale = 4.3F;
  constexpr float kBlendStart = 0.2F, kBlendEnd = 0.8F;  // Of the way from one heading to the next.
  constexpr float kLatticeOffset = 0.37F;  // Gradient noise is zero at its grid points.
  const float share = SmoothStep(kBlendStart, kBlendEnd, turn - static_cast<float>(Floor(turn)));
  float sum = 0;
  for (const int side : {0, 1}) {
    const float weight = side == 0 ? 1 - share : share;
    if (weight == 0) continue;
    const size_t index = (Floor(turn) + side) % headings_.size();
    const Vec3 q = Vec3{Cross(headings_[index], p).y, kLatticeOffset * width,
                        Dot(headings_[index], p) / kBarLength} /
                   width;
    sum += weight *
           (Noise(q, seed + index) + kRaggedness * Noise(q * Vec3{1, 1, 2} * kRaggedScale, ~seed));
  }
  return sum / std::sqrt(Square(share) + Square(1 - share));
}

float Channels::TurnAt(Vec3 p) const {
  const Vec3 slope = smooth_.Slope(p, 3 * smooth_.spacing);
  return (std::atan2(slope.x, -slope.z) / kPi + 1) * static_cast<float>(headings_.size());
}

float Channels::TerraceOffset(Vec3 p, float spacing) const {
  constexpr float kRiser = 1.7F;      // The height of a scarp, in metres.
  constexpr float kSteepest = 0.25F;  // The least share of a terrace's width that its scarp takes.
  constexpr float kBayWidth = 14, kBayDepth = 0.22F;               // In metres, and in risers.
  constexpr float kTerracingStart = 0.15F, kTerracingEnd = 0.45F;  // Of the relief, in risers.
  const float cell = heights_.spacing,
              relief = (heights_.SampleCubic(p) - smooth_.SampleCubic(p)) / kRiser;
  const float level =
      relief + 0.5F + kBayDepth * FractalNoise(p * Vec3{1, 0, 1} / kBayWidth, 3, seed_);
  const float within = level - static_cast<float>(Floor(level)),
              scarp = Larger(kSteepest, spacing / cell);
  // The treads lie at whole risers from the smooth surface.
  const float stepped = static_cast<float>(Floor(level)) + SmoothStep(1 - scarp, 1, within);
  return kRiser * (stepped - relief) * SmoothStep(kTerracingStart, kTerracingEnd, std::abs(relief));
}

Channels::Sample Channels::At(Vec3 p, float spacing) const {
  constexpr float kMinBankWidth = 1.5F;  // In units of `spacing`.
  constexpr float kLeveeSetback = 0.8F;  // Of its crest from the bank, in half widths of the levee.
  constexpr float kLeveeNoiseStart = -0.15F, kLeveeNoiseEnd = 0.2F;  // Lower noise leaves a gap.
  // What the bed of the widest thread, and of each finer one, adds to `Sample::thread`.
  constexpr float kTrunkBedWeight = 0.7F, kThreadBedWeight = 0.85F;
  const float loose = SmoothStep(0, 4 * min_cover_, land_.sediment.Sample(p)) *
                      SmoothStep(min_cover_, 0, land_.mud.Sample(p));
  if (loose == 0) return {};
  const float turn = TurnAt(p);
  const float coarse =
                  SmoothStep(kFineGrain, kCoarseGrain, land_.grain.Sample(p) * fresh_grain_size_),
              age = Saturate(land_.age.Sample(p));
  Sample sample;
  for (size_t i = 0; i < kBraids.size(); ++i) {
    const Braids& braids = kBraids[i];
    const float shown = SmoothStep(braids.spacing / 5, braids.spacing / 12, spacing) *
                        Lerp(1.0F, braids.on_old, age);
    if (shown == 0) break;
    // The gradient of the noise is about one over its width, so this is in metres from the bank.
    const float inland =
        (std::abs(Course(p, turn, braids.spacing, seed_ + 32 * i)) - braids.half_width) *
        braids.spacing;
    const float bank = Larger(braids.depth / kBankSlope, kMinBankWidth * spacing);
    const float thread = shown * SmoothStep(bank / 2, -bank / 2, inland);
    const float ridge = Larger(3 * braids.levee, spacing);
    const float levee =
        braids.levee == 0
            ? 0
            : shown * coarse * SmoothStep(ridge, 0, std::abs(inland - kLeveeSetback * ridge)) *
                  SmoothStep(kLeveeNoiseStart, kLeveeNoiseEnd,
                             Noise(p * Vec3{1, 0, 1} / (2 * braids.spacing), seed_ + i));
    // A bar is domed, and a wider thread has swept part of the finer ones from its bed.
    const float dome = shown * 0.5F * Saturate(4 * inland / braids.spacing);
    sample.offset +=
        (1 - 0.5F * sample.thread) * (braids.depth * (dome - thread) + braids.levee * levee);
    sample.levee = Larger(sample.levee, levee * (1 - sample.thread));
    sample.thread =
        Lerp(sample.thread, 1.0F, thread * (i == 0 ? kTrunkBedWeight : kThreadBedWeight));
  }
  return {loose * (Lerp(kFineRelief, 1.0F, coarse) * sample.offset + TerraceOffset(p, spacing)),
          loose * sample.thread, loose * sample.levee};
}

}  // namespace lithogen::fan
