#include "core/fan/range.h"

#include <bit>

#include "core/base/noise.h"
#include "core/fan/fault.h"
#include "core/ground/valleys.h"

namespace lithogen::fan {
namespace {

// Unless stated, lengths are in thicknesses of the range, and slopes are relative to the steepest
// hillside.
constexpr float kGullySpacing = 0.05F;  // This gives a canyon four or five orders of branches.
constexpr float kConcavity = 0.27F;     // This is low, as in ranges that debris flows carve.
// Domain warping bends straight streams, as the structure of the rock would.
constexpr float kBendLength = 0.1F, kBendDepth = 0.025F;

// These take the streams over nine tenths of the way to their steady state.
constexpr int kIterations = 3;

// Each canyon is antecedent: it is older than the range, and has kept a gorge through the front.
// The other streams start higher, so the canyon drains most of the block.
//
// The random offset of a canyon's mouth, as a fraction of the spacing between mouths.
constexpr float kMouthJitter = 0.17F;
constexpr float kGorgeLength = 0.45F, kGorgeSlope = 0.12F;
// A gorge's sideways offset, relative to the distance from its mouth.
constexpr float kWinding = 0.4F;
// Half the width of a gorge's floor, as a fraction of the map. It is about one cell of the coarsest
// carving grid.
constexpr float kFloorHalfWidth = 1.0F / 120;
// The other streams start this much higher, as hanging valleys.
constexpr float kHangingHeight = 0.065F;
// The slopes of the surface on which the carving starts.
constexpr float kBlockSlope = 0.2F, kBasinSlope = 0.25F, kWallSlope = 1.5F;
// After the carving, the front is lowered so that the hanging valleys reach the plain. It sags by
// `kSag` times `kHangingHeight`. The sag builds up over `kSagWidth` from a gorge, and decays over
// `kSagDepth` behind the fault.
constexpr float kSag = 1.45F, kSagWidth = 0.6F, kSagDepth = 0.35F;
// Streams also leave by the block's two ends, which lie this many map widths from the middle.
constexpr float kBlockHalfLength = 0.53F;

// The next three are fractions of the relief.
constexpr float kRecentThrow = 0.15F;  // The most recent throw, about as much as a fan's height.
constexpr float kCragginess = 0.008F, kPlainRoughness = 0.0015F;

// The slope of the eroded fault scarp. It is gentler than the hillsides, so it cuts each spur to a
// triangular facet.
constexpr float kFacetSlope = 0.78F;
constexpr float kScarpGullyDepth = 0.5F;  // Gullies keep this fraction of their depth on the scarp.

// The uplifted block behind the fault. Its heights are scaled so that the steepest slope is 1.
class FaultBlock {
 public:
  FaultBlock(const Config& config, const Fault& fault, const Context& context)
      : fault_(fault),
        thickness_(fault.thickness()),
        floor_half_width_(kFloorHalfWidth * std::max(config.width, config.depth)),
        half_length_(kBlockHalfLength * config.width),
        seed_(config.Stream(Config::kRange).Fork(3).Seed()) {
    Random random = config.Stream(Config::kRange).Fork(1);
    const auto width = static_cast<float>(config.width), depth = static_cast<float>(config.depth);
    const float pitch = width / static_cast<float>(config.parameters.canyons());
    for (uint32_t i = 0; i < config.parameters.canyons(); ++i) {
      const float x =
          pitch * (static_cast<float>(i) + 0.5F + kMouthJitter * random.Signed()) - width / 2;
      mouths_.push_back({x, 0, fault.Trace(x)});
    }
    Box box = Box::Standing(2 * (half_length_ + kFloorHalfWidth * width), 1, depth);
    box.high.z = fault.southmost() + floor_half_width_;
    rise_ =
        CarveValleys({.box = box,
                      .spacing = std::max(width, depth) / static_cast<float>(CarvingCells(config)),
                      .gully_spacing = kGullySpacing * thickness_,
                      .is_base_level = [&](Vec3 p) { return IsBaseLevel(p); },
                      .first_height = [&](Vec3 p) { return InitialHeight(p); },
                      .concavity = kConcavity,
                      .later_rounds = kIterations},
                     random.Fork(0), context)
            .rise;
  }

  float Height(Vec3 p) const {
    const float behind = p.z < fault_.southmost() ? fault_.DistanceBehind(p) / thickness_ : 0;
    if (behind <= 0) return 0;
    const Vec3 q = p / (kBendLength * thickness_);
    const Vec3 bend =
        Vec3{FractalNoise(q, 3, seed_ + 1), 0, FractalNoise(q + Splat(0.5F), 3, seed_ + 2)} *
        (std::min(behind / 2, kBendDepth) * thickness_);
    const float sag = kSag * kHangingHeight *
                      SmoothStep(0, kSagWidth * thickness_, DistanceToGorge(p)) *
                      std::exp(-behind / kSagDepth);
    return (rise_.Sample(p + bend) - sag * thickness_) * fault_.Throw(p.x);
  }

 private:
  // Returns how far east or west of the nearest gorge `p` lies.
  float DistanceToGorge(Vec3 p) const {
    constexpr float kBends = 4;  // The number of bends in one thickness of the range.
    float nearest = kInfinity;
    for (uint32_t i = 0; i < mouths_.size(); ++i) {
      const float along = std::clamp((mouths_[i].z - p.z) / thickness_, 0.0F, kGorgeLength);
      const float offset = kWinding * along * thickness_ * Noise(kBends * along, seed_ + 3 + i);
      nearest = std::min(nearest, std::abs(p.x - mouths_[i].x - offset));
    }
    return nearest;
  }

  bool IsBaseLevel(Vec3 p) const {
    const float behind = fault_.DistanceBehind(p);
    return behind <= 0 || std::abs(p.x) > half_length_ ||
           (behind < kGorgeLength * thickness_ && DistanceToGorge(p) < floor_half_width_);
  }

  float InitialHeight(Vec3 p) const {
    const float behind = std::max(fault_.DistanceBehind(p), 0.0F),
                gorge = kGorgeLength * thickness_;
    if (std::abs(p.x) > half_length_) return kHangingHeight * thickness_ + kGorgeSlope / 2 * behind;
    const float off = Length({std::max(DistanceToGorge(p) - floor_half_width_, 0.0F), 0,
                              std::max(behind - gorge, 0.0F)});
    return std::min(kHangingHeight * thickness_ + kBlockSlope * behind,
                    kGorgeSlope * std::min(behind, gorge) +
                        off * Lerp(kWallSlope, kBasinSlope, Saturate(behind / gorge)));
  }

  const Fault& fault_;
  const float thickness_, floor_half_width_, half_length_;
  const uint32_t seed_;
  std::vector<Vec3> mouths_;
  Heightfield rise_;
};

// Returns the plain, which slopes away from the range and has a closed basin near its far side.
Heightfield ShapePlain(const Config& config, const Fault& fault, const Context& context) {
  constexpr int kSamples = 513;
  // The width of the basin's rim, the distance from the south edge at which the basin starts, and
  // the length of the plain's swells, all as fractions of the plain's breadth.
  constexpr float kBasinRim = 0.2F, kBasinStart = 0.85F, kSwellLength = 0.3F;
  const auto south = static_cast<float>(config.depth / 2),
             east = static_cast<float>(config.width / 2);
  const float breadth = 2 * south - fault.thickness();
  const float grade = std::tan(static_cast<float>(config.parameters.plain_slope()) * kPi / 180);
  const auto basin_depth = static_cast<float>(config.parameters.playa_depth());
  const uint32_t seed = config.Stream(Config::kRange).Fork(2).Seed();
  Heightfield plain = config.MakeGrid(kSamples);
  plain.Fill(context, [&](Vec3 p) {
    const float inland = std::min(south - p.z, breadth);
    const float rough = FractalNoise(p / (kSwellLength * breadth), 5, seed);
    const float rim = std::min(inland, east - std::abs(p.x)) / (kBasinRim * breadth);
    const float sag =
        SmoothStep(0, 1, rim * (1 + rough)) * SmoothStep(kBasinStart * breadth, 0, inland);
    return grade * inland + config.relief * (kPlainRoughness * rough - basin_depth * sag);
  });
  return plain;
}

}  // namespace

int CarvingCells(const Config& config) {
  constexpr int kMin = 256, kMax = 2048;
  return static_cast<int>(
      std::bit_ceil(static_cast<unsigned>(std::clamp(config.resolution * 3 / 4, kMin, kMax))));
}

Heightfield InitialTerrain(const Config& config, const Context& context) {
  if (config.terrain != nullptr) {
    Heightfield user_terrain = ToHeightfield(*config.terrain);
    for (float& height : user_terrain.values) height -= config.lowest;
    return user_terrain;
  }
  const Fault fault(config);
  const FaultBlock block(config, fault, context);
  Heightfield carved = config.MakeGrid(CarvingCells(config) + 1);
  carved.Fill(context, [&](Vec3 p) { return block.Height(p); });
  const float steepest =
      (1 - kRecentThrow) * config.relief / std::max(std::ranges::max(carved.values), 1e-6F);
  const float gully = kGullySpacing * fault.thickness();
  const uint32_t seed = config.Stream(Config::kRange).Fork(4).Seed();
  const Heightfield smooth = Smoothed(carved, gully / 2, context);
  Heightfield terrain = ShapePlain(config, fault, context).Resampled(carved, context);
  context.ParallelFor(terrain.rows, 4, [&](int row) {
    for (int column = 0; column < terrain.columns; ++column) {
      const Vec3 p = terrain.Position(column, row);
      const float behind = p.z < fault.southmost() ? fault.DistanceBehind(p) : 0;
      if (behind <= 0) continue;
      const float crags = kCragginess * config.relief * Saturate(behind / gully) *
                          FractalNoise(p / (gully / 2), 3, seed);
      const float top = steepest * carved.At(column, row) + kRecentThrow * config.relief;
      // The gullies of the block continue down the scarp.
      const float groove =
          std::min(carved.At(column, row) - smooth.Sample(p), 0.0F) * Saturate(behind / gully);
      const float face =
          steepest * std::max(kFacetSlope * behind + kScarpGullyDepth * groove, 0.0F);
      terrain.At(column, row) += std::min(std::max(top, 0.0F) + crags, face + crags / 3);
    }
  });
  return terrain;
}

}  // namespace lithogen::fan
