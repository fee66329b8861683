#pragma once

#include "core/material/asset.h"
#include "core/world/address.h"
#include "core/world/models.h"

namespace lithogen::world {

// A window of a model, as an open mesh in the model's frame.
struct RockPatch {
  Asset::Part part;  // For rays.
  std::vector<float> visibility;
  MaterialSet materials;
  // From the model's frame to the world's, for points and for directions.
  std::function<Vec3(Vec3)> place = nullptr, turn = nullptr;
};

// Samples the model of a tile of hoodoos, columns, mud or a cave. The number of voxels depends only
// on the world's `voxel_scale`, which bounds the cost of any tile.
RockPatch SampleRock(const Models& models, const Address& tile, const Context& context);

// Simplifies that patch, and bakes it into maps. Positions are relative to `origin`, which this
// function sets.
Asset MakeRockTile(const Models& models, const Address& tile, Origin& origin,
                   const Context& context);

}  // namespace lithogen::world
