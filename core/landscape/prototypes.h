#pragma once

#include "core/base/random.h"
#include "core/landscape/ground_model.h"
#include "core/material/asset.h"

// The meshes that are scattered. Each has +Y up, and a size of about 1.
namespace lithogen {

// A Clast with worn edges. It is about 1 long, and its origin is its middle.
Asset::Part MakeStone(const Clasts& clasts, Vec3 color, Random random, const Context& context);

// Plants are leaves that are seen from both sides. Their origin is on the ground, and they reach a
// little under it.

// 1 high. From `afar`, it has a twentieth of the triangles. `pine` is from 0 for a fir to 1.
Asset::Part MakeConifer(bool afar, float pine, Random random);
// 1 wide. From `afar`, it has a twentieth of the triangles.
Asset::Part MakeShrub(bool afar, Vec3 color, Random random);
// 1 high.
Asset::Part MakeTuft(Vec3 color, Random random);

inline constexpr Vec3 kNeedleColor = {0.052F, 0.078F, 0.03F};

}  // namespace lithogen
