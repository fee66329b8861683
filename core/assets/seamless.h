#pragma once

#include <vector>

#include "core/material/mip_texture.h"

namespace lithogen {

// A rectangle of material samples. Normals are in tangent space, and heights in metres.
struct SampleImage {
  int width = 0, height = 0;
  float texel = 0;  // In metres.
  std::vector<MaterialSample> samples =
      std::vector<MaterialSample>(static_cast<size_t>(width) * height);

  MaterialSample& At(int x, int y) { return samples[static_cast<size_t>(y) * width + x]; }
  const MaterialSample& At(int x, int y) const {
    return samples[static_cast<size_t>(y) * width + x];
  }
  std::vector<float> Heights() const;
};

// Makes a square of `side` texels that tiles, from a larger square. The surplus overlaps the
// opposite edge, and the two meet along the path where that shows least, which is mostly a crack
// (the minimum error boundary cut of Efros and Freeman, "Image Quilting", 2001). Swells and
// blotches that are large enough to form a grid are filtered out. With `keeps_beds`, bands of
// colour that cross the whole width stay.
SampleImage MakeSeamless(SampleImage source, int side, bool keeps_beds, const Context& context);

// The ambient occlusion of a square that tiles, less the wide hollows that would form a grid.
std::vector<float> EvenOcclusion(const SampleImage& image, const Context& context);

}  // namespace lithogen
