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
// The materials. The coats are in the same order, but the last two come once for each heading.
enum Kind : uint32_t { kOutcrop, kPlaya, kSand, kCobbles, kGravel };
constexpr float kShore = 0.03F;  // The share of a playa's depth at which its mud hides the ground.
constexpr int kHeadings = 8;     // In half a turn. Bars lie along the nearest.

// Bushes of 0.4 to 1.6 m, over about the share `cover`, where `where` is positive.
void GrowScrub(Canvas& canvas, Vec3 plants, float cover, const Layer& where) {
  constexpr float kUsualAlbedo = 0.2F;  // Of the ground, which a material multiplies.
  const Layer twigs = canvas.Clouds({0.22F, 0.03F, 1, 0.85F});
  canvas.Scatter(
      {0.25F, 0.9F, cover / 2, 0.3F, 1.3F, &where, -0.3F}, [&](Texel& t, const Canvas::Mark& bush) {
        const float twig = twigs[bush.index], within = Saturate(bush.inside / bush.radius + 0.1F);
        const float leaf = SmoothStep(0, 0.15F, within + 0.45F * twig - 0.2F);
        // Some are dead and grey. All are pale at the crown, and dark between the twigs.
        const Vec3 own = bush.pick > 0.3F ? Splat(1.5F * plants.y)
                                          : plants * Vec3{1.05F + 0.2F * bush.hue, 0.92F, 1.4F};
        const Vec3 color =
            own * ((0.35F + 0.9F * within + 0.2F * bush.tone + 0.9F * twig) / kUsualAlbedo);
        t.color = Lerp(t.color * (1 - 0.7F * Saturate(2.5F * within)), Max(color, {}), leaf);
        t.height += leaf * bush.radius * (0.6F * std::sqrt(within) + 0.1F * twig);
      });
}

void PaintMatrix(Canvas& canvas, Vec3 tint) {
  Roughen(canvas, {0.03F, 0.003F, 1, 0.9F}, 0.085F, Splat(0.3F));
  canvas.Paint([&](Texel& t, const Canvas::Place&) { t.color = t.color * tint; });
}

// Floods sort their load into long bars of coarse stones, which darken. Threads of sand part and
// join between them, under cut banks where the bushes find water. All run along v.
void PaintBars(Canvas& canvas, float largest, Vec3 plants) {
  constexpr float kBank = 0.16F, kBarLength = 3;  // In metres, and in widths.
  constexpr Vec3 kThread = {1.14F, 1.12F, 1.08F};
  const float size = canvas.size();
  const Layer courses = canvas.Clouds({size / 3, size / 300, kBarLength, 0.47F}),
              sorting = canvas.Clouds({size / 12, size / 100, 2, 0.7F});
  Layer bars(courses.size()), banks = bars;
  canvas.Paint([&](Texel&, const Canvas::Place& at) {
    const float inland = std::abs(courses[at.index]) - 0.13F;
    bars[at.index] = Smaller(14 * inland, 0.25F + sorting[at.index]);
    banks[at.index] = 0.5F - 4 * std::abs(inland - 0.04F);
  });
  PaintMatrix(canvas, kSilt);
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    t.color = t.color * Lerp(kThread, kVarnish, SmoothStep(-0.9F, 0.3F, bars[at.index]));
  });
  Strew(canvas, {{largest / 30, largest / 8, 0.2F, 0.7F, 1.6F}, 0.55F, Splat(1.1F), 0.36F});
  Strew(canvas,
        {{largest / 8, largest / 2, 0.5F, 0.65F, 1.6F, &bars, -0.55F}, 0.6F, kVarnish, 0.5F});
  Strew(canvas,
        {{largest / 2, 1.7F * largest, 0.06F, 0.8F, 1.5F, &bars, -0.4F}, 0.7F, Splat(1), 0.45F});
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    t.height += kBank * SmoothStep(0.09F, 0.17F, std::abs(courses[at.index]));
  });
  canvas.ShadeHollows(largest, 0.55F);
  GrowScrub(canvas, plants, 0.1F, banks);
}

// Salt blooms on the mud, and heaves into ridges where its crust has cracked.
void PaintPlaya(Canvas& canvas) {
  PaintMatrix(canvas, Splat(1));
  Stain(canvas, {canvas.size() / 7, 0.05F, 1, 0.75F}, 0.45F, {1.14F, 1.17F, 1.22F}, 0.3F);
  Crack(canvas, {9, 0.7F, 0.02F, 0.5F, 0, kPi, 6}, 0.45F);
  canvas.Draw({0.35F, 4, 0.12F, 0.35F}, [](Texel& t, const Canvas::Mark& ridge) {
    t.height += 0.6F * ridge.inside * ridge.cover;
    t.color = Lerp(t.color, {1.25F, 1.3F, 1.38F}, ridge.cover);
  });
}

// The wind ripples it in places, and leaves a lag of granules.
void PaintSand(Canvas& canvas, Vec3 plants) {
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
  // Sheet floods sweep the lag into strips.
  const Layer strips = canvas.Clouds({3, 0.05F, 2, 0.65F});
  Strew(canvas, {{0.02F, 0.09F, 0.4F, 0.7F, 1.5F, &strips, -0.05F}, 0.55F, Splat(0.62F), 0.5F});
  GrowScrub(canvas, plants, 0.07F, strips);
}

void PaintOutcrop(Canvas& canvas, Vec3 plants) {
  PaintCrag(canvas);
  const Layer pockets = canvas.Clouds({canvas.size() / 8, canvas.size() / 40});
  std::vector<float> rock(pockets.size());
  canvas.Paint(
      [&](Texel& t, const Canvas::Place& at) { rock[at.index] = std::exchange(t.height, 0); });
  Strew(canvas, {{0.04F, 0.6F, 0.35F, 1, 1.7F, &pockets, -0.15F}, 0.6F, Splat(1.1F), 0.3F});
  canvas.Paint([&](Texel& t, const Canvas::Place& at) { t.height += rock[at.index]; });
  canvas.ShadeHollows(0.3F, 0.5F);
  GrowScrub(canvas, plants, 0.02F, pockets);
}

}  // namespace

Surface Alluvium::MakeSurface() const {
  constexpr float kHeadroom = 2;
  const Vec3 plants = plants_;
  Surface surface = {
      {Repeating("range_rock", 32, 2048, kHeadroom, seed_,
                 [=](Canvas& c) { PaintOutcrop(c, plants); }),
       Repeating("playa", 16, 1024, kHeadroom, seed_, PaintPlaya),
       Repeating("sand", 16, 2048, kHeadroom, seed_, [=](Canvas& c) { PaintSand(c, plants); }),
       Repeating("cobbles", 24, 2048, kHeadroom, seed_,
                 [=](Canvas& c) { PaintBars(c, 0.55F, plants); }),
       Repeating("gravel", 20, 2048, kHeadroom, seed_,
                 [=](Canvas& c) { PaintBars(c, 0.25F, plants); })},
      {{kOutcrop, kOutcrop}, {kOutcrop, kPlaya}, {kOutcrop, kSand}},
      1};
  for (int heading = 0; heading < kHeadings; ++heading) {
    const Vec3 front = Compass(180 - 180.0F * static_cast<float>(heading) / kHeadings);
    for (const Kind kind : {kCobbles, kGravel})
      surface.Add(Coat{kOutcrop, kind, Cross(kUp, front), kUp, front});
  }
  return surface;
}

uint32_t Alluvium::CoatAt(const Site& site) const {
  constexpr float kLeastBareSlope = 0.3F;  // Gentler rock lies under its own rubble.
  const float luck = Noise(site.position / (1.7F * cell_), seed_ + 7);
  if (site.playa > kShore) return kPlaya;
  const bool bare = site.cover + 0.2F * luck < 0.5F;
  if (bare && site.slope * (1 + 0.4F * luck) > kLeastBareSlope) return kOutcrop;
  const float size = site.grain_size * (1 + 0.5F * luck);
  if (size < kLeastPebble) return kSand;
  // Patches that lie a little askew break up the repeats.
  const int heading = Floor(std::atan2(site.downhill.x, site.downhill.z) / kPi * kHeadings + 0.5F +
                            2.5F * luck + 2 * kHeadings);
  return (size > kLeastCobble ? kCobbles : kGravel) + 2 * (heading % kHeadings);
}

// Fresh gravel is grey. Where it lies still it darkens with varnish; sand and silt stay pale.
Vec3 Alluvium::SedimentColor(const Site& site, float mottle) const {
  constexpr Vec3 kFresh = {0.8F, 0.86F, 1}, kOldest = {0.17F, 0.145F, 0.15F},
                 kFine = {0.8F, 0.79F, 0.8F};
  constexpr Vec3 kMud = {0.98F, 1.02F, 1.1F}, kSalt = {1.3F, 1.55F, 2.1F};
  const float coarse = SmoothStep(2 * kLeastPebble, 5 * kLeastPebble, site.grain_size);
  const float varnish =
      std::pow(Saturate(site.age), 0.8F) * (1.05F + 0.04F * mottle - 0.2F * site.hollow);
  const Vec3 laid =
      Lerp(kFine * (1 - 0.25F * site.age),
           Lerp(kFresh * (0.7F + 0.6F * site.hollow), kOldest, Saturate(varnish)), coarse);
  // Salts come out of the brine in rings, as it shrinks toward the deepest part.
  const float brine = site.playa * (1 + 0.25F * mottle);
  const float salt = 0.5F * (SmoothStep(0.16F, 0.19F, brine) + SmoothStep(0.36F, 0.42F, brine));
  return site.sediment * Lerp(laid, Lerp(kMud, kSalt, salt), SmoothStep(0, 2 * kShore, site.playa));
}

Vec3 Alluvium::Color(const Site& site) const {
  constexpr Vec3 kDip = {0.3F, 0, -0.35F};  // Of the beds that band the range, as rise over run.
  constexpr float kWetness = 0.45F;         // What water takes from the brightness of its bed.
  const float mottle = FractalNoise(site.position / (24 * cell_), 5, seed_),
              speckle = Noise(site.position / (1.3F * cell_), seed_ + 5);
  // Crests and cliffs are varnished rock, and gullies hold its paler rubble.
  const float bed = (site.position.y + Dot(site.position, kDip)) / (3 * cell_) + 1.5F * mottle;
  const float band = Noise(bed, seed_ + 8) + Noise(bed / 4, seed_ + 9);
  const Vec3 rock = site.rock * (Splat(1) + Vec3{0.2F, 0.22F, 0.24F} * band * (1 - site.hollow)) *
                    (Lerp(0.36F, 0.8F, site.hollow) * (1 + 0.2F * mottle + 0.14F * speckle));
  const float cover = std::max(site.cover, SmoothStep(0.12F, 0.04F, site.slope));
  const Vec3 ground = Lerp(rock, SedimentColor(site, mottle), cover) * (1 - kWetness * site.stream);
  // Thickets stand apart, and close up where springs water them. Salt bears none.
  const float thicket =
      SmoothStep(0.55F, 0.8F, 0.8F * site.damp + 0.6F * speckle * Saturate(4 * site.damp)) *
      SmoothStep(4 * kShore, 0, site.playa);
  return Min(Lerp(ground, plants_ * 0.6F, 0.85F * thicket), Splat(1)) *
         (0.97F + 0.1F * speckle * (1 - site.playa));
}

}  // namespace lithogen
