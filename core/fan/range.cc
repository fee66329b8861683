#include "core/fan/range.h"

#include <bit>

#include "core/base/noise.h"
#include "core/fan/fault.h"
#include "core/ground/valleys.h"

namespace lithogen::fan {
namespace {

// Streams. Lengths are in thicknesses of the range, and slopes are beside the steepest hillside.
constexpr float kGullySpacing = 0.05F;  // Gives a canyon four or five orders of branches.
constexpr float kConcavity = 0.27F;     // Low, as in ranges that debris flows carve.
constexpr float kBendLength = 0.1F,
                kBendDepth = 0.025F;  // The rock's grain bends straight reaches.

constexpr int kRounds = 3;  // They take the streams over nine tenths of the way to their balance.

// A canyon is older than the range, and has kept a gorge through its front. The other streams start
// higher, so the canyon gathers most of the block.
constexpr float kStray = 0.17F;  // Of a mouth from its even place, in their spacings.
constexpr float kGorgeLength = 0.45F, kGorgeSlope = 0.12F;
constexpr float kWinding = 0.4F;  // How far it strays aside, over the way gone.
constexpr float kFloorShare =
    1.0F / 120;                     // Half its width, of the map: a cell of the first carving.
constexpr float kHanging = 0.065F;  // How much higher the other streams start.
constexpr float kBlockSlope = 0.2F, kBasinSlope = 0.25F, kWallSlope = 1.5F;  // Of the first ground.
// Later the front sags by this many times `kHanging`, over this way from a gorge and from the
// fault, which lets those streams down to the plain.
constexpr float kSag = 1.45F, kSagWidth = 0.6F, kSagDepth = 0.35F;
// Streams also leave by the block's two ends, which lie this many widths from the middle.
constexpr float kEnd = 0.53F;

// In reliefs.
constexpr float kFreshThrow = 0.15F;  // The last of the throw, which is about a fan's height.
constexpr float kCragginess = 0.008F, kPlainRoughness = 0.0015F;
// Of the fault's worn face. It is gentler than the hillsides, so it cuts each spur to a facet.
constexpr float kFacetSlope = 0.78F;
constexpr float kGrooving = 0.5F;  // The share of their depth that gullies keep on it.

// The cells along the map that the ground layer carves. The floods carve what is finer.
int Cells(const Setting& setting) {
  constexpr int kLeast = 256, kMost = 2048;
  return static_cast<int>(
      std::bit_ceil(static_cast<unsigned>(std::clamp(setting.resolution * 3 / 4, kLeast, kMost))));
}

// The block behind the fault. Its heights are as if the steepest slope were 1.
class Block {
 public:
  Block(const Setting& setting, const Fault& fault, const Context& context)
      : fault_(fault),
        size_(fault.thickness()),
        floor_(kFloorShare * std::max(setting.width, setting.depth)),
        end_(kEnd * setting.width),
        seed_(setting.Stream(Setting::kRange).Fork(3).Seed()) {
    Random random = setting.Stream(Setting::kRange).Fork(1);
    const auto width = static_cast<float>(setting.width), depth = static_cast<float>(setting.depth);
    const float pitch = width / static_cast<float>(setting.parameters.canyons());
    for (uint32_t i = 0; i < setting.parameters.canyons(); ++i) {
      const float x = pitch * (static_cast<float>(i) + 0.5F + kStray * random.Signed()) - width / 2;
      mouths_.push_back({x, 0, fault.Trace(x)});
    }
    Box box = Box::Standing(2 * (end_ + kFloorShare * width), 1, depth);
    box.high.z = fault.southmost() + floor_;
    rise_ = CarveValleys({.box = box,
                          .spacing = std::max(width, depth) / static_cast<float>(Cells(setting)),
                          .gully_spacing = kGullySpacing * size_,
                          .is_base_level = [&](Vec3 p) { return IsBaseLevel(p); },
                          .first_height = [&](Vec3 p) { return FirstHeight(p); },
                          .concavity = kConcavity,
                          .later_rounds = kRounds},
                         random.Fork(0), context)
                .rise;
  }

  float Height(Vec3 p) const {
    const float behind = p.z < fault_.southmost() ? fault_.Behind(p) / size_ : 0;
    if (behind <= 0) return 0;
    const Vec3 q = p / (kBendLength * size_);
    const Vec3 bend =
        Vec3{FractalNoise(q, 3, seed_ + 1), 0, FractalNoise(q + Splat(0.5F), 3, seed_ + 2)} *
        (std::min(behind / 2, kBendDepth) * size_);
    const float sag = kSag * kHanging * SmoothStep(0, kSagWidth * size_, OffCourse(p)) *
                      std::exp(-behind / kSagDepth);
    return (rise_.Sample(p + bend) - sag * size_) * fault_.Throw(p.x);
  }

 private:
  // How far east or west `p` is of the nearest gorge.
  float OffCourse(Vec3 p) const {
    constexpr float kBends = 4;  // In the thickness of the range.
    float least = kInfinity;
    for (uint32_t i = 0; i < mouths_.size(); ++i) {
      const float way = std::clamp((mouths_[i].z - p.z) / size_, 0.0F, kGorgeLength);
      const float aside = kWinding * way * size_ * Noise(kBends * way, seed_ + 3 + i);
      least = std::min(least, std::abs(p.x - mouths_[i].x - aside));
    }
    return least;
  }

  bool IsBaseLevel(Vec3 p) const {
    const float behind = fault_.Behind(p);
    return behind <= 0 || std::abs(p.x) > end_ ||
           (behind < kGorgeLength * size_ && OffCourse(p) < floor_);
  }

  float FirstHeight(Vec3 p) const {
    const float behind = std::max(fault_.Behind(p), 0.0F), gorge = kGorgeLength * size_;
    if (std::abs(p.x) > end_) return kHanging * size_ + kGorgeSlope / 2 * behind;
    const float off =
        Length({std::max(OffCourse(p) - floor_, 0.0F), 0, std::max(behind - gorge, 0.0F)});
    return std::min(kHanging * size_ + kBlockSlope * behind,
                    kGorgeSlope * std::min(behind, gorge) +
                        off * Lerp(kWallSlope, kBasinSlope, Saturate(behind / gorge)));
  }

  const Fault& fault_;
  const float size_, floor_, end_;
  const uint32_t seed_;
  std::vector<Vec3> mouths_;
  Heightfield rise_;
};

// The plain falls away from the range, and sags to a closed hollow toward its far side.
Heightfield ShapePlain(const Setting& setting, const Fault& fault, const Context& context) {
  constexpr int kSamples = 513;
  // In breadths of the plain: the hollow's rim, where it starts, and the plain's swells.
  constexpr float kRim = 0.2F, kHollow = 0.85F, kSwell = 0.3F;
  const auto south = static_cast<float>(setting.depth / 2),
             east = static_cast<float>(setting.width / 2);
  const float breadth = 2 * south - fault.thickness();
  const float grade = std::tan(static_cast<float>(setting.parameters.plain_slope()) * kPi / 180);
  const auto hollow = static_cast<float>(setting.parameters.playa_depth());
  const uint32_t seed = setting.Stream(Setting::kRange).Fork(2).Seed();
  Heightfield plain = setting.Lattice(kSamples);
  plain.Fill(context, [&](Vec3 p) {
    const float inland = std::min(south - p.z, breadth);
    const float rough = FractalNoise(p / (kSwell * breadth), 5, seed);
    const float rim = std::min(inland, east - std::abs(p.x)) / (kRim * breadth);
    const float sag =
        SmoothStep(0, 1, rim * (1 + rough)) * SmoothStep(kHollow * breadth, 0, inland);
    return grade * inland + setting.relief * (kPlainRoughness * rough - hollow * sag);
  });
  return plain;
}

}  // namespace

Heightfield FirstTerrain(const Setting& setting, const Context& context) {
  if (setting.terrain != nullptr) {
    Heightfield own = ToHeightfield(*setting.terrain);
    for (float& height : own.values) height -= setting.lowest;
    return own;
  }
  const Fault fault(setting);
  const Block block(setting, fault, context);
  Heightfield carved = setting.Lattice(Cells(setting) + 1);
  carved.Fill(context, [&](Vec3 p) { return block.Height(p); });
  const float steepest =
      (1 - kFreshThrow) * setting.relief / std::max(std::ranges::max(carved.values), 1e-6F);
  const float gully = kGullySpacing * fault.thickness();
  const uint32_t seed = setting.Stream(Setting::kRange).Fork(4).Seed();
  const Heightfield smooth = Smoothed(carved, gully / 2, context);
  Heightfield terrain = ShapePlain(setting, fault, context).Resampled(carved, context);
  context.ParallelFor(terrain.rows, 4, [&](int row) {
    for (int column = 0; column < terrain.columns; ++column) {
      const Vec3 p = terrain.Position(column, row);
      const float behind = p.z < fault.southmost() ? fault.Behind(p) : 0;
      if (behind <= 0) continue;
      const float crags = kCragginess * setting.relief * Saturate(behind / gully) *
                          FractalNoise(p / (gully / 2), 3, seed);
      const float top = steepest * carved.At(column, row) + kFreshThrow * setting.relief;
      // The gullies of the block go on down the face.
      const float groove =
          std::min(carved.At(column, row) - smooth.Sample(p), 0.0F) * Saturate(behind / gully);
      const float face = steepest * std::max(kFacetSlope * behind + kGrooving * groove, 0.0F);
      terrain.At(column, row) += std::min(std::max(top, 0.0F) + crags, face + crags / 3);
    }
  });
  return terrain;
}

}  // namespace lithogen::fan
