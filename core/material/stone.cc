#include "core/material/stone.h"

#include "core/base/noise.h"
#include "core/material/features.h"

namespace lithogen {
namespace {

// Feldspar, quartz and dark mica, of 1 to 6 mm. Each has cleaved along a plane of its own.
void PaintCrystals(Canvas& canvas, float contrast, float roughness) {
  canvas.Scatter({0.0015F, 0.006F, 0.6F, 1, 1.8F}, [&](Texel& t, const Canvas::Mark& mark) {
    const Vec3 mineral = mark.pick > 0.7F ? Splat(0.25F)
                         : mark.pick > 0  ? Vec3{1.35F, 1.28F, 1.2F}
                                          : Vec3{0.92F, 0.94F, 0.97F};
    t.color =
        Lerp(t.color, Lerp(Splat(1), mineral * (1 + 0.15F * mark.tone), contrast), mark.cover);
    t.height = Lerp(t.height, 0.22F * mark.lean, mark.cover);
    t.roughness = Lerp(t.roughness, roughness + 0.2F * mark.hue * contrast, mark.cover);
  });
}

void PaintOld(Canvas& canvas) {
  PaintCrystals(canvas, 0.55F, 0.85F);
  Flake(canvas, {0.2F, 0.004F, 1, 0.6F}, 0.002F, {0.16F, 0.13F, 0.1F});
  Chip(canvas, 0.015F, 0.14F, 0.18F, 0.16F, Splat(0.14F));
  Stain(canvas, {0.16F, 0.002F, 1, 0.8F}, 0.3F, {0.62F, 0.62F, 0.6F}, 0.2F);
  Pit(canvas, {0.002F, 0.008F, 0.02F, 0.6F, 1.6F}, 0.6F, 0.4F);
  Crack(canvas, {4, 0.25F, 0.001F}, 0.6F);
  GrowLichen(canvas, {1.9F, 2.1F, 1.2F}, 0.15F);
}

// A fracture runs on several planes at once, and leaves steps and plumes where they join.
void PaintFresh(Canvas& canvas) {
  PaintCrystals(canvas, 1, 0.6F);
  Roughen(canvas, {0.04F, 0.005F, 4}, 0.06F, Splat(0.05F));
  Flake(canvas, {0.1F, 0.004F, 2, 0.55F}, 0.0018F, Splat(0.06F));
  Chip(canvas, 0.01F, 0.1F, 0.3F, 0.2F, Splat(0.08F));
}

}  // namespace

void PaintCrag(Canvas& canvas) {
  const float s = canvas.size();
  Chip(canvas, s / 160, s / 9, 0.38F, 0.38F, {0.2F, 0.19F, 0.17F});
  Flake(canvas, {s / 10, s / 500, 0.7F, 0.62F}, s / 450, {0.16F, 0.14F, 0.12F});
  for (const float heading : {0.35F, 1.75F})
    Crack(canvas, {70 / (s * s), s / 5, s / 900, 0.3F, heading, 0.2F, 24}, 0.6F);
  Stain(canvas, {s / 12, s / 800, 2, 0.8F}, 0.3F, {0.7F, 0.64F, 0.6F}, 0.25F);  // Desert varnish.
  Roughen(canvas, {s / 160, s / 2000, 1, 0.85F}, 0.09F, Splat(0.25F));
}

Surface BrokenStone::MakeSurface() const {
  const float size = std::clamp(4 * width_, 0.8F, 4.0F);
  const int side = size < 1.5F ? 1024 : 2048;
  return {{Repeating("weathered_stone", size, side, 2.6F, seed_, PaintOld),
           Repeating("broken_stone", size, side, 1.7F, seed_, PaintFresh)},
          {{kOld, kOld}, {kFresh, kFresh}}};
}

Vec3 BrokenStone::Color(Vec3 p, Kind kind, float damp) const {
  const float clouds = FractalNoise(p / width_, 3, seed_);
  const Vec3 color =
      kind == kFresh ? fresh_ * (1 + 0.1F * clouds)
                     : old_ * (Splat(1) + Vec3{0.3F, 0.27F, 0.22F} * clouds) * (1 - 0.45F * damp);
  return Min(Max(color, {}), Splat(1));
}

}  // namespace lithogen
