#include "core/world/crag.h"

#include "core/base/noise.h"

namespace lithogen::world {
namespace {

constexpr Vec3 kPaleBed = {0.34F, 0.29F, 0.23F}, kDarkBed = {0.19F, 0.15F, 0.115F};
constexpr float kGridStep = 0.25F, kBlockWidth = 4;  // In metres.

}  // namespace

Crag::Crag(const Cave& cave, const Ground& ground, const GroundModel& cover, MaterialSet& surface,
           const Context& context)
    : cave_(cave),
      strata_(*ground.rock().strata),
      seed_(Random(ground.seed()).Fork(Floor(cave.origin().x)).Fork(Floor(cave.origin().z)).Seed()),
      soil_(cover.Shade({.position = cave.origin(), .slope = {}, .spacing = kBlockWidth})
                .MeanColor()),
      slope_(Cave::Bounds().Grown(2), kGridStep),
      limestone_(
          {soil_, kBlockWidth, {}, ground.seed()},
          [this](Vec3 p, float) {
            return Lerp(kDarkBed, kPaleBed, Saturate(strata_.At(cave_.ToWorld(p)).hardness - 1));
          },
          surface) {
  slope_.Fill(context, [&](Vec3 p) { return ground.Height(cave.ToWorld(p)) - cave.origin().y; });
}

float Crag::Distance(Vec3 p) const {
  // All are in metres, but for the slopes.
  constexpr float kHillDepth = 0.4F, kHillCosine = 0.8F;
  // The face stands so far behind the mouth, leans back, and curves back toward the sides.
  constexpr float kFaceSetback = 3.4F, kFaceLean = 0.14F, kSideSetback = 8, kButtress = 4,
                  kButtressWidth = 5;
  constexpr float kSideDrop = 5, kTopRelief = 1.6F;
  constexpr float kRoughness = 0.22F, kRoughnessWidth = 2.2F, kGrooveDepth = 0.22F,
                  kGrooveWidth = 0.25F;
  constexpr float kSinkFrom = 0.97F, kSinkRate = 16;  // Of the way to the edge of its box.
  constexpr float kApronHeight = 0.3F, kApronRadius = 5, kApronSlope = 0.3F, kRubble = 0.15F,
                  kRubbleWidth = 1.3F;
  const Box box = Cave::CragBox();
  const float over = kHillCosine * OverGround(p), hill = over + kHillDepth;
  const float away = Length((p - box.Center()) / box.Size() * Vec3{2, 0, 2});
  if (away > 1 || hill < -3) return hill;
  const Block block = BlockAt(p);
  const float aside = Square(block.middle.z / box.high.z);
  const float face =
      -Cave::kLength / 2 + kFaceSetback + kSideSetback * aside + kFaceLean * p.y + block.retreat +
      kButtress * std::sqrt(aside) * Noise(block.middle.z / kButtressWidth, seed_ + 7);
  const float top = Cave::kHeight + 1 - kSideDrop * aside +
                    kTopRelief * Noise(block.middle / kButtressWidth, seed_);
  const float rock = std::max(face - p.x, p.y - top) +
                     kRoughness * FractalNoise(p / kRoughnessWidth, 2, seed_ + 1) +
                     kGrooveDepth * Square(Saturate(1 - block.to_joint / kGrooveWidth));
  // It sinks into the hill before its box ends.
  const float sunk = hill - kSinkRate * Saturate(kSinkFrom - away) * (1 + block.retreat / 3);
  // What has fallen from it lies before the mouth.
  const float from_mouth = Length({p.x + Cave::kLength / 2 - kApronRadius, 0, p.z});
  const float apron = over - kApronHeight + kRubble * Noise(p / kRubbleWidth, seed_ + 2) +
                      kApronSlope * std::max(from_mouth - kApronRadius, 0.0F);
  return std::min({std::max(rock, sunk), apron, hill});
}

MaterialBlend Crag::Shade(const SurfacePoint& point) const {
  constexpr float kOutcropFrom = 0.4F, kOutcropTo = 0.9F;  // In metres from the ground.
  constexpr float kSteepFrom = 0.6F, kSteepTo = 0.4F;      // Of the normal's rise.
  constexpr float kStreakStretch = 0.12F, kStreakFrom = 0.1F, kStreakTo = 0.6F;
  const Vec3 p = point.position;
  const float outcrop = std::max(SmoothStep(kOutcropFrom, kOutcropTo, std::abs(OverGround(p))),
                                 SmoothStep(kSteepFrom, kSteepTo, point.normal.y));
  // Rain leaves dark streaks.
  const float streak =
      SmoothStep(kStreakFrom, kStreakTo, FractalNoise(p * Vec3{1, kStreakStretch, 1}, 3, seed_));
  return limestone_
      .Shade({.position = p,
              .normal = point.normal,
              .hardness = 2,
              .exposure = 1,
              .outcrop = outcrop,
              .rib = 0,
              .grain = 0,
              .mud = 0})
      .Tinted(Splat(1 - outcrop * streak / 2));
}

Crag::Block Crag::BlockAt(Vec3 p) const {
  // In metres.
  constexpr float kBed = 1.2F, kBedSwell = 1.5F, kMinSpacing = 2.2F, kMaxSpacing = 6,
                  kBedRetreat = 0.55F;
  constexpr float kUnevenness = 0.8F, kBlockiness = 0.6F;
  const float height = p.y / kBed + kUnevenness * Noise(p.y / kBedSwell, seed_ + 4);
  Random bed = Random(seed_).Fork(Floor(height));
  // Each bed has joints of its own, which end at its partings.
  const float spacing = bed.Uniform(kMinSpacing, kMaxSpacing), retreat = kBedRetreat * bed.Signed();
  const Vec3 origin = bed.InBox({{}, {spacing, 0, spacing}});
  JointSets::Cell cell =
      JointSets({.spacing = spacing, .azimuth = 90, .variation = 1, .origin = origin}, bed)
          .CellAt(p);
  const auto under = static_cast<float>(Floor(height));
  return {Lerp(p, cell.middle + kUp * ((under + 0.5F) * kBed), kBlockiness),
          retreat + cell.random.Signed() / 2,
          Smaller(cell.JointDistance(), kBed * Smaller(height - under, under + 1 - height))};
}

}  // namespace lithogen::world
