#include "core/material/tiling_material.h"

#include <absl/strings/str_format.h>

#include "core/base/lru_cache.h"

namespace lithogen {
namespace {

constexpr int kMaxCachedSide = 1024;
constexpr size_t kCacheBytes = size_t{48} << 20, kCacheEntries = 64;

LruCache& Textures() {
  static auto* const cache = new LruCache(kCacheBytes, kCacheEntries);
  return *cache;
}

Material::Maker MakerOf(const TilingParams& params, const std::function<void(Canvas&)>& paint,
                        const std::string& paint_key, uint32_t seed) {
  Random random(seed);
  for (const char letter : params.variant_of.empty() ? params.name : params.variant_of)
    random = random.Fork(letter);
  return [=](int side, const Context& context) {
    const std::string key = absl::StrFormat("%s %d %a %a %d %s", params.name, side, params.size_m,
                                            params.headroom, Random(random).Bits(), paint_key);
    if (const auto cached = Textures().Lookup<MipTexture>(key)) return *cached;
    Canvas canvas(params.size_m, side, random, context);
    paint(canvas);
    MipTexture texture(canvas.texels(), canvas.texel(), params.headroom, /*wraps=*/true, context);
    if (side <= kMaxCachedSide)
      Textures().Insert(key, {std::make_shared<const MipTexture>(texture), texture.bytes()});
    return texture;
  };
}

}  // namespace

Material TilingMaterial(const TilingParams& params, std::function<void(Canvas&)> paint,
                        const std::string& paint_key) {
  const auto reseed = [=, paint = std::move(paint)](uint32_t seed) {
    return MakerOf(params, paint, paint_key, seed);
  };
  return {params.name, params.size_m, params.side, reseed(params.seed), reseed};
}

}  // namespace lithogen
