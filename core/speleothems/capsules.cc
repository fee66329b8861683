#include "core/speleothems/capsules.h"

#include "core/speleothems/fusion.h"
#include "core/speleothems/resolution.h"

namespace lithogen::speleothems {
namespace {

constexpr int kSide = SparseSdf::kSide;
constexpr float kFillet = 0.9F;  // In grains.

// Lowers `nearest`, in voxels, to the distance of the capsule.
void Measure(const Capsule& capsule, float margin, const SparseSdf& field, Int3 corner,
             SparseSdf::Values& nearest, SparseSdf::Labels& labels) {
  const float voxel = field.voxel_size();
  const Box box = capsule.box.Grown(margin);
  const Int3 low = Clamp(field.VoxelAt(box.low) - corner, {}, {7, 7, 7}),
             high = Clamp(field.VoxelAt(box.high) - corner, {}, {7, 7, 7});
  const Vec3 along = (capsule.ends[1] - capsule.ends[0]) / voxel, origin = field.Position(corner);
  const Vec3 per_length = along / (LengthSquared(along) + 1e-6F),
             start = (origin - capsule.ends[0]) / voxel;
  const float radius = capsule.radii[0] / voxel, taper = capsule.radii[1] / voxel - radius;
  const float behind = capsule.back.Distance(origin) / voxel;
  const Vec3 back = capsule.back.normal;
  const uint32_t own = capsule.label;
  for (int z = low.z; z <= high.z; ++z) {
    for (int y = low.y; y <= high.y; ++y) {
      const int first = SparseSdf::IndexInBlock({0, y, z});
      const Vec3 v = ToVec3({0, y, z}), p = start + v;
      const float share = Dot(p, per_length), clip = behind + Dot(back, v);
      float* __restrict row = &nearest[first];
      uint32_t* __restrict label = &labels[first];
#pragma GCC unroll 1  // So that it becomes SIMD instructions.
      for (int x = 0; x < kSide; ++x) {
        const auto east = static_cast<float>(x);
        const float t = Smaller(Larger(share + per_length.x * east, 0), 1);
        const float away = std::sqrt(Square(p.x + east - along.x * t) + Square(p.y - along.y * t) +
                                     Square(p.z - along.z * t));
        const float distance = Larger(away - radius - taper * t, clip + back.x * east);
        label[x] = distance < row[x] ? own : label[x];
        row[x] = Smaller(row[x], distance);
      }
    }
  }
}

}  // namespace

CapsuleLayer::CapsuleLayer(const std::vector<Capsule>& capsules, float grain,
                           const SparseSdf& field)
    : field_(field),
      grain_(grain),
      margin_(2 * std::max(grain, field.voxel_size())),
      touched_(field.block_count()) {
  for (const Capsule& capsule : capsules) {
    field.ForEachBlockIn(capsule.box.Grown(margin_), [&](size_t block) {
      if (field.IsWanted(block)) by_block_.emplace_back(block, &capsule);
    });
  }
  std::ranges::stable_sort(by_block_, {}, [](const auto& entry) { return entry.first; });
  for (const auto& [block, capsule] : by_block_) touched_[block] = true;
}

void CapsuleLayer::Write(Int3 corner, SparseSdf::Values& values, SparseSdf::Labels& labels) const {
  const size_t block = field_.BlockIndex(corner);
  const float band = BlendingBand(grain_, field_.voxel_size()),
              width = kFillet * grain_ / field_.voxel_size();
  SparseSdf::Values nearest;
  SparseSdf::Labels films = {};
  nearest.fill(band);
  auto entry =
      std::ranges::partition_point(by_block_, [&](const auto& e) { return e.first < block; });
  for (; entry != by_block_.end() && entry->first == block; ++entry)
    Measure(*entry->second, margin_, field_, corner, nearest, films);
  for (int i = 0; i < SparseSdf::kBlockVoxels; ++i) {
    const float own = labels[i] == kBackOfRock ? band : nearest[i];
    // Both distances are cut off at the band, where they must not blend.
    const float fillet = width * Saturate(band - Larger(values[i], own));
    labels[i] = own < Smaller(values[i] + fillet, band) ? films[i] : labels[i];
    values[i] = SmoothMin(values[i], own, fillet + 1e-6F);
  }
}

}  // namespace lithogen::speleothems
