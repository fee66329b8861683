#include "core/geometry/convex_union.h"

#include <absl/container/inlined_vector.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/geometry/convex_union.cc"
#include <hwy/foreach_target.h>  // Includes this file once more for each instruction set.

#include "core/base/simd.h"

HWY_BEFORE_NAMESPACE();
namespace lithogen::HWY_NAMESPACE {

// `planes` give distances in voxels from a voxel's index within the block.
void WriteSolid(const Plane* planes, size_t count, uint32_t label, float* values,
                uint32_t* labels) {
  for (int i = 0; i < SparseSdf::kBlockVoxels; i += kLanes) {
    const Int3 voxel = SparseSdf::VoxelInBlock(i);
    const Vec3 first = ToVec3(voxel);
    Floats distance = Broadcast(-SparseSdf::kBand);
    for (size_t p = 0; p < count; ++p) {
      const Vec3 n = planes[p].normal;
      distance = hn::Max(
          distance, n.x * IotaFrom(voxel.x) + (n.y * first.y + n.z * first.z - planes[p].offset));
    }
    const Mask nearer = distance < Load(values + i);
    Store(Select(nearer, distance, Load(values + i)), values + i);
    StoreWhere(nearer, label, labels + i);
  }
}

}  // namespace lithogen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lithogen {

HWY_EXPORT(WriteSolid);

uint32_t ConvexUnion::Add(std::span<const Facet> facets, const Box& box) {
  facets_.insert(facets_.end(), facets.begin(), facets.end());
  starts_.push_back(facets_.size());
  boxes_.push_back(box);
  return boxes_.size();
}

void ConvexUnion::Index(const SparseSdf& field, const Context& context, float band) {
  band_ = band;
  by_block_.assign(field.block_count(), {});
  for (uint32_t i = 0; i < boxes_.size(); ++i) {
    if (starts_[i] == starts_[i + 1]) continue;
    context.StopIfCancelled();
    field.ForEachBlockIn(boxes_[i].Grown(band * field.voxel_size()),
                         [&](size_t block) { by_block_[block].push_back(i + 1); });
  }
}

void ConvexUnion::Write(const SparseSdf& field, Int3 corner, SparseSdf::Values& values,
                        SparseSdf::Labels& labels) const {
  constexpr float kHalfSpan = (SparseSdf::kSide - 1) / 2.0F;
  const Vec3 origin = field.Position(corner);
  absl::InlinedVector<Plane, 32> planes;
  for (const uint32_t label : by_block_[field.BlockIndex(corner)]) {
    planes.clear();
    bool near = true;
    for (const Facet& facet : Facets(label)) {
      const Plane local = {facet.plane.normal, -facet.FieldDistance(origin) / field.voxel_size()};
      const float middle = local.Distance(Splat(kHalfSpan));
      const float spread = Dot(Abs(local.normal), Splat(kHalfSpan));
      near = near && middle - spread < band_;
      if (middle + spread > -SparseSdf::kBand) planes.push_back(local);
    }
    if (!near) continue;
    HWY_DYNAMIC_DISPATCH(WriteSolid)
    (planes.data(), planes.size(), label, values.data(), labels.data());
  }
}

std::optional<Plane> ConvexUnion::FacetBetween(const SparseSdf& field, Int3 rock, Int3 air) const {
  const Vec3 from = field.Position(rock), way = field.Position(air) - from;
  const uint32_t inner = field.Label(rock), outer = field.Label(air);
  if (inner == 0) return std::nullopt;
  // Where, from 0 to 1, the way enters and leaves a solid.
  struct Passage {
    float enters = -kInfinity, leaves = kInfinity;
    const Facet* exit = nullptr;
  };
  const auto pass = [&](uint32_t label) {
    Passage passage;
    for (const Facet& facet : Facets(label)) {
      const float start = facet.FieldDistance(from), rise = Dot(facet.plane.normal, way);
      if (start > 0) {
        passage.enters = std::max(passage.enters, rise < 0 ? -start / rise : kInfinity);
      } else if (start + rise >= 0 && -start < passage.leaves * rise) {
        passage.leaves = -start / rise;
        passage.exit = &facet;
      }
    }
    return passage;
  };
  Passage passage = pass(inner);
  if (outer != inner && outer != 0) {
    const Passage next = pass(outer);
    if (next.exit != nullptr && next.enters <= passage.leaves && next.leaves > passage.leaves) {
      passage = next;
    }
  }
  return passage.exit != nullptr ? std::optional(passage.exit->plane) : std::nullopt;
}

}  // namespace lithogen
#endif  // HWY_ONCE
