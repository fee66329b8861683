#pragma once

#include "core/columns/stones.h"
#include "core/material/basalt.h"

namespace lithogen::columns {

// How basalt, scree and turf lie on an outcrop. Each face of a stone has material bindings of its
// own, which follow its column's axis and show their own part of the materials.
class FaceBindings {
 public:
  enum Ground : uint32_t { kBedrock, kTidalRock, kScree, kTurf };
  // A face's material bindings.
  enum Cover : uint32_t { kBare, kLichen, kTidal, kPuddle };

  // It fills `surface`. That and the stones must outlive it.
  FaceBindings(const std::vector<Stone>& stones, const Segments& segments, const CentreLines& lines,
               const Config& config, MaterialSet& surface);

  const Basalt& basalt() const { return basalt_; }

  uint32_t OfFace(const Stone& stone, size_t face, Cover cover) const;
  // For the whole of a loose segment.
  uint32_t OfSegment(size_t segment) const { return first_of_segments_ + segment; }

 private:
  void AddStone(const Stone& stone, Vec3 axis, Random random);

  MaterialSet& surface_;
  const Basalt basalt_;
  const Stone* stones_;
  uint32_t first_of_segments_;
  // For each stone, its first face in `faces_`.
  std::vector<uint32_t> first_face_;
  std::vector<std::array<uint32_t, 4>> faces_;
};

// The cut at the end of a stone that `face` is, if that end is open to the sky and hollow.
const Cut* CupOf(const Stone& stone, const Polyhedron::Face& face);

}  // namespace lithogen::columns
