#pragma once

#include <typeinfo>

#include "core/material/material_set.h"

namespace lithogen {

struct TilingParams {
  std::string name;
  float size_m;    // Of one repeat.
  int side;        // In texels.
  float headroom;  // See MipTexture.
  uint32_t seed;
  // A variant of another material names that here, and gets the same random features.
  std::string variant_of = {};
};

// `paint_key` tells `paint` from every other function.
Material TilingMaterial(const TilingParams& params, std::function<void(Canvas&)> paint,
                        const std::string& paint_key);

// A tileable material. `paint` is given a blank canvas. Its smaller textures are kept in an LRU
// cache of the process, under the bytes of `paint`, so that must capture only by value.
template <typename Paint>
Material TilingMaterial(const TilingParams& params, Paint paint) {
  static_assert(std::is_trivially_copyable_v<Paint>);
  std::string key = typeid(Paint).name();
  if (!std::is_empty_v<Paint>) key.append(reinterpret_cast<const char*>(&paint), sizeof(paint));
  return TilingMaterial(params, paint, key);
}

}  // namespace lithogen
