#pragma once

#include "core/scene/scene.h"

namespace lithogen {

// What to type into a game engine so that height.png or height.r16 has its true size: the tables
// `heightmap`, `unreal`, `unity` and `godot`.
std::map<std::string, Statistic> EngineScales(const Heightfield& heights, int tile_size);

// The heights for which 0 and 65535 stand.
std::pair<float, float> HeightRange(const Heightfield& heights);

// The side of the least square that Unity takes, and that holds the raster.
int UnitySide(const Heightfield& heights);

}  // namespace lithogen
