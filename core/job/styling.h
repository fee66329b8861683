#pragma once

#include "core/scene/scene.h"
#include "core/style/surface_style.h"
#include "lithogen/v1/job.pb.h"

namespace lithogen {

StyleOptions StyleOptionsOf(const v1::OutputOptions& options);

// Gives a scene that has not been sampled yet the look of `options`: its model, its landscape and
// its pieces. `whole` is the sampling of all of it.
void ApplyStyle(const StyleOptions& options, const Sampling& whole, Scene& scene, Context& context);

}  // namespace lithogen
