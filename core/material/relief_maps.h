#pragma once

#include <span>

#include "core/material/mip_texture.h"

// Height and occlusion maps, from a square of heights in metres.
namespace lithogen {

// Sets `height` and `height_range`.
void SetHeightMap(std::span<const float> heights, int side, TextureSet& maps);

// Horizon-based ambient occlusion, from 0 to 1 for an open texel. The square wraps around, and each
// texel is `texel` metres wide.
std::vector<float> HorizonOcclusion(std::span<const float> heights, int side, float texel,
                                    const Context& context);

// Adds both maps of a texture that repeats every `repeat` metres.
void AddReliefMaps(const MipTexture& texture, float repeat, TextureSet& maps,
                   const Context& context);

}  // namespace lithogen
