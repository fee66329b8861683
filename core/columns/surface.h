#pragma once

#include "core/columns/coats.h"
#include "core/columns/rock_field.h"

namespace lithogen::columns {

// Meshes the rock and gives it colours and coats. If its joints are open, it also gets the relief
// that is finer than a voxel: cups, balls, striae and worn edges.
Mesh MakeSurface(const RockField& rock, const Coats& coats, const CentreLines& lines,
                 const Landform& land, const Setting& setting, Context& context);

}  // namespace lithogen::columns
