#include "core/geometry/connected_components.h"

#include <numeric>
#include <span>

#include "core/geometry/disjoint_sets.h"

namespace lithogen {
namespace {

// The voxels [begin, end) of a row.
struct Run {
  int begin = 0, end = 0;
};

// All the runs of rock, or of air, row after row.
class Runs {
 public:
  Runs(const BitGrid& inside, bool rock, const Context& context) : size_(inside.size()) {
    for (int z = 0; z < size_.z; ++z) {
      context.StopIfCancelled();
      for (int y = 0; y < size_.y; ++y) {
        starts_.push_back(runs_.size());
        AddRow({inside.Row(y, z), static_cast<size_t>(inside.row_words())}, rock);
      }
    }
    starts_.push_back(runs_.size());
  }

  size_t count() const { return runs_.size(); }
  uint32_t Begin(int y, int z) const { return starts_[static_cast<size_t>(z) * size_.y + y]; }
  uint32_t End(int y, int z) const { return Begin(y + 1, z); }
  Run operator[](uint32_t i) const { return runs_[i]; }

  // Joins the runs of two rows that overlap, or would if they were `slack` longer.
  void JoinRows(int y, int z, int other_y, int other_z, int slack, DisjointSets& sets) const {
    if (other_y < 0 || other_y >= size_.y || other_z < 0) return;
    uint32_t a = Begin(y, z), b = Begin(other_y, other_z);
    while (a < End(y, z) && b < End(other_y, other_z)) {
      if (runs_[a].begin < runs_[b].end + slack && runs_[b].begin < runs_[a].end + slack) {
        sets.Join(a, b);
      }
      ++(runs_[a].end < runs_[b].end ? a : b);
    }
  }

 private:
  // Relies on the margin: a row starts and ends in air.
  void AddRow(std::span<const uint64_t> words, bool rock) {
    bool open = !rock;
    int begin = 0;
    uint64_t carry = 0;
    for (size_t w = 0; w < words.size(); ++w) {
      for (uint64_t edges = words[w] ^ (words[w] << 1 | carry); edges != 0; edges &= edges - 1) {
        const int x = static_cast<int>(64 * w) + std::countr_zero(edges);
        if (open) runs_.push_back({begin, x});
        begin = x;
        open = !open;
      }
      carry = words[w] >> 63;
    }
    if (open) runs_.push_back({begin, size_.x});
  }

  Int3 size_;
  std::vector<uint32_t> starts_;
  std::vector<Run> runs_;
};

// The connected parts of the rock, or of the air.
class Components {
 public:
  Components(const BitGrid& inside, bool rock, const Context& context)
      : size_(inside.size()),
        runs_(inside, rock, context),
        sets_(runs_.count()),
        kept_(runs_.count()) {
    for (int z = 0; z < size_.z; ++z) {
      context.StopIfCancelled();
      for (int y = 0; y < size_.y; ++y) {
        runs_.JoinRows(y, z, y - 1, z, rock ? 0 : 1, sets_);
        runs_.JoinRows(y, z, y, z - 1, rock ? 0 : 1, sets_);
        if (rock) continue;
        runs_.JoinRows(y, z, y - 1, z - 1, 0, sets_);
        runs_.JoinRows(y, z, y + 1, z - 1, 0, sets_);
      }
    }
  }

  Components& KeepTouchingLayer(int y) {
    for (int z = 0; z < size_.z; ++z) {
      for (uint32_t i = runs_.Begin(y, z); i < runs_.End(y, z); ++i) kept_[sets_.Find(i)] = true;
    }
    return *this;
  }

  // Keeps what reaches the outermost voxels of the box from `first` to `last`.
  Components& KeepTouchingWalls(Int3 first, Int3 last) {
    for (int z = first.z; z <= last.z; ++z) {
      for (int y = first.y; y <= last.y; ++y) {
        const bool on_wall = y == first.y || y == last.y || z == first.z || z == last.z;
        for (uint32_t i = runs_.Begin(y, z); i < runs_.End(y, z); ++i) {
          if (on_wall || runs_[i].begin <= first.x || runs_[i].end > last.x)
            kept_[sets_.Find(i)] = true;
        }
      }
    }
    return *this;
  }

  Components& KeepLarge(size_t least) {
    std::vector<size_t> voxels(runs_.count());
    size_t largest = 0;
    for (uint32_t i = 0; i < voxels.size(); ++i)
      largest = std::max(largest, voxels[sets_.Find(i)] += runs_[i].end - runs_[i].begin);
    for (uint32_t i = 0; i < voxels.size(); ++i)
      kept_[i] = voxels[i] >= (least > 0 ? least : largest / 100);
    return *this;
  }

  // Returns the number of voxels.
  size_t InvertOthers(BitGrid& inside) {
    size_t inverted = 0;
    for (int z = 0; z < size_.z; ++z) {
      for (int y = 0; y < size_.y; ++y) {
        for (uint32_t i = runs_.Begin(y, z); i < runs_.End(y, z); ++i) {
          if (kept_[sets_.Find(i)]) continue;
          for (int x = runs_[i].begin; x < runs_[i].end; ++x, ++inverted)
            inside.Row(y, z)[x >> 6] ^= uint64_t{1} << (x & 63);
        }
      }
    }
    return inverted;
  }

 private:
  const Int3 size_;
  const Runs runs_;
  DisjointSets sets_;
  std::vector<bool> kept_;
};

}  // namespace

size_t RemoveFloatingComponents(SparseSdf& field, const Context& context) {
  BitGrid inside = field.inside();
  const int floor = field.VoxelAt(field.voxel_bounds().low + Splat(field.voxel_size() / 2)).y;
  Components(inside, /*rock=*/false, context).KeepTouchingLayer(0).InvertOthers(inside);
  const size_t removed =
      Components(inside, /*rock=*/true, context).KeepTouchingLayer(floor).InvertOthers(inside);
  field.Reshape(std::move(inside), context);
  return removed;
}

void RemoveEnclosedComponents(SparseSdf& field, const Context& context) {
  BitGrid inside = field.inside();
  const Box inner = field.voxel_bounds().Grown(-field.voxel_size() / 2);
  Components(inside, /*rock=*/false, context).KeepTouchingLayer(0).InvertOthers(inside);
  Components(inside, /*rock=*/true, context)
      .KeepTouchingWalls(field.VoxelAt(inner.low), field.VoxelAt(inner.high))
      .InvertOthers(inside);
  field.Reshape(std::move(inside), context);
}

void RemoveSmallComponents(SparseSdf& field, const Context& context, size_t min_voxels) {
  BitGrid inside = field.inside();
  for (const bool rock : {false, true})
    Components(inside, rock, context).KeepLarge(min_voxels).InvertOthers(inside);
  field.Reshape(std::move(inside), context);
}

}  // namespace lithogen
