#include "core/material/basalt.h"

#include "core/base/noise.h"
#include "core/material/features.h"

namespace lithogen {
namespace {

constexpr float kHeadroom = 4;  // Lichen is this much brighter than the rock, at most.
constexpr float kPlenty = 0.62F, kLichenCover = 0.24F;  // The one gives the other.
constexpr float kCreviceShade = 0.3F;
constexpr float kStriaWidth = 0.17F;  // In diameters.
constexpr float kFacesInRepeat = 2.6F, kWideColumn = 0.55F;

void PaintRock(Canvas& canvas) {
  Polish(canvas, 0.68F, 0.14F, 0.01F);
  Roughen(canvas, {0.12F, 0.01F}, 0.035F, {0.2F, 0.17F, 0.12F});
  Flake(canvas, {0.16F, 0.004F, 1, 0.6F}, 0.0014F, {0.2F, 0.17F, 0.13F});
  Chip(canvas, 0.015F, 0.12F, 0.16F, 0.16F, Splat(0.2F));
  // Weather etches the glass from between the crystals, and turns the iron to a brown rind.
  Roughen(canvas, {0.008F, 0.001F, 1, 0.85F}, 0.085F, Splat(0.42F));
  Stain(canvas, {0.2F, 0.002F, 1, 0.8F}, 0.3F, {1.42F, 1.25F, 1.0F}, 0.22F);
  // Gas left vesicles, in swarms.
  const Layer swarms = canvas.Clouds({0.15F, 0.04F});
  Pit(canvas, {0.001F, 0.005F, 0.075F, 0.3F, 1.6F, &swarms, -0.45F}, 0.8F, 0.6F);
  Pit(canvas, {0.006F, 0.016F, 0.006F, 0.5F, 1.7F, &swarms, -0.2F}, 0.5F, 0.45F);
  Crack(canvas, {3, 0.35F, 0.0012F, 0.3F}, 0.7F);
}

// A crack advances in steps. Each leaves a band that starts smooth, ends in hackles, and leans a
// little from the last.
void PaintStriae(Canvas& canvas, float width, float strength) {
  const float count = std::max(std::round(canvas.size() / width), 2.0F);
  const Layer waver = canvas.Clouds({6 * width, width / 8, 0.5F, 0.5F});
  const Layer hackles = canvas.Clouds({width / 6, width / 24, 4, 0.7F});
  const uint32_t seed = canvas.Chance().Seed();
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    const float place = at.v / canvas.size() * count + 0.3F * waver[at.index] + count;
    const float band = static_cast<float>(Floor(place)), share = place - band;
    const float lean = Noise(band - count * static_cast<float>(Floor(band / count)), seed);
    const float rough = SmoothStep(0.35F, 0.85F, share) * SmoothStep(1, 0.9F, share);
    const float ridge = Smaller(share / 0.85F, (1 - share) / 0.15F);
    t.height +=
        strength * width * (0.11F * ridge * (1 + 0.8F * lean) + 0.04F * rough * hackles[at.index]);
    t.color =
        t.color * (1 + strength * (0.25F * (ridge - 0.5F) + 0.2F * rough * hackles[at.index]));
  });
}

void PaintWall(Canvas& canvas, const Basalt::Recipe& recipe) {
  PaintRock(canvas);
  PaintStriae(canvas, kStriaWidth * recipe.diameter, recipe.striae);
  Stain(canvas, {0.06F, 0.004F, 10, 0.75F}, 0.25F, {0.66F, 0.68F, 0.72F}, 0.3F);
  // A wider column sheds wider slabs, and gathers wider streaks.
  const float d = canvas.size() / kFacesInRepeat;
  if (d < kWideColumn) return;
  Chip(canvas, d / 12, d / 2, 0.2F, 0.13F, {0.3F, 0.27F, 0.22F});
  Crack(canvas, {1.5F / (d * d), 0.8F * d, d / 110, 0.25F, 0, 0.3F}, 0.7F);
  Stain(canvas, {d / 4, d / 60, 7, 0.75F}, 0.3F, {0.66F, 0.64F, 0.62F}, 0.25F);
  Stain(canvas, {d / 4, d / 150, 2, 0.85F}, 0.2F, {1.25F, 1.3F, 0.95F}, 0.15F);
}

// A black film of tar lichen, which the sea keeps wet, and barnacles.
void PaintTidal(Canvas& canvas) {
  PaintRock(canvas);
  Polish(canvas, 0.36F, 0.16F, 0.012F);
  Stain(canvas, {0.14F, 0.003F, 1, 0.8F}, 0.3F, {1.15F, 1.3F, 0.6F}, 0.15F);
  const Layer beds = canvas.Clouds({0.2F, 0.03F});
  canvas.Scatter(
      {0.003F, 0.009F, 0.25F, 0.3F, 1.2F, &beds, 0.15F}, [](Texel& t, const Canvas::Mark& mark) {
        const float crater = SmoothStep(0.55F, 0.75F, mark.inside / mark.radius);
        t.height += Larger(mark.inside, 0) * (1 - crater);
        t.color = Lerp(t.color, Vec3{4.2F, 3.8F, 3} * (1 + 0.3F * mark.tone) * (1 - 0.8F * crater),
                       mark.cover);
        t.roughness = Lerp(t.roughness, 0.8F, mark.cover);
      });
}

}  // namespace

Basalt::Basalt(const Recipe& recipe, Surface& surface) : recipe_(recipe) {
  // Each face shows another part of the repeat.
  const float size = std::clamp(kFacesInRepeat * recipe.diameter, 1.0F, 12.0F);
  const auto add = [&](const char* name, std::function<void(Canvas&)> paint) {
    return surface.Add(
        Repeating(name, size, size < 2.7F ? 1024 : 2048, kHeadroom, recipe.seed, std::move(paint)));
  };
  const Vec3 rock = Max(Lerp(recipe.fresh, recipe.weathered, 0.4F), Splat(1e-3F));
  const Vec3 ratio = recipe.lichen / rock + Splat(0.02F);
  const Vec3 lichen = ratio * std::min(1.0F, 1.6F * kHeadroom / MaxComponent(ratio));
  walls_[kBare] = add("basalt_wall", [=](Canvas& canvas) {
    PaintWall(canvas, recipe);
    GrowLichen(canvas, lichen * 0.6F, -0.6F);
  });
  walls_[kLichen] = add("basalt_wall_lichen", [=](Canvas& canvas) {
    PaintWall(canvas, recipe);
    GrowLichen(canvas, lichen * 0.8F, 0.55F * kPlenty);
  });
  ends_[kBare] = add("basalt", PaintRock);
  ends_[kLichen] = add("basalt_lichen", [=](Canvas& canvas) {
    PaintRock(canvas);
    GrowLichen(canvas, lichen, kPlenty);
  });
  walls_[kTidal] = ends_[kTidal] = add("basalt_tidal", PaintTidal);
}

bool Basalt::HasLichen(Vec3 middle, float upward, float luck) const {
  // It wants light and rain, and cannot stand the sea.
  return middle.y > 1.5F * recipe_.tide_height &&
         Noise(middle / (7 * recipe_.diameter), recipe_.seed + 3) + 0.75F * upward + 0.35F * luck >
             0.3F;
}

float Basalt::Tidal(Vec3 p) const {
  if (p.y >= 2 * recipe_.tide_height) return 0;
  const float level =
      recipe_.tide_height *
      (1.05F + 0.22F * FractalNoise(p / (3 * recipe_.diameter), 3, recipe_.seed + 9));
  return SmoothStep(1.25F * level, 0.85F * level, p.y);
}

Vec3 Basalt::Color(const Site& site) const {
  const Vec3 p = site.position / recipe_.diameter;
  Vec3 color = recipe_.fresh;
  if (site.exposure > 0.3F) {
    // Rain runs down the walls, across joints and all, and keeps dark the lines that it takes.
    const float streaks = FractalNoise(p * Vec3{2, 0.12F, 2}, 2, recipe_.seed) * (1 - site.upward);
    const float patches = Noise(p * Vec3{0.2F, 0.12F, 0.2F}, recipe_.seed + 2) +
                          0.4F * Noise(p * 1.7F, recipe_.seed + 4);
    const float worn = 0.75F * site.weathering + 0.12F * site.upward + 0.3F * patches +
                       0.25F * streaks + 0.07F * site.tone;
    color = Lerp(color, recipe_.weathered, Saturate(worn)) *
            (1 - 0.5F * SmoothStep(-0.05F, -0.5F, streaks)) * (1 + 0.12F * site.tone);
    if (site.growth == kLichen) {
      const Vec3 crust = Lerp(recipe_.lichen, Splat(recipe_.lichen.y), 0.6F);
      color = Lerp(color, crust, kLichenCover * Lerp(0.35F, 1.0F, site.upward));
    }
    color = color * ((1 + 0.14F * site.stria * (1 - site.upward)) * (1 - 0.4F * site.puddled));
  }
  return Lerp(color, recipe_.fresh * 0.42F, Tidal(site.position)) *
         Lerp(kCreviceShade, 1.0F, SmoothStep(0.3F, 0.9F, site.exposure));
}

Vec3 Basalt::RubbleColor(Vec3 p) const {
  const float mottle = FractalNoise(p / (1.1F * recipe_.diameter), 3, recipe_.seed + 5);
  return Lerp(Lerp(recipe_.fresh, recipe_.weathered, Saturate(0.55F + 0.3F * mottle)) * 0.75F,
              recipe_.fresh * 0.5F, Tidal(p));
}

}  // namespace lithogen
