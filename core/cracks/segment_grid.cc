#include "core/cracks/segment_grid.h"

#include <atomic>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/cracks/segment_grid.cc"
#include <hwy/foreach_target.h>  // Includes this file once more for each instruction set.

#include "core/base/simd.h"

HWY_BEFORE_NAMESPACE();
namespace lithogen::HWY_NAMESPACE {

using cracks::SegmentGrid;

size_t SearchGrid(const SegmentGrid& grid, Vec3 p, float radius, uint32_t* found, size_t room) {
  const Int3 last = grid.size() - Int3{1, 1, 1},
             laps = grid.period() > 0 ? Int3{last.x + 1, 0, last.z + 1} : Int3{};
  const Int3 low = Clamp(grid.CellAt(p - Splat(radius)), Int3{} - laps, last + laps),
             high = Clamp(grid.CellAt(p + Splat(radius)), Int3{} - laps, last + laps);
  const auto lap = [](int i, int end) {
    return static_cast<int>(i > end) - static_cast<int>(i < 0);
  };
  const Floats limit = Broadcast(Square(radius));
  size_t count = 0;
  for (int y = low.y; y <= high.y; ++y) {
    for (int z = low.z; z <= high.z; ++z) {
      for (int x = low.x; x <= high.x; ++x) {
        const Int3 turns = {lap(x, last.x), 0, lap(z, last.z)};
        const Vec3 q = p - ToVec3(turns) * grid.period();
        for (uint32_t i = grid.FirstChunk({x - turns.x * laps.x, y, z - turns.z * laps.z});
             i != SegmentGrid::kNoChunk; i = grid.chunk(i).next) {
          const SegmentGrid::Chunk& chunk = grid.chunk(i);
          for (int k = 0; k < SegmentGrid::kChunkSize; k += kLanes) {
            const Floats east = Load(&chunk.middles[0][k]) - q.x,
                         up = Load(&chunk.middles[1][k]) - q.y,
                         south = Load(&chunk.middles[2][k]) - q.z;
            const auto near =
                hn::RebindMask(BitsTag(), east * east + up * up + south * south <= limit);
            hn::StoreU(hn::Compress(hn::LoadU(BitsTag(), &chunk.segments[k]), near), BitsTag(),
                       found + std::min(count, room - SegmentGrid::kChunkSize));
            count += hn::CountTrue(BitsTag(), near);
          }
        }
      }
    }
  }
  return count;
}

}  // namespace lithogen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lithogen {

cracks::SegmentGrid::SegmentGrid(const Box& box, float cell, float period)
    : origin_(box.low), period_(period) {
  constexpr double kMaxCells = 2e7;
  constexpr float kCellGrowth = 1.2F;  // The factor by which cells widen until they are few enough.
  const Vec3 size = box.Size();
  while (static_cast<double>(size.x / cell + 1) * (size.y / cell + 1) * (size.z / cell + 1) >
         kMaxCells)
    cell *= kCellGrowth;
  // A square that wraps must span a whole number of cells.
  if (period > 0) cell = size.x / std::ceil(size.x / cell);
  scale_ = 1 / cell;
  size_ = Floor(size * scale_ + Vec3{1, 1, 1} - Vec3{0.5F, 0, 0.5F} * (period > 0 ? 1 : 0));
  heads_.assign(static_cast<size_t>(size_.x) * size_.y * size_.z, kNoChunk);
}

void cracks::SegmentGrid::Clear() {
  std::ranges::fill(heads_, kNoChunk);
  used_ = 0;
}

void cracks::SegmentGrid::Reserve(size_t count) {
  if (used_ + count <= capacity_) return;
  capacity_ = 2 * (used_ + count);
  auto larger =
      std::make_unique_for_overwrite<Chunk[]>(capacity_);  // NOLINT(modernize-avoid-c-arrays)
  std::copy_n(chunks_.get(), used_, larger.get());
  chunks_ = std::move(larger);
}

void cracks::SegmentGrid::Insert(Vec3 middle, uint32_t segment) {
  uint32_t& head = heads_[Index(Clamp(CellAt(middle), {}, size_ - Int3{1, 1, 1}))];
  if (head == kNoChunk || chunks_[head].count == kChunkSize) {
    const uint32_t added = std::atomic_ref(used_).fetch_add(1, std::memory_order_relaxed);
    chunks_[added] = {{}, {}, 0, std::exchange(head, added)};
    chunks_[added].middles[0].fill(kInfinity);
  }
  Chunk& chunk = chunks_[head];
  for (int axis = 0; axis < 3; ++axis) chunk.middles[axis][chunk.count] = middle[axis];
  chunk.segments[chunk.count++] = segment;
}

HWY_EXPORT(SearchGrid);

size_t cracks::SegmentGrid::Search(Vec3 p, float radius, uint32_t* found, size_t room) const {
  return HWY_DYNAMIC_DISPATCH(SearchGrid)(*this, p, radius, found, room);
}

}  // namespace lithogen
#endif  // HWY_ONCE
