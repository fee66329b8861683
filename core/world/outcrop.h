#pragma once

#include "core/world/parcels.h"

namespace lithogen::world {

// The rock of one parcel. Positions are measured from its middle, along the world's axes.
struct Outcrop {
  Mesh mesh;  // What of it is not buried. It is open, and may be empty.
  MaterialSet surface;
  // In the parcel's own frame, with `level` as its y = 0. It is kept only if that is asked for.
  std::optional<SparseSdf> field;
  float level = 0;

  // Whether `p`, in the world, is within a cave's passage. It needs the field.
  bool IsHollow(const Parcel& parcel, Vec3 p) const;
};

enum class Keep { kMesh, kField };

// Runs the parcel's phenomenon on the ground there. Parcels of one kind have the same materials.
Outcrop GrowOutcrop(const Parcel& parcel, const Ground& ground, uint64_t seed, float voxel,
                    Keep keep, const Context& context);

// The seed of a parcel's rock. It is the same for all of a kind, but for caves.
uint32_t SeedOf(const Parcel& parcel, uint64_t world_seed);

// Keeps the triangles with a corner that shows.
void KeepWhere(const std::function<bool(Vec3)>& shows, Mesh& mesh, const Context& context);

}  // namespace lithogen::world
