#pragma once

#include <array>
#include <memory>
#include <vector>

#include "core/base/vec.h"

namespace lithogen::cracks {

// A uniform grid of the midpoints of segments. A cell is a chain of chunks, each a structure of
// arrays, so a search tests eight midpoints at once. Threads may insert at the same time, into
// cells that no other thread uses, after Reserve.
class SegmentGrid {
 public:
  static constexpr int kChunkSize = 8;
  static constexpr uint32_t kNoChunk = UINT32_MAX;

  struct Chunk {
    std::array<std::array<float, kChunkSize>, 3> middles;  // An unused entry is infinite.
    std::array<uint32_t, kChunkSize> segments;
    uint32_t count, next;
  };

  // With a `period`, the box is a square of that side that wraps.
  SegmentGrid(const Box& box, float cell, float period);

  void Clear();
  // Makes room for so many more midpoints.
  void Reserve(size_t count);
  void Insert(Vec3 middle, uint32_t segment);
  // Writes the segments whose midpoints lie within `radius` of `p` to `found`, in a fixed order,
  // and returns their number. If that is over `room` less kChunkSize, not all were written.
  size_t Search(Vec3 p, float radius, uint32_t* found, size_t room) const;

  // Calls `visit(segment)` for each in the cells from `begin` to `end`. It may renumber them.
  template <typename Visit>
  void ForEachIn(size_t begin, size_t end, const Visit& visit) {
    for (size_t cell = begin; cell < end; ++cell) {
      for (uint32_t i = heads_[cell]; i != kNoChunk; i = chunks_[i].next) {
        for (uint32_t k = 0; k < chunks_[i].count; ++k) visit(chunks_[i].segments[k]);
      }
    }
  }

  size_t cell_count() const { return heads_.size(); }
  Int3 size() const { return size_; }
  float period() const { return period_; }
  // It may lie beyond the grid.
  Int3 CellAt(Vec3 p) const { return Floor((p - origin_) * scale_); }
  uint32_t FirstChunk(Int3 cell) const { return heads_[Index(cell)]; }
  const Chunk& chunk(uint32_t index) const { return chunks_[index]; }

 private:
  size_t Index(Int3 cell) const {
    return (static_cast<size_t>(cell.y) * size_.z + cell.z) * size_.x + cell.x;
  }

  Vec3 origin_;
  float period_, scale_ = 1;
  Int3 size_;
  std::vector<uint32_t> heads_;
  // It is not initialised, so the room that is never used costs no memory.
  std::unique_ptr<Chunk[]> chunks_;  // NOLINT(modernize-avoid-c-arrays)
  size_t capacity_ = 0;
  uint32_t used_ = 0;
};

}  // namespace lithogen::cracks
