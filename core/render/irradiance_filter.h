#pragma once

#include <vector>

#include "core/base/context.h"
#include "core/render/pixel_state.h"

namespace lithogen::render {

// Replaces each pixel's indirect light with a mean over the pixels of the same
// surface, up to kFilterReach away: an edge-avoiding à-trous filter (Dammertz and others, 2010).
// `pixels` is rows of `width`.
void FilterIrradiance(std::vector<PixelResult>& pixels, int width, const Context& context);

inline constexpr int kFilterReach = 15;  // In pixels.

}  // namespace lithogen::render
