#pragma once

#include "core/material/calcite.h"
#include "core/speleothems/shapes.h"

// The colours and materials of formations.
namespace lithogen::speleothems {

// Streaks are about `streak_width` metres wide.
Calcite CalciteOf(const Parameters& parameters, float streak_width, uint32_t seed, float grain = 1);

// A formation's tip is its youngest, purest and wettest part.
MaterialBlend On(const Formation& formation, const Calcite& calcite, Vec3 p);
void Paint(const Formation& formation, const Calcite& calcite, Mesh& mesh);

// From 0 to 1: how much of the materials' relief a formation is thick enough to bear at `p`.
float ReliefOn(const Formation& formation, float grain, Vec3 p);

}  // namespace lithogen::speleothems
