#pragma once

#include "core/material/asset.h"
#include "lithogen/v1/job.pb.h"

namespace lithogen {

// A mesh for physics, as a file of its own holds it.
Asset CollisionAsset(std::string name, Vec3 pivot, Mesh mesh, const Context& context);

// Appends the parts of `more` to `all`, and those of its materials whose names are new.
void Append(const Asset& more, Asset& all);

// One object with what the engine's importer takes from the same file, under the names that it
// looks for. `lods` start with the finest, whose first part names the object. `collision` has one
// part. Without an engine, it is the finest alone.
Asset LayOutForEngine(v1::OutputOptions::Engine engine, std::vector<Asset> lods, Asset collision,
                      const Context& context);

}  // namespace lithogen
