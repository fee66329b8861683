#pragma once

#include "core/geometry/dense_grid.h"
#include "core/scene/inputs.h"
#include "core/scene/scene.h"
#include "core/schema/status.h"

namespace lithogen {

// Maps a scene to the user's frame: a site on their terrain, their mask, or their mesh. A
// phenomenon works in a box that is centred on x = z = 0 and stands on y = 0, unless it carves.
class SceneFrame {
 public:
  // `size` is the scene's own. A site adds its relief to it, and a mesh replaces it.
  // With a `carve_depth`, the box reaches that far under a site, and is in the terrain's own frame,
  // so that what depends on place is the same for all sites.
  SceneFrame(Inputs inputs, Vec3 size, std::optional<float> carve_depth = std::nullopt);

  // Refuses a site that is off the terrain, a mask that leaves the scene no rock, and carving
  // without a site.
  static absl::Status Check(const Inputs& inputs, Vec3 size, bool carve);

  const Box& box() const { return box_; }
  const Inputs& inputs() const { return inputs_; }
  bool is_on_site() const { return inputs_.site.has_value(); }
  // The part of a world that the scene is carved from, or null.
  const WorldWindow* window() const { return inputs_.window.get(); }
  bool carves() const { return carves_; }
  // Whether a site or a mask says where the rock ends.
  bool is_bounded() const { return is_on_site() || inputs_.masks.contains("rock"); }
  // The terrain that is stretched over the scene, if there is one.
  const v1::TerrainInput* stretched() const {
    return is_on_site() ? nullptr : inputs_.terrain.get();
  }
  Mask MaskOf(const std::string& name) const { return placed_.MaskOver(name, plan_); }

  // Where the ground is known: the whole terrain of a site, and else the box.
  Box KnownGround() const { return is_on_site() ? placed_.Extent(box_) : box_; }
  // The height of the site's terrain, or of the foot of the mesh; else 0.
  float Footing(Vec3 p) const;
  // Its gradient, measured `reach` to either side.
  Vec3 FootingSlope(Vec3 p, float reach) const;
  // The signed distance within the region where rock may stand, positive inside. On a site, that
  // region ends `rim` short of the edge.
  Heightfield AllowedRegion(float spacing, float rim, const Context& context) const {
    return RegionWithin(MaskOf("rock"), spacing, rim, context);
  }
  // The same without the mask of rock.
  Heightfield SiteRegion(float spacing, float rim, const Context& context) const {
    return RegionWithin({}, spacing, rim, context);
  }
  // The signed distance to the user's mesh, positive inside. There must be one.
  absl::StatusOr<DenseGrid<float>> BodySdf(float spacing, const Context& context) const;

  // Notes the scene's place in the mesh's frame, or adds its place on the terrain to its
  // statistics. `cell` is the spacing of nodata.png.
  void ApplyTo(Scene& scene, float cell, const Context& context) const;

 private:
  double TerrainAt(Vec3 p) const;
  Heightfield RegionWithin(const Mask& rock, float spacing, float rim,
                           const Context& context) const;

  Inputs inputs_;
  Inputs placed_;  // The same, with the `site` at the origin of the box's frame.
  bool carves_ = false;
  Box box_, plan_;    // A mask lies over the second, which fits a mesh tightly.
  double level_ = 0;  // Of the box's floor in the terrain.
  Vec3 shift_;        // From the box's frame to that of the results.
  float foot_ = 0;
};

// The refusal of a mask that leaves no room for rock, and whether a status is one.
absl::Status NoRoom(const std::string& why);
bool IsNoRoom(const absl::Status& status);

// The bounds of an uploaded mesh.
Box Bounds(const v1::MeshInput& mesh);

}  // namespace lithogen
