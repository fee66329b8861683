#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/geometry/sparse_sdf.h"

namespace lithogen {

// One face of a convex solid. In the SDF it lies `inset` metres further in than in the mesh, so
// that a gap narrower than a voxel still separates the voxels on its two sides.
struct Facet {
  Plane plane;
  float inset = 0;

  float FieldDistance(Vec3 p) const { return plane.Distance(p) + inset; }
};

// The union of many convex polyhedra, rasterised into an SDF. Solid i gets the label i + 1.
class ConvexUnion {
 public:
  // `box` must hold the solid as the field sees it. Returns its label.
  uint32_t Add(std::span<const Facet> facets, const Box& box);
  // Uses up a label, for a solid that is left out.
  void Skip() { Add({}, {}); }

  // Sorts the solids into the blocks of `field`. Call it after the last Add. Distances will be true
  // up to `band` voxels outside the solids.
  void Index(const SparseSdf& field, const Context& context, float band = SparseSdf::kBand);

  bool Touches(size_t block) const { return !by_block_[block].empty(); }
  // Lowers `values` to the distance of the nearest solid wherever that is less, and notes its
  // label.
  void Write(const SparseSdf& field, Int3 corner, SparseSdf::Values& values,
             SparseSdf::Labels& labels) const;
  // The face through which the segment from `rock` to `air` leaves the solids: the Hermite data for
  // dual contouring.
  std::optional<Plane> FacetBetween(const SparseSdf& field, Int3 rock, Int3 air) const;

  std::span<const Facet> Facets(uint32_t label) const {
    return {facets_.data() + starts_[label - 1], facets_.data() + starts_[label]};
  }

 private:
  float band_ = 0;
  std::vector<Facet> facets_;
  std::vector<uint32_t> starts_ = {0};
  std::vector<Box> boxes_;
  std::vector<std::vector<uint32_t>> by_block_;
};

}  // namespace lithogen
