#pragma once

#include <optional>
#include <vector>

#include "core/geology/joint_sets.h"
#include "core/geology/stratigraphy.h"
#include "core/material/material_set.h"

namespace lithogen {

// A point of the ground.
struct GroundPoint {
  Vec3 position;
  Vec3 slope;         // The gradient of the height.
  float crest = 0;    // From -1 in a gully to 1 on a rib. 0 where the model gives the height.
  float spacing = 0;  // Smaller features are left out.
  float beyond = 0;   // The distance from the scene's box, in plan.

  Vec3 Normal() const { return Normalize(kUp - slope); }
};

// What may lie or grow at a point of the ground. All but the colour are from 0 to 1.
struct Habitat {
  float stones = 0;      // 1 where they cover the ground.
  float coarseness = 1;  // Their largest size here, as a fraction of the largest of all.
  Vec3 rock_color = {};  // Of the rock that they came from.
  float soil = 0;
  float water = 0;
};

// A belt of hills or mountains around the scene. Lengths are in metres.
struct Range {
  // Its distances from the known ground. With an `inner` of 0, it goes on from that ground's high
  // sides.
  float inner, outer;
  float height;
  float valley_spacing;
  float cover = 0.6F;  // About the fraction of the belt that it takes up.
  // From 0 for peaks to 1 for a tableland, whose rim is a cliff.
  float mesa = 0;
  Vec3 toward = {};  // It keeps to this side, the more so the longer this vector is.
};

// The stones of a landscape.
struct Clasts {
  float largest = 0;     // In metres.
  float roundness = 0;   // From 0 for fresh blocks to 1 for river boulders.
  float elongation = 1;  // Beyond that of a block.
  std::vector<Vec3> colors = {};
  uint32_t binding = 0;  // Their material.
};

// The plants of a landscape. The three densities are from 0 to 1, at a `vegetation` of 1.
struct Flora {
  float vegetation = 0;
  float tufts = 0, shrubs = 0, conifers = 0;
  Vec3 grass_color = {0.3F, 0.25F, 0.11F}, shrub_color = {0.12F, 0.135F, 0.075F};
};

// A phenomenon's ground: without the rock that stands on it, and beyond the scene's box. It is
// immutable and thread-safe. A Landscape extends it to the horizon.
class GroundModel {
 public:
  struct Traits {
    Box scene;  // The surroundings start at its sides.
    Box known;  // `Height` is valid over its plan, which contains the scene's.
    bool is_outdoors = true;
    float plain = 0;  // The height of the land between the ranges.
    // Over about this distance, the edge of the known ground gives way to the plain.
    float reach = 0;
    float edge_blur = 1.1F;  // Its sideways spread for each metre. A cliff that goes on has less.
    std::vector<Range> ranges = {};
    float gully_depth = 0.1F;            // As a fraction of the distance between gullies.
    const Stratigraphy* beds = nullptr;  // They make terraces. The model owns them.
    // Cliffs break into blocks along these, or else into columns of this width, if it is over 0.
    std::optional<JointSets> joints = std::nullopt;
    float column_width = 0;
    std::optional<float> sea_level = std::nullopt;
    Clasts clasts = {};
    Flora flora = {};
    uint32_t seed = 0;
  };

  explicit GroundModel(Traits traits) : traits_(std::move(traits)) {}
  GroundModel(const GroundModel&) = delete;
  virtual ~GroundModel() = default;

  const Traits& traits() const { return traits_; }
  // Those of the scene's model, and then any of its own.
  virtual const MaterialSet& materials() const = 0;

  // It is called before the two below, for a model that computes what they need on demand.
  virtual void Prepare(const Context&) const {}
  // Indoors, `p.y` selects the floor. A result under the box means that there is no floor.
  virtual float Height(Vec3 p, float spacing) const = 0;
  virtual Habitat HabitatAt(const GroundPoint& point) const = 0;
  // Only for points of the surroundings.
  virtual MaterialBlend Shade(const GroundPoint& point) const = 0;

 protected:
  Traits traits_;
};

// Ranges from `inner` metres to the horizon, each further and higher than the last. `rise` is the
// first one's height over its distance.
std::vector<Range> RangesToHorizon(float inner, float rise, float mesa, Vec3 toward = {});

}  // namespace lithogen
