#pragma once

#include "core/geometry/dense_grid.h"
#include "core/scene/inputs.h"
#include "core/scene/scene.h"
#include "core/schema/status.h"

namespace lithogen {

// Where a scene lies in the user's own place: on a site of their terrain, within their mask, or in
// their mesh. A phenomenon always works in a box that is centred on x = z = 0 and stands on y = 0.
class Plot {
 public:
  // `size` is the scene's own. A site adds its relief to it, and a mesh replaces it.
  Plot(Inputs inputs, Vec3 size, float voxel);

  // Refuses a site that is off the terrain, and a mask that leaves the scene no rock.
  static absl::Status Check(const Inputs& inputs, Vec3 size);

  const Box& box() const { return box_; }
  const Inputs& inputs() const { return inputs_; }
  bool is_on_site() const { return inputs_.site.has_value(); }
  // Whether a site or a mask says where the rock ends.
  bool is_bounded() const { return is_on_site() || inputs_.masks.contains("rock"); }
  // The terrain that is stretched over the scene, if there is one.
  const v1::TerrainInput* stretched() const {
    return is_on_site() ? nullptr : inputs_.terrain.get();
  }
  Mask MaskOf(const std::string& name) const { return inputs_.MaskOver(name, plan_); }

  // The height of the site's terrain, or of the foot of the mesh; else 0.
  float Footing(Vec3 p) const;
  // How far each node lies within where rock may stand. On a site, that ends `rim` short of the
  // edge.
  Heightfield Room(float spacing, float rim, const Context& context) const;
  // How far each node lies within the mesh. There must be one.
  absl::StatusOr<DenseGrid<float>> Body(float spacing, const Context& context) const;

  // Moves the scene into the mesh's frame, or says how it lies on the terrain.
  void Deliver(Scene& scene, const Context& context) const;

 private:
  double TerrainAt(Vec3 p) const;

  Inputs inputs_;
  float voxel_;
  Box box_, plan_;    // A mask lies over the second, which fits a mesh tightly.
  double level_ = 0;  // Of y = 0 in the terrain.
  Int3 blocks_;       // The place of the origin in the mesh's frame, in blocks of voxels.
  float foot_ = 0;
};

// The refusal of a mask that leaves no room for rock, and whether a status is one.
absl::Status NoRoom(const std::string& why);
bool IsNoRoom(const absl::Status& status);

// The bounds of an uploaded mesh.
Box Bounds(const v1::MeshInput& mesh);

}  // namespace lithogen
