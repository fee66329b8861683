#pragma once

#include "core/world/ground.h"

namespace lithogen::world {

using Parcel = v1::WorldData::Parcel;

// What parcels of one kind have in common. Lengths are in metres.
struct ParcelTraits {
  const char* phenomenon;
  float width, depth;  // Of the scene.
  float height;        // The most that its rock stands over the ground.
  float spacing;       // The least between two. They overlap, so that their rock runs on.
  float coarse, fine;  // The voxels from afar, and from near.
  float unseen;        // About how wrong the world is with only its stand-in.
  int groups;          // The levels of stand-ins, from a whole district down.
  int levels;          // Of tiles, under the one that holds it whole.
};

const ParcelTraits& TraitsOf(const Parcel& parcel);

// A parcel's own frame has its origin at (x, 0, z) of the world, and is turned by its azimuth.
Vec3 Turned(const Parcel& parcel, Vec3 v);
inline Vec3 MiddleOf(const Parcel& parcel) { return {parcel.x(), 0, parcel.z()}; }
inline Vec3 InWorld(const Parcel& parcel, Vec3 p) { return MiddleOf(parcel) + Turned(parcel, p); }
Vec3 InParcel(const Parcel& parcel, Vec3 p);

// The height of the bottom of a cave's block of rock.
float CaveLevel(const Parcel& parcel, const Ground& ground);
// It holds the crag of a cave, in the parcel's frame, with that height as y = 0.
Box CragBox(const Parcel& parcel);
// It holds all the parcel's rock.
Box BoundsOf(const Parcel& parcel, const Ground& ground);

// Hoodoos on the ridges of bedded rock, columns along the edges of lava, and caves where a
// limestone slope is steep enough to cover one.
std::vector<Parcel> PlaceParcels(const Ground& ground, uint64_t seed, const Context& context);

}  // namespace lithogen::world
