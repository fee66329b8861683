#pragma once

#include "core/base/picture.h"
#include "core/geometry/ray_caster.h"
#include "core/scene/scene.h"

namespace lithogen {

// Ray-traces the shape in its materials, under a sun with soft shadows and a sky with ambient
// occlusion, or by the view's lamps. `caster` is that of the shape's mesh.
Picture Render(const Shape& shape, const RayCaster& caster, const Surface& surface,
               const View& view, int width, int height, const Context& context);

// The view from `distance` metres before the rock that lies nearest to the middle of its picture.
View WalkedUp(View view, const RayCaster& caster, float distance);

}  // namespace lithogen
