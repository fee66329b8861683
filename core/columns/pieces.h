#pragma once

#include <vector>

#include "core/columns/face_bindings.h"
#include "core/scene/scene.h"

namespace lithogen::columns {

// A piece for each standing segment above the ground and each stone of the talus, with its pivot
// at its centre of mass. Those that `field` lost for want of support are left out.
std::vector<Piece> MakePieces(const Segments& segments, const std::vector<Stone>& stones,
                              const FaceBindings& bindings, const CentreLines& lines,
                              const Landform& land, const SparseSdf& field, const Config& config,
                              const Context& context);

}  // namespace lithogen::columns
