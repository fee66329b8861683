#include "core/material/alluvium.h"

#include <utility>

#include "core/base/noise.h"
#include "core/material/features.h"
#include "core/material/stone.h"

namespace lithogen {
namespace {

// Wentworth's classes, in metres.
constexpr float kLeastCobble = 0.064F, kLeastPebble = 0.008F;
constexpr Vec3 kSilt = {1.3F, 1.24F, 1.14F}, kVarnish = {0.8F, 0.76F, 0.74F};

void PaintMatrix(Canvas& canvas, Vec3 tint) {
  Roughen(canvas, {0.03F, 0.003F, 1, 0.9F}, 0.085F, Splat(0.3F));
  canvas.Paint([&](Texel& t, const Canvas::Place&) { t.color = t.color * tint; });
}

// Floods sort their load into bars of coarse stones, with finer ones in the swales between.
void PaintBars(Canvas& canvas, float largest) {
  PaintMatrix(canvas, kSilt);
  const Layer bars = canvas.Clouds({canvas.size() / 9, canvas.size() / 50, 1, 0.7F});
  Strew(canvas, {{largest / 40, largest / 8, 0.4F, 0.7F, 1.6F}, 0.55F, Splat(1), 0.36F});
  Strew(canvas, {{largest / 8, largest / 2, 0.33F, 0.65F, 1.6F, &bars, -0.6F},
                 0.6F,
                 Lerp(Splat(1), kVarnish, 0.6F),
                 0.36F});
  Strew(canvas,
        {{largest / 2, 1.6F * largest, 0.05F, 0.7F, 1.5F, &bars, -0.3F}, 0.6F, kVarnish, 0.3F});
  canvas.ShadeHollows(largest / 5, 0.4F);
}

// The wind ripples it in places, and leaves a lag of granules.
void PaintSand(Canvas& canvas) {
  constexpr float kRipple = 0.11F;
  PaintMatrix(canvas, Splat(1));
  const Layer phase = canvas.Clouds({0.8F, 0.1F, 0.5F, 0.45F}), drifts = canvas.Clouds({1, 0.25F});
  const float count = std::round(canvas.size() / kRipple);
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    const float place = at.v / canvas.size() * count + 1.6F * phase[at.index] + 8,
                share = place - static_cast<float>(Floor(place));
    const float ripple = (SmoothStep(0, 0.7F, share) * SmoothStep(1, 0.7F, share) - 0.5F) *
                         SmoothStep(0.2F, -0.5F, drifts[at.index]);
    t.height += 0.008F * ripple;
    t.color = t.color * (1 + 0.12F * ripple);
  });
  Crack(canvas, {14, 0.3F, 0.005F, 0.6F, 0, kPi, 6}, 0.25F);
  Strew(canvas, {{0.008F, 0.04F, 0.22F, 0.7F, 1.5F, &drifts, -0.6F}, 0.55F, Splat(0.72F), 0.4F});
  Strew(canvas, {{0.04F, 0.1F, 0.008F, 0.7F, 1.5F}, 0.55F, Splat(0.7F), 0.4F});
}

void PaintOutcrop(Canvas& canvas) {
  PaintCrag(canvas);
  const Layer pockets = canvas.Clouds({canvas.size() / 8, canvas.size() / 40});
  std::vector<float> rock(pockets.size());
  canvas.Paint(
      [&](Texel& t, const Canvas::Place& at) { rock[at.index] = std::exchange(t.height, 0); });
  Strew(canvas, {{0.04F, 0.6F, 0.35F, 1, 1.7F, &pockets, -0.15F}, 0.6F, Splat(1.1F), 0.3F});
  canvas.Paint([&](Texel& t, const Canvas::Place& at) { t.height += rock[at.index]; });
  canvas.ShadeHollows(0.3F, 0.5F);
}

}  // namespace

Surface Alluvium::MakeSurface() const {
  constexpr float kHeadroom = 2;
  return {{Repeating("range_rock", 20, 2048, kHeadroom, seed_, PaintOutcrop),
           Repeating("cobbles", 16, 2048, kHeadroom, seed_,
                     [](Canvas& canvas) { PaintBars(canvas, 0.55F); }),
           Repeating("gravel", 12, 2048, kHeadroom, seed_,
                     [](Canvas& canvas) { PaintBars(canvas, 0.2F); }),
           Repeating("sand", 8, 2048, kHeadroom, seed_, PaintSand)},
          {{kRock, kRock}, {kRock, kCobbles}, {kRock, kGravel}, {kRock, kSand}},
          1};
}

Alluvium::Kind Alluvium::CoatAt(const Site& site) const {
  const float luck = Noise(site.position / (1.7F * cell_), seed_ + 7);
  constexpr float kLeastBareSlope = 0.3F;  // Gentler rock lies under its own rubble.
  if (site.cover + 0.2F * luck < 0.5F) {
    const float slope = site.slope * (1 + 0.4F * luck);
    return slope > kLeastBareSlope ? kRock : slope > kLeastBareSlope / 5 ? kCobbles : kGravel;
  }
  const float size = site.grain_size * (1 + 0.5F * luck);
  return size > kLeastCobble ? kCobbles : size > kLeastPebble ? kGravel : kSand;
}

Vec3 Alluvium::Color(const Site& site) const {
  const float mottle = FractalNoise(site.position / (20 * cell_), 4, seed_),
              speckle = Noise(site.position / (1.3F * cell_), seed_ + 5);
  // Gravel that lies still darkens with varnish; sand and silt stay pale.
  const float varnish =
      std::sqrt(Saturate(site.grain_size / kLeastCobble)) * (0.85F + 0.15F * mottle);
  const Vec3 alluvium = site.sediment * Lerp(Splat(0.9F), {0.24F, 0.2F, 0.18F}, varnish);
  const Vec3 ground = Lerp(site.rock * Lerp(0.8F, 0.45F, site.hollow), alluvium, site.cover);
  // Scrub is thin, and thick only where springs water it.
  const float scrub =
      SmoothStep(1.1F, 0.35F, site.slope) *
      Saturate(0.14F + 0.08F * mottle + (0.12F + 0.5F * site.damp) * speckle + 0.3F * site.damp);
  return Min(Lerp(Lerp(ground, plants_, scrub), site.sediment, 0.85F * site.washed), Splat(1)) *
         (0.95F + 0.16F * speckle);
}

}  // namespace lithogen
