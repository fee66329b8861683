#include "core/hoodoos/prism_sdf.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/hoodoos/prism_sdf.cc"
#include <hwy/foreach_target.h>  // Includes this file once more for each instruction set.

#include "core/base/simd.h"

HWY_BEFORE_NAMESPACE();
namespace lithogen::HWY_NAMESPACE {

using hoodoos::Block;
using hoodoos::Outline;
using hoodoos::Walls;

constexpr float kSlotRounding = 0.04F;  // In joint spacings.
constexpr float kSlotWear = 0.4F;       // A slot's walls wear this share of what the faces do.
// The top is this many times flatter than a ball, and has this many times the faces' flutes.
constexpr float kTopFlatness = 1.5F, kTopFluting = 1.5F;
constexpr float kBevelCosine = 0.7F;  // Between a bevel and either of its sides.

// How far the face has receded at these heights, in metres.
HWY_INLINE Floats DepthOfWall(const Walls& walls, Walls::Meridian line, Floats height) {
  if (walls.levels() == 0) return Broadcast(0);
  const Floats place = (height - walls.lowest()) * (1 / walls.step());
  const Floats level = Truncate(ClampLanes(place, 0, static_cast<float>(walls.levels() - 2)));
  const Ints first =
      hn::ConvertTo(IntTag(), level * Walls::kStride + static_cast<float>(line.angle));
  // A gathered word starts with the bytes of two neighbouring angles.
  const auto ring = [&](const uint8_t* depths) HWY_ATTR {
    const Bits word = hn::GatherOffset(BitsTag(), reinterpret_cast<const uint32_t*>(depths), first);
    return Mix(ByteOf<0>(word), ByteOf<1>(word), Broadcast(line.share));
  };
  return Mix(ring(walls.depths()), ring(walls.depths() + Walls::kStride),
             ClampLanes(place - level, 0, 1)) *
         (walls.depth_scale() / 255);
}

HWY_INLINE void AddToColumn(const hoodoos::Solid& solid, const hoodoos::PrismScale& scale,
                            Int3 foot, const hoodoos::PlanSample& site, float* rock) {
  const Outline& outline = solid.outline;
  const float spacing = scale.spacing, radius = scale.corner_radius;
  const Vec3 offset = ToVec3(foot) - solid.core;
  const float level = static_cast<float>(foot.y) + Dot(scale.dip, offset),
              place = level + static_cast<float>(scale.pad);
  const int first = std::clamp(lithogen::Floor(place), 0,
                               static_cast<int>(outline.slot.size()) - SparseSdf::kSide - 1);
  const Floats share = Broadcast(Saturate(place - static_cast<float>(first)));
  std::array<float, Block::kSides> out;
  for (int i = 0; i < Block::kSides; ++i) out[i] = Dot(solid.normals[i], offset);
  const Outline::ByHeight& bevel =
      outline.bevel[(out[0] > out[1] ? 0 : 1) + (out[2] > out[3] ? 0 : 2)];
  const Walls::Meridian line = Walls::MeridianAt(offset);
  const float above = static_cast<float>(foot.y) - Smaller(solid.top, site.terrain);
  for (int y = 0; y < SparseSdf::kSide; y += kLanes) {
    const auto read = [&](const Outline::ByHeight& values) HWY_ATTR {
      return Mix(Load(&values[first + y]), Load(&values[first + y + 1]), share);
    };
    const auto beyond = [&](int i) HWY_ATTR {
      const float along = Smaller(Larger(out[i < 2 ? 2 : 0], -spacing / 2), spacing / 2);
      return out[i] + radius - read(outline.reach[i]) + along * read(outline.skew[i]);
    };
    const Floats worn =
        DepthOfWall(*solid.walls, line, scale.lowest + (level + IotaFrom(y)) * scale.voxel) *
        (1 / scale.voxel);
    const Floats flute =
        read(outline.stoutness) * (site.groove * read(outline.grooving) + worn -
                                   hoodoos::kMeanRelief * spacing * scale.ruggedness);
    const Floats u = hn::Max(beyond(0), beyond(1)) + flute,
                 v = hn::Max(beyond(2), beyond(3)) + flute,
                 w = (above + IotaFrom(y)) * kTopFlatness + radius + kTopFluting * flute;
    const Floats outside =
        hn::Sqrt(MaxZero(u) * MaxZero(u) + MaxZero(v) * MaxZero(v) + MaxZero(w) * MaxZero(w));
    const Floats distance =
        hn::Max(outside + hn::Min(hn::Max(hn::Max(u, v), w), Broadcast(0)) - radius,
                kBevelCosine * (u + v - 2 * radius + read(bevel)));
    const Floats slot = read(outline.slot) - site.to_joint + kSlotWear * worn;
    const Floats slotted = 0 - SmoothMinLanes(0 - distance, 0 - slot, kSlotRounding * spacing);
    Store(SmoothMinLanes(Load(rock + y), slotted, hoodoos::kFillet * spacing), rock + y);
  }
}

void AddToBlock(const hoodoos::Solid& solid, const hoodoos::PrismScale& scale, Int3 corner,
                const hoodoos::PlanSample* sites, hoodoos::VoxelColumn* rock) {
  constexpr int kSide = SparseSdf::kSide;
  for (int i = 0; i < kSide * kSide; ++i)
    AddToColumn(solid, scale, corner + Int3{i % kSide, 0, i / kSide}, sites[i], rock[i].data());
}

}  // namespace lithogen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lithogen {

HWY_EXPORT(AddToBlock);

void hoodoos::AddPrism(const Solid& solid, const PrismScale& scale, Int3 corner,
                       const PlanSample* sites, VoxelColumn* rock) {
  HWY_DYNAMIC_DISPATCH(AddToBlock)(solid, scale, corner, sites, rock);
}

}  // namespace lithogen
#endif  // HWY_ONCE
