#pragma once

#include "core/world/crag.h"

namespace lithogen::world {

// A cave of the speleothems phenomenon, cut into its crag, in the cave's own frame.
class CaveModel : public RockModel {
 public:
  // Without `has_inside`, nothing is simulated, and the mouth is a dark hollow. That serves from
  // afar.
  CaveModel(const Cave& cave, const Ground& ground, const GroundModel& cover, bool has_inside,
            Context& context);

  const Crag& crag() const { return *crag_; }
  // The distance into the air of the passage, within a few tens of centimetres of its walls.
  float Passage(Vec3 p) const;
  // The passage's label there.
  uint32_t LabelAt(Vec3 p) const { return inside_ ? lattice_.DeepestLabel(p) : 0; }
  // Whether the world's ground hides a point of the surface.
  bool IsBuried(Vec3 p) const;
  // From 0 to 1: the share of the skylight that reaches a point.
  float Daylight(Vec3 p) const;

  MeshingHints FillSdf(SparseSdf& sdf, Fidelity fidelity, Context& context) const override;
  SurfaceSample SampleSurface(const SurfacePoint& point) const override;
  std::vector<Mesh> ThinParts(const Box& box, float voxel, float shortest,
                              const Context& context) const override;

 private:
  Inputs inputs_;
  std::shared_ptr<const RockModel> inside_;
  SparseSdf lattice_;  // Of all the inside.
  std::optional<Crag> crag_;
};

}  // namespace lithogen::world
