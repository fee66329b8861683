#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "core/geometry/sparse_field.h"

namespace lithogen::vdb {

template <typename T>
void Put(const T& value, std::string& out) {
  out.append(reinterpret_cast<const char*>(&value), sizeof(value));
}

// A bit for each voxel of a leaf, in which z runs fastest.
using LeafMask = std::array<uint64_t, 8>;

// The masks of a field's narrow band, in the tree of nodes of 32, 16 and 8 a side that VDB files
// use.
class Tree {
 public:
  struct Leaf {
    size_t block;  // Of the field.
    LeafMask band, air;
  };

  Tree(const SparseField& field, const Context& context);

  // In the file's order.
  const std::vector<Leaf>& leaves() const { return leaves_; }
  int64_t CountVoxels() const;
  // The least and the greatest voxel of the band.
  std::array<Int3, 2> Extent() const;
  // The root's children, with all their nodes. With `signs`, solid rock has minus the background.
  std::string Topology(bool signs) const;

 private:
  struct Entry {
    std::array<int, 5> key;  // The top node's place, and then the index within each node.
    size_t block;
    bool is_leaf;
  };

  void PutNode(std::span<const Entry> entries, int depth, size_t& leaf, std::string& out) const;

  const SparseField& field_;
  std::vector<Entry> entries_;  // For each leaf, and each block of solid rock.
  std::vector<Leaf> leaves_;
};

// A node's values. Those that are not `active` are the background where `positive` has a bit, and
// minus that elsewhere; `negatives` and `positives` say whether there are any of each.
void PutValues(std::string_view active, std::span<const uint64_t> positive, bool negatives,
               bool positives, std::string& out);

}  // namespace lithogen::vdb
