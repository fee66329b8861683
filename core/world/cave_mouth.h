#pragma once

#include "core/world/outcrop.h"

// A cave opens in a crag of its limestone, which stands out of the slope. Meshes here are in the
// parcel's own frame, with CaveLevel as y = 0.
namespace lithogen::world {

// The inside of the cave in `scene`, and its crag. The crag's materials join the scene's.
Mesh CaveInItsCrag(const Parcel& parcel, const Ground& ground, Scene& scene, uint32_t seed,
                   Context& context);

// The crag alone, with no mouth.
Mesh BlindCrag(const Parcel& parcel, const Ground& ground, float voxel, uint32_t seed,
               Context& context);

// Takes out of `ground`, whose positions are measured from `origin` in the world, the triangles
// that reach into the passage. The crag hides the rim of the hole.
void OpenGround(const Parcel& parcel, const Outcrop& cave, Vec3 origin, Mesh& ground);

}  // namespace lithogen::world
