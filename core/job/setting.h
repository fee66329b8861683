#pragma once

#include "core/job/lod.h"
#include "core/render/renderer.h"

// What lies around a scene's rock, sampled for the files and for the picture.
namespace lithogen {

// For these two, the scene must have a landscape.
Asset SurroundingsOf(const Scene& scene, const v1::OutputOptions& options, const Context& context);
Scatter ScatterOf(const Scene& scene, const Context& context);

// The rock and any landscape, as fine as the scene's camera needs them. A window stands alone.
RenderScene StagePicture(const Scene& scene, const Lod& full, const v1::OutputOptions& options,
                         const Context& job);

}  // namespace lithogen
