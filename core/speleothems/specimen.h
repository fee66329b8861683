#pragma once

#include "core/scene/scene.h"
#include "core/speleothems/shapes.h"

namespace lithogen::speleothems {

// One stalactite, stalagmite or pillar with its root at the origin. Variant 0 has the parameters'
// own size, and the others vary around it. The first formation is the main one.
std::vector<Formation> GrowSpecimen(const Parameters& parameters, uint64_t seed, uint32_t variant);

// A box that holds any variant.
Box SpecimenBox(const Parameters& parameters);
// Whether it is several formations, which a field must fuse.
bool IsCompound(const Parameters& parameters);

Scene SpecimenScene(const Parameters& parameters, uint64_t seed, Context& context);

}  // namespace lithogen::speleothems
