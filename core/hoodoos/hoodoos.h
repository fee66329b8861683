#pragma once

#include "core/material/limestone.h"
#include "core/scene/phenomenon.h"
#include "lithogen/v1/hoodoos.pb.h"

namespace lithogen::hoodoos {

// Hoodoos, after Kawasaki's thesis on generating earth pillars by erosion simulation (2009).
Phenomenon Describe();

// The beds of a scene with `carve`. They repeat at all heights.
Stratigraphy EndlessStrata(const v1::HoodoosParameters& parameters, uint64_t seed);

// Likewise its joints.
JointSets EndlessJoints(const v1::HoodoosParameters& parameters, uint64_t seed);

// Likewise its materials, which it adds to `surface`. `strata` must outlive the result.
Limestone LimestoneOf(const v1::HoodoosParameters& parameters, uint64_t seed,
                      const Stratigraphy& strata, MaterialSet& surface);

// How far beyond its box a window is simulated, in metres.
float WindowMargin(const v1::HoodoosParameters& parameters);

// The hoodoos in a window of a world. `parameters` must have `carve`.
std::shared_ptr<const RockModel> CarveWindow(const v1::HoodoosParameters& parameters, uint64_t seed,
                                             std::shared_ptr<const WorldWindow> window,
                                             Context& context);

}  // namespace lithogen::hoodoos
