#include "core/material/soil.h"

#include "core/base/noise.h"
#include "core/material/features.h"

namespace lithogen {

Material Scree(float largest, uint32_t seed) {
  return Repeating("scree", 9 * largest, 1024, 2.6F, seed, [largest](Canvas& canvas) {
    Roughen(canvas, {largest / 20, largest / 160, 1, 0.9F}, 0.1F, Splat(0.4F));
    canvas.Paint([](Texel& t, const Canvas::Place&) {
      t.color = t.color * Vec3{0.55F, 0.48F, 0.4F};
    });
    Strew(canvas, {{largest / 32, largest / 2, 0.6F, 1, 1.9F}, 0.7F, Splat(1), 0.3F});
    Strew(canvas, {{largest / 2, largest, 0.16F, 1, 1.6F}, 0.6F, Splat(1.1F), 0.25F});
    Chip(canvas, largest / 8, largest / 2, 0.15F, 0.2F, Splat(0.12F));
    canvas.ShadeHollows(largest / 4, 0.6F);
  });
}

Material Turf(uint32_t seed) {
  return Repeating("turf", 2.5F, 1024, 3, seed, [](Canvas& canvas) {
    // Tints of green: soil has less of it, and straw more red.
    constexpr Vec3 kSoil = {0.95F, 0.55F, 0.7F}, kStraw = {2.6F, 1.8F, 2},
                   kStone = {1.9F, 1.55F, 3};
    Roughen(canvas, {0.03F, 0.004F, 1, 0.9F}, 0.12F, Splat(0.4F));
    canvas.Paint([&](Texel& t, const Canvas::Place&) { t.color = t.color * kSoil; });
    Strew(canvas, {{0.008F, 0.07F, 0.025F, 0.8F, 1.6F}, 0.5F, kStone});
    const Layer tufts = canvas.Clouds({0.25F, 0.05F, 1, 0.85F});
    canvas.Draw({11000, 0.075F, 0.004F, 0.3F, 0, kPi, 2}, [&](Texel& t, const Canvas::Mark& blade) {
      const float vigour = tufts[blade.index],
                  cover = blade.cover * SmoothStep(-0.75F, -0.45F, vigour + 0.35F * blade.pick);
      const Vec3 color =
          Lerp({0.85F, 1.05F, 0.7F}, kStraw, SmoothStep(0.45F, 1.1F, blade.hue - 0.4F * vigour));
      t.color =
          Lerp(t.color, color * ((1 + 0.3F * blade.tone) * (0.6F + 0.8F * blade.lean)), cover);
      t.height = Lerp(t.height, 0.002F * (1 + blade.pick) + 0.005F * blade.lean, cover);
      t.roughness = Lerp(t.roughness, 0.75F, cover);
    });
    canvas.Paint([&](Texel& t, const Canvas::Place& at) { t.height += 0.03F * tufts[at.index]; });
    canvas.ShadeHollows(0.08F, 0.5F);
  });
}

Vec3 TurfColor(Vec3 green, Vec3 p, float scale, uint32_t seed) {
  const float dryness = FractalNoise(p / scale, 4, seed);
  return green * (Splat(1) + Vec3{0.42F, 0.24F, 0.3F} * dryness);
}

}  // namespace lithogen
