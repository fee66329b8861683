#include "core/output/vdb_tree.h"

#include <blosc.h>

#include <bit>

#include "core/base/lists.h"

namespace lithogen::vdb {
namespace {

// From a byte for each voxel of a block, in which x runs fastest.
LeafMask Transposed(const std::array<uint8_t, SparseField::kBlockVoxels>& flags) {
  const auto rows = std::bit_cast<std::array<uint64_t, 64>>(flags);
  LeafMask mask = {};
  for (int y = 0; y < 8; ++y) {
    uint64_t plumbs = 0;  // A byte for each x, with a bit for each z.
    for (int z = 0; z < 8; ++z) plumbs |= rows[8 * z + y] << z;
    for (int x = 0; x < 8; ++x) mask[x] |= (plumbs >> 8 * x & 255) << 8 * y;
  }
  return mask;
}

Tree::Leaf LeafOf(size_t block, const SparseField::Values& values) {
  std::array<uint8_t, SparseField::kBlockVoxels> band, air;
  for (size_t i = 0; i < values.size(); ++i) {
    band[i] = static_cast<uint8_t>(std::abs(values[i]) < SparseField::kBand);
    air[i] = static_cast<uint8_t>(values[i] >= SparseField::kBand);
  }
  return {block, Transposed(band), Transposed(air)};
}

std::array<int, 5> KeyOf(Int3 voxel) {
  const auto index = [&](int shift, int bits) {
    const auto part = [&](int v) { return v >> shift & ((1 << bits) - 1); };
    return part(voxel.x) << 2 * bits | part(voxel.y) << bits | part(voxel.z);
  };
  return {voxel.x & -4096, voxel.y & -4096, voxel.z & -4096, index(7, 5), index(3, 4)};
}

// Calls `visit` for each run of entries whose keys agree in their first `parts`.
template <typename Entry, typename Visit>
void ForEachRun(std::span<const Entry> entries, int parts, const Visit& visit) {
  for (size_t begin = 0, end = 0; begin < entries.size(); begin = end) {
    const auto& key = entries[begin].key;
    while (end < entries.size() &&
           std::equal(key.begin(), key.begin() + parts, entries[end].key.begin()))
      ++end;
    visit(entries.subspan(begin, end - begin));
  }
}

void PutWords(std::span<const uint64_t> words, std::string& out) {
  out.append(reinterpret_cast<const char*>(words.data()), words.size_bytes());
}

}  // namespace

void PutValues(std::string_view active, std::span<const uint64_t> positive, bool negatives,
               bool positives, std::string& out) {
  enum Inactive : char { kPositive = 0, kNegative = 1, kByMask = 3 };
  out += !negatives ? kPositive : positives ? kByMask : kNegative;
  if (negatives && positives) PutWords(positive, out);
  std::array<char, sizeof(SparseField::Values) + BLOSC_MAX_OVERHEAD> packed;
  const int64_t size =
      blosc_compress_ctx(9, BLOSC_SHUFFLE, 4, active.size(), active.data(), packed.data(),
                         active.size() + BLOSC_MAX_OVERHEAD, BLOSC_LZ4_COMPNAME, active.size(), 1);
  // A size under 1 stands for bytes that are not compressed.
  Put(size > 0 ? size : -std::ssize(active), out);
  out += size > 0 ? std::string_view(packed.data(), size) : active;
}

Tree::Tree(const SparseField& field, const Context& context) : field_(field) {
  constexpr size_t kGrain = 1024;
  std::vector<std::vector<Entry>> runs(field.block_count() / kGrain + 1);
  context.ParallelFor(field.block_count(), kGrain, [&](size_t block) {
    const SparseField::Values* values = field.BlockValues(block);
    const bool is_leaf = values != nullptr && std::ranges::any_of(*values, [](float value) {
                           return std::abs(value) < SparseField::kBand;
                         });
    const Int3 corner = field.BlockCorner(block);
    if (is_leaf || field.inside().Get(corner))
      runs[block / kGrain].push_back({KeyOf(corner + field.offset()), block, is_leaf});
  });
  entries_ = Joined(runs);
  std::ranges::sort(entries_, {}, &Entry::key);
  for (const Entry& entry : entries_) {
    if (entry.is_leaf) leaves_.push_back({entry.block, {}, {}});
  }
  context.ParallelFor(leaves_.size(), kGrain, [&](size_t i) {
    leaves_[i] = LeafOf(leaves_[i].block, *field.BlockValues(leaves_[i].block));
  });
}

int64_t Tree::CountVoxels() const {
  int64_t count = 0;
  for (const Leaf& leaf : leaves_) {
    for (const uint64_t word : leaf.band) count += std::popcount(word);
  }
  return count;
}

std::array<Int3, 2> Tree::Extent() const {
  constexpr int kMost = std::numeric_limits<int>::max();
  std::array<Int3, 2> extent = {{{kMost, kMost, kMost}, {-kMost - 1, -kMost - 1, -kMost - 1}}};
  for (const Leaf& leaf : leaves_) {
    std::array<uint8_t, 3> used = {};  // For each axis, a bit for each slice.
    uint64_t plane = 0;
    for (int x = 0; x < 8; ++x) {
      used[0] |= static_cast<int>(leaf.band[x] != 0) << x;
      plane |= leaf.band[x];
    }
    for (int y = 0; y < 8; ++y) {
      used[1] |= static_cast<int>((plane >> 8 * y & 255) != 0) << y;
      used[2] |= plane >> 8 * y & 255;
    }
    const Int3 corner = field_.BlockCorner(leaf.block) + field_.offset();
    for (int axis = 0; axis < 3; ++axis) {
      extent[0][axis] = std::min(extent[0][axis], corner[axis] + std::countr_zero(used[axis]));
      extent[1][axis] = std::max(extent[1][axis], corner[axis] + 7 - std::countl_zero(used[axis]));
    }
  }
  return extent;
}

std::string Tree::Topology(bool signs) const {
  std::vector<Entry> entries = entries_;
  if (!signs) std::erase_if(entries, [](const Entry& entry) { return !entry.is_leaf; });
  std::string children;
  uint32_t count = 0;
  size_t leaf = 0;
  ForEachRun<Entry>(entries, 3, [&](std::span<const Entry> top) {
    for (int axis = 0; axis < 3; ++axis) Put(top[0].key[axis], children);
    PutNode(top, 0, leaf, children);
    ++count;
  });
  std::string out;
  Put(count, out);
  return out + children;
}

void Tree::PutNode(std::span<const Entry> entries, int depth, size_t& leaf,
                   std::string& out) const {
  const size_t words = depth == 0 ? 512 : 64;
  std::vector<uint64_t> children(words), positive(words, UINT64_MAX);
  bool negatives = false;
  for (const Entry& entry : entries) {
    const int index = entry.key[3 + depth];
    const uint64_t bit = uint64_t{1} << index % 64;
    positive[index / 64] &= ~bit;
    if (depth == 0 || entry.is_leaf) children[index / 64] |= bit;
    negatives = negatives || (depth == 1 && !entry.is_leaf);
  }
  PutWords(children, out);
  PutWords(std::vector<uint64_t>(words), out);  // No tile is active.
  PutValues({}, positive, negatives, std::ranges::any_of(positive, std::identity()), out);
  ForEachRun(entries, 4 + depth, [&](std::span<const Entry> child) {
    if (depth == 0) return PutNode(child, 1, leaf, out);
    if (child[0].is_leaf) Put(leaves_[leaf++].band, out);
  });
}

}  // namespace lithogen::vdb
