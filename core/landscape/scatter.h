#pragma once

#include <optional>

#include "core/geometry/instance.h"
#include "core/landscape/surroundings.h"

namespace lithogen {

// Stones and plants, as instances of a few meshes.
struct Scatter {
  // Each part is a prototype, with a name such as "stone_3" or "conifer_0". A plant's material is
  // `double_sided`.
  Asset prototypes;
  std::vector<Instance> instances;  // Ordered by prototype.
};

// The view from the default camera, in which no tall plant stands.
struct Sightline {
  Vec3 eye, target;
};

// Instances are a deterministic function of position. A query only filters them.
struct ScatterQuery {
  // The ground that they stand on. If that has a camera, the query is for what the camera sees.
  // Otherwise it is for the scene, and for what shows from there.
  GroundSpacing spacing;
  std::optional<Box> window = std::nullopt;
  float detail = 0;  // If it is set, the stones go down to a few times this size.
  // Of the scene's own mesh, if its ground has much relief between the vertices, as a fan's has.
  float mesh_spacing = 0;
  std::optional<Sightline> sightline = std::nullopt;

  // For a tile of a world, which carries its own prototypes, and so has fewer and lighter ones.
  struct Tile {
    float smallest, largest;  // The range of usual sizes, in metres.
    bool is_distant;          // Each prototype has only some tens of triangles.
  };
  std::optional<Tile> tile = std::nullopt;
};

Scatter ListInstances(const Landscape& landscape, const ScatterQuery& query,
                      const Context& context);

// Plants that are too far away to be listed only colour the ground.
struct PlantCover {
  Vec3 color;
  float share = 0;
};
PlantCover CoverOfUnlisted(const Landscape& landscape, const GroundPoint& point,
                           const GroundSpacing& spacing);
// The same where all that is under `smallest` metres is left out.
PlantCover CoverOfSmallPlants(const GroundModel& model, const GroundPoint& point, float smallest);

}  // namespace lithogen
