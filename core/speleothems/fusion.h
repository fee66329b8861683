#pragma once

#include <memory>

#include "core/geometry/sparse_sdf.h"
#include "core/speleothems/formation.h"
#include "core/speleothems/shapes.h"

namespace lithogen::speleothems {

// The SDF's labels. Formation i is kFirstFormation + i. For those from kFirstFilm, see film.h.
enum Label : uint32_t {
  kRock,
  kBackOfRock,
  kFallenBlock,
  kRimstone,
  kFirstFormation,
  kFirstFilm = 1U << 30
};

// Formations as a layer of an SDF, with a fillet wherever two things meet. What is under a voxel in
// radius is left out. All the arguments must outlive it.
class FormationLayer {
 public:
  // It takes the formations from `first` up to `end`.
  FormationLayer(const std::vector<Formation>& formations, size_t first, size_t end,
                 const Parameters& parameters, float grain, const SparseSdf& field,
                 const Context& context);
  ~FormationLayer();

  bool Touches(size_t block) const { return !by_block_[block].empty(); }
  void Write(Int3 corner, SparseSdf::Values& values, SparseSdf::Labels& labels) const;

 private:
  class Body;

  const SparseSdf& field_;
  std::vector<std::unique_ptr<const Body>> bodies_;
  std::vector<std::vector<const Body*>> by_block_;
};

// A box that holds the formation.
Box BoundsOf(const Formation& formation);

// The part of a formation that is too thin for voxels of this size, as a closed mesh without
// colours. It starts inside the part that the SDF holds, and may be empty.
Mesh ThinPart(const Formation& own, const Parameters& parameters, float grain, float voxel);

}  // namespace lithogen::speleothems
