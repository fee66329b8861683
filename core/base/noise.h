#pragma once

#include <cstdint>

#include "core/base/vec.h"

namespace lithogen {

// Perlin gradient noise with features one unit wide, within about [-1, 1].
float Noise(Vec3 p, uint32_t seed);

// Fractional Brownian motion (fBm), or 1/f noise: each octave has twice the frequency and half the
// amplitude of the last.
float FractalNoise(Vec3 p, int octaves, uint32_t seed);

// 1D value noise, within [-1, 1].
float Noise(float t, uint32_t seed);

}  // namespace lithogen
