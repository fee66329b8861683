#pragma once

#include "core/columns/centre_lines.h"
#include "core/geometry/mesh.h"

namespace lithogen::columns {

// Surfaces of equal temperature, blue where it is cold and orange where it is warm.
Mesh PreviewIsotherms(const HeatField& heat, const LavaBody& lava, const Config& config);

// The centre lines, or an even sample of them, coloured from cold to warm.
Mesh PreviewCentreLines(const CentreLines& lines);

}  // namespace lithogen::columns
