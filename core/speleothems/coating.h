#pragma once

#include "core/geometry/mesher.h"
#include "core/material/calcite.h"
#include "core/speleothems/dripstone.h"

// Gives the meshes of a cave their colours and coats.
namespace lithogen::speleothems {

// Streaks are about `streak_width` metres wide.
Calcite CalciteOf(const Parameters& parameters, float streak_width, uint32_t seed, float grain = 1);

// A formation's tip is its youngest, purest and wettest part.
Calcite::Spot On(const Formation& formation, const Calcite& calcite, Vec3 p);
void Paint(const Formation& formation, const Calcite& calcite, Mesh& mesh);

// Also adds the crust that is finer than a voxel. Returns the surface, with a coat for each pool.
Surface PaintCave(FieldSurface& cave, const Karst& karst, const std::vector<Formation>& formations,
                  const std::vector<Flight>& flights, const Calcite& calcite, uint32_t seed,
                  const Context& context);

}  // namespace lithogen::speleothems
