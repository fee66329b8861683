#pragma once

#include <array>
#include <functional>
#include <memory>
#include <vector>

#include "core/base/context.h"
#include "core/geometry/bit_grid.h"

namespace lithogen {

// A narrow-band signed distance field (SDF), negative in rock, and stored only in the 8x8x8 blocks
// near the surface. Values are in voxels, and clamped to kBand. The rock is clipped to `bounds()`.
class SparseSdf {
 public:
  static constexpr int kSide = 8;
  static constexpr int kBlockVoxels = kSide * kSide * kSide;
  static constexpr float kBand = 3;

  // x runs fastest, then y.
  using Values = std::array<float, kBlockVoxels>;
  // The id of the nearest part of the rock, for each voxel. The phenomenon defines the ids.
  using Labels = std::array<uint32_t, kBlockVoxels>;

  enum class Content : uint8_t { kAir, kRock, kMixed, kUnchanged };
  // Classifies the block that starts at voxel `corner`. For kMixed it must set every value, and
  // may set labels, which start as zero. It is called from many threads.
  using Filler = std::function<Content(Int3 corner, Values& values, Labels& labels)>;

  SparseSdf() = default;
  // All air. Any two SDFs of one voxel size have their voxels in the same places.
  SparseSdf(const Box& bounds, float voxel_size);

  // Makes Fill skip the blocks whose entry is 0. They stay air.
  void RestrictTo(std::vector<uint8_t> wanted) { wanted_ = std::move(wanted); }
  bool IsWanted(size_t block) const { return wanted_.empty() || wanted_[block] != 0; }

  // A filler may read its own block, to add to an earlier Fill. It must not then answer kAir.
  void Fill(Context& context, const Filler& filler);
  // Makes the voxels of `inside` the rock, and sets every voxel far from its surface to kBand
  // or -kBand. This also clears the seams that a union of solids leaves inside.
  void Reshape(BitGrid inside, const Context& context);

  SparseSdf Clone() const;

  float voxel_size() const { return voxel_size_; }
  const Box& bounds() const { return bounds_; }
  // The same, rounded to whole voxels. The values end here, and the mesher corrects for it.
  const Box& voxel_bounds() const { return voxel_bounds_; }
  // In voxels, with a margin of air all round; a multiple of kSide.
  Int3 size() const { return inside_.size(); }
  // Voxel `v` has its centre at (v + offset() + 0.5) * voxel_size(). A multiple of kSide.
  Int3 offset() const { return offset_; }
  const BitGrid& inside() const { return inside_; }

  Vec3 Position(Int3 v) const { return (ToVec3(v + offset_) + Splat(0.5F)) * voxel_size_; }
  // Of all the voxels, with the margin.
  Box Extent() const {
    return {ToVec3(offset_) * voxel_size_, ToVec3(offset_ + size()) * voxel_size_};
  }
  Int3 VoxelAt(Vec3 p) const { return Floor(p / voxel_size_) - offset_; }
  bool IsRock(Vec3 p) const {
    const Int3 v = VoxelAt(p);
    return inside_.Contains(v) && inside_.Get(v);
  }

  size_t block_count() const { return blocks_.size(); }
  size_t BlockIndex(Int3 v) const {
    return (static_cast<size_t>(v.z >> 3) * (size().y >> 3) + (v.y >> 3)) * (size().x >> 3) +
           (v.x >> 3);
  }
  Int3 BlockCorner(size_t block) const;
  // Calls `visit(block)` for each block that `box` touches.
  template <typename Visit>
  void ForEachBlockIn(const Box& box, const Visit& visit) const {
    if (!box.Touches(Extent())) return;
    const Int3 last = size() - Int3{1, 1, 1};
    const Int3 low = Clamp(VoxelAt(box.low), {}, last), high = Clamp(VoxelAt(box.high), {}, last);
    for (int z = low.z & -kSide; z <= high.z; z += kSide) {
      for (int y = low.y & -kSide; y <= high.y; y += kSide) {
        for (int x = low.x & -kSide; x <= high.x; x += kSide) visit(BlockIndex({x, y, z}));
      }
    }
  }
  // Null where the block is all air or all rock.
  const Values* BlockValues(size_t block) const { return blocks_[block].values.get(); }
  void ReadBlock(Int3 corner, Values& values, Labels& labels) const;
  static int IndexInBlock(Int3 v) { return (v.x & 7) | (v.y & 7) << 3 | (v.z & 7) << 6; }
  static Int3 VoxelInBlock(int index) { return {index & 7, index >> 3 & 7, index >> 6}; }

  float Value(Int3 v) const {
    const Values* values = BlockValues(BlockIndex(v));
    if (values != nullptr) return (*values)[IndexInBlock(v)];
    return inside_.Get(v) ? -kBand : kBand;
  }
  uint32_t Label(Int3 v) const {
    const Labels* labels = blocks_[BlockIndex(v)].labels.get();
    return labels != nullptr ? (*labels)[IndexInBlock(v)] : 0;
  }

  // The trilinear value at `p`.
  float Interpolate(Vec3 p) const;
  // The label of the voxel around `p` that lies deepest in the rock.
  uint32_t DeepestLabel(Vec3 p) const;

 private:
  struct Block {
    std::unique_ptr<Values> values;
    std::unique_ptr<Labels> labels;
  };

  // The first of the eight voxels around `p`.
  Int3 CellAt(Vec3 p) const {
    return Clamp(VoxelAt(p - Splat(voxel_size_ / 2)), {}, size() - Int3{2, 2, 2});
  }
  void FillBlock(size_t block, const Filler& filler);
  void ReshapeBlock(size_t block, const BitGrid& near_surface);

  float voxel_size_ = 1;
  Box bounds_, voxel_bounds_;
  Int3 offset_;
  BitGrid inside_;
  std::vector<Block> blocks_;
  std::vector<uint8_t> wanted_;
};

// An SDF that is computed when it is first needed. It lives as long as the function.
using LazySdf = std::function<const SparseSdf&(const Context&)>;

}  // namespace lithogen
