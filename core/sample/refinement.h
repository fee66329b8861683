#pragma once

#include "core/sample/base_surface.h"
#include "core/sample/sampling.h"

namespace lithogen {

// About how many triangles refinement would leave. `active` is as for Bisect.
double PredictTriangles(const Surface& surface, const SizeField& size,
                        const std::vector<uint8_t>& active, const Context& context);

// Collapses the edges that are much shorter than `size` asks for.
void Coarsen(Surface& surface, const SizeField& size, const Context& context);

// Bisects the `active` triangles down to `size`, but no further than `finest`, projects the
// vertices onto finer SDFs of the model, and samples the model there.
void RefineOnModel(const RockModel& model, const Region& region, const SizeField& size,
                   float finest, std::vector<uint8_t>& active, Surface& surface, Context& context);

// Bisects them on down to `size`, by interpolation alone. That is curved unless it is `faceted`.
void Subdivide(const SizeField& size, bool faceted, std::vector<uint8_t>& active, Surface& surface,
               const Context& context);

}  // namespace lithogen
