#include "core/material/calcite.h"

#include "core/base/noise.h"
#include "core/material/features.h"

namespace lithogen {
namespace {

constexpr float kHeadroom = 1.5F;
constexpr Vec3 kIron = {0.93F, 0.72F, 0.5F}, kManganese = {0.075F, 0.068F, 0.062F};
constexpr Vec3 kCreviceTint = {0.42F, 0.33F, 0.26F}, kMudTint = {0.95F, 0.72F, 0.5F};

// They are short, since long ones read as the grain of wood where a wall leans.
void PaintStreaks(Canvas& canvas) {
  Stain(canvas, {0.09F, 0.003F, 3.5F, 0.7F}, 0.3F, kIron, 0.2F);
  Stain(canvas, {0.08F, 0.002F, 2.5F, 0.75F}, 0.12F, {0.68F, 0.64F, 0.6F}, 0.2F);
  Stain(canvas, {0.02F, 0.002F, 7, 0.8F}, 0.14F, {0.7F, 0.58F, 0.46F}, 0.1F);
  Stain(canvas, {0.07F, 0.003F, 4, 0.7F}, 0.17F, {1.14F, 1.24F, 1.4F}, 0.14F);
}

// Where water only seeps and evaporates, it leaves knobs upon knobs.
void GrowPopcorn(Canvas& canvas, float threshold) {
  const Layer clusters = canvas.Clouds({0.12F, 0.02F, 1.6F, 0.75F});
  const auto knob = [](Texel& t, const Canvas::Mark& mark) {
    const float within = Saturate(mark.inside / mark.radius),
                dome = std::sqrt(within * (2 - within));
    t.height += 0.6F * mark.radius * dome;
    t.color = Lerp(t.color, Vec3{1.08F, 1.12F, 1.2F} * (0.85F + 0.25F * dome + 0.1F * mark.tone),
                   0.6F * mark.cover);
  };
  canvas.Scatter({0.009F, 0.02F, 0.55F, 0, 1.2F, &clusters, threshold + 0.2F}, knob);
  canvas.Scatter({0.0025F, 0.009F, 0.5F, 0, 1.2F, &clusters, threshold}, knob);
}

// A running film leaves ribs along its way, and ripples a centimetre apart across it.
void PaintFlowstone(Canvas& canvas) {
  constexpr float kRipple = 0.0105F;
  Polish(canvas, 0.36F, 0.24F, 0.008F);
  const Layer ribs = canvas.Clouds({0.07F, 0.015F, 3, 0.5F});
  const Layer phase = canvas.Clouds({0.06F, 0.007F, 0.8F, 0.55F});
  const Layer vigour = canvas.Clouds({0.1F, 0.02F, 2});
  const float count = std::round(canvas.size() / kRipple),
              resolved = SmoothStep(2, 4, kRipple / canvas.texel());
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    const float rib = std::sqrt(Square(ribs[at.index]) + 0.01F) - 0.4F;
    const float place = at.v / canvas.size() * count + 1.3F * phase[at.index] - 1.2F * rib + 8;
    const float share = place - static_cast<float>(Floor(place));
    // Each is a tiny dam: it swells downward, and is undercut.
    const float ripple = (SmoothStep(0, 0.7F, share) * SmoothStep(1, 0.7F, share) - 0.5F) *
                         resolved * SmoothStep(-0.2F, 0.6F, vigour[at.index]);
    t.height += 0.007F * rib + 0.0014F * ripple;
    t.color = t.color * (Splat(1) + Vec3{0.16F, 0.22F, 0.3F} * (ripple + 0.5F * rib));
  });
  PaintStreaks(canvas);
  GrowPopcorn(canvas, 0.3F);
  Roughen(canvas, {0.006F, 0.001F, 1, 0.8F}, 0.06F, Splat(0.18F));
  canvas.ShadeHollows(0.02F, 0.5F);
}

void PaintPopcorn(Canvas& canvas) {
  Polish(canvas, 0.72F, 0.15F, 0.004F);
  Roughen(canvas, {0.06F, 0.008F, 3}, 0.07F, {0.12F, 0.16F, 0.2F});
  PaintStreaks(canvas);
  GrowPopcorn(canvas, -0.4F);
  Roughen(canvas, {0.005F, 0.001F, 1, 0.9F}, 0.07F, Splat(0.2F));
  canvas.ShadeHollows(0.012F, 0.42F);
}

// On a gentle slope the ripples become dams, each with a pool the size of a fingernail.
void PaintMicrogours(Canvas& canvas) {
  constexpr float kDams = 3.5F;
  Polish(canvas, 0.25F, 0.14F, 0.008F);
  const Layer slope = canvas.Clouds({0.16F, 0.01F, 1, 0.5F});
  const float resolved = SmoothStep(0.006F, 0.003F, canvas.texel());
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    const float level = kDams * slope[at.index], share = level - static_cast<float>(Floor(level));
    const float rim = resolved * SmoothStep(0, 0.25F, share) * SmoothStep(0.6F, 0.25F, share);
    t.height += 0.0016F * (level - share + SmoothStep(0, 0.25F, share) + 0.7F * rim);
    t.color = t.color * (Splat(1) + Vec3{0.2F, 0.28F, 0.38F} * rim);
  });
  Stain(canvas, {0.1F, 0.003F, 1, 0.75F}, 0.3F, kIron, 0.2F);
  GrowPopcorn(canvas, 0.25F);
  Roughen(canvas, {0.006F, 0.001F, 1, 0.85F}, 0.07F, Splat(0.2F));
}

// Moving water dissolves scallops into the rock, and leaves a film of clay in its hollows.
void PaintCaveRock(Canvas& canvas, bool bedded) {
  Polish(canvas, 0.7F, 0.18F, 0.012F);
  if (bedded) LayBeds(canvas, {0.03F, 0.3F, 0.08F, Splat(0.16F), 0.5F});
  Pit(canvas, {0.04F, 0.16F, 0.6F, 0.3F, 1.5F}, 0.16F, 0.02F);
  Chip(canvas, 0.02F, 0.2F, 0.14F, 0.22F, Splat(0.2F));
  Pit(canvas, {0.003F, 0.016F, 0.035F, 0.5F, 1.7F}, 0.7F, 0.45F);
  Stain(canvas, {0.25F, 0.004F, bedded ? 2.0F : 1.0F, 0.8F}, 0.35F, kMudTint, 0.2F);
  canvas.Draw({2.5F, 0.5F, 0.003F, 0.3F}, [](Texel& t, const Canvas::Mark& vein) {
    t.color = Lerp(t.color, Splat(1.9F), 0.7F * vein.cover);
    t.height += vein.radius * vein.cover;
  });
  Roughen(canvas, {0.016F, 0.002F, 1, 0.85F}, 0.08F, Splat(0.3F));
  canvas.ShadeHollows(0.03F, 0.4F);
}

void PaintCaveMud(Canvas& canvas) {
  Polish(canvas, 0.55F, 0.22F, 0.02F);
  Roughen(canvas, {0.16F, 0.008F}, 0.045F, Splat(0.2F));
  Pit(canvas, {0.008F, 0.035F, 0.04F}, 0.45F, 0.2F);  // Drips.
  Roughen(canvas, {0.01F, 0.002F, 1, 0.9F}, 0.08F, Splat(0.25F));
  Strew(canvas, {{0.004F, 0.11F, 0.05F, 1, 1.8F}, 0.55F, {1.2F, 1.4F, 1.75F}, 0.3F, 0.7F});
  canvas.ShadeHollows(0.03F, 0.4F);
}

}  // namespace

Surface Calcite::MakeSurface() const {
  Surface surface;
  surface.roughness = 0.45F;
  const auto add = [&](const char* name, float size, float headroom,
                       std::function<void(Canvas&)> paint) {
    return surface.Add(Repeating(name, size, 1024, headroom, recipe_.seed, std::move(paint)));
  };
  const uint32_t flowstone = add("flowstone", 1, kHeadroom, PaintFlowstone),
                 gours = add("microgours", 1, kHeadroom, PaintMicrogours),
                 popcorn = add("popcorn", 1.1F, kHeadroom, PaintPopcorn),
                 wall =
                     add("cave_wall", 2, 2.2F, [](Canvas&canvas) { PaintCaveRock(canvas, true); }),
                 roof =
                     add("cave_roof", 2, 2.2F, [](Canvas&canvas) { PaintCaveRock(canvas, false); }),
                 mud = add("cave_mud", 2, 2.5F, PaintCaveMud);
  for (const uint32_t calcite : {flowstone, gours, popcorn})
    surface.materials[calcite].size *= recipe_.grain;
  surface.coats = {{flowstone, gours},
                   {popcorn, popcorn},
                   {wall, roof},
                   {wall, mud},
                   {.wall = wall, .cap = roof, .buried = true}};
  return surface;
}

Vec3 Calcite::Stained(float stain) const {
  // A stain absorbs, so the way between the colours is nearer geometric than straight.
  const Vec3 product = recipe_.pure * recipe_.stained;
  const Vec3 middle = {std::sqrt(product.x), std::sqrt(product.y), std::sqrt(product.z)};
  return stain < 0.5F ? Lerp(recipe_.pure, middle, Saturate(2 * stain))
                      : Lerp(middle, recipe_.stained, Saturate(2 * stain - 1));
}

Calcite::Spot Calcite::Deposit(Vec3 p, float stain, float flow) const {
  const Vec3 q = p / recipe_.streak_width;
  const float streaks = Noise(q * Vec3{1, 0.07F, 1}, recipe_.seed) +
                        0.6F * Noise(q * Vec3{2.7F, 0.3F, 2.7F}, recipe_.seed + 4),
              sources = Noise(q * Vec3{0.16F, 0.05F, 0.16F}, recipe_.seed + 1),
              ages = Noise(q * Vec3{0.09F, 0.06F, 0.09F}, recipe_.seed + 2);
  // Water carries iron or it does not, so there is little between white and rust.
  const float iron = stain + 0.17F * streaks + 0.42F * sources;
  const Vec3 color = Stained(0.3F * iron + 0.62F * SmoothStep(0.42F, 0.5F, iron) + 0.1F * streaks);
  // What has long been dry blackens with manganese and soot.
  const float dryness = ages + 0.22F * streaks + 0.5F - flow;
  return {Lerp(color, color * kManganese + recipe_.rock * 0.16F,
               0.75F * SmoothStep(0.34F, 0.5F, dryness)),
          dryness > -0.05F ? kDry : kWet};
}

Vec3 Calcite::Bed(Vec3 p) const {
  return recipe_.rock * (1 + 0.3F * Noise(p.y / 0.17F, recipe_.seed));
}

Calcite::Spot Calcite::On(const Wall& wall) const {
  const Vec3 p = wall.position;
  const float mottle = FractalNoise(p / 0.3F, 2, recipe_.seed + 5);
  const float streaks = Noise(p * Vec3{1, 0.1F, 1} / 0.16F, recipe_.seed + 3);
  const float crust = SmoothStep(0.3F, 0.42F, wall.seepage + 0.3F * streaks + 0.12F * mottle);
  const float mud = SmoothStep(0.7F, 0.85F, wall.normal.y + 0.1F * mottle);
  const Vec3 bare = Lerp(Bed(p), recipe_.rock * kMudTint * 0.8F, mud) * (1 + 0.25F * mottle);
  if (crust == 0) return {bare, mud > 0.5F ? kMud : kRock};
  const Spot deposit = Deposit(p, wall.stain + 0.15F, wall.seepage - 0.1F);
  return {Lerp(bare, deposit.color, crust), crust > 0.5F ? deposit.coat
                                            : mud > 0.5F ? kMud
                                                         : kRock};
}

Vec3 Calcite::Lodged(Vec3 color, float hollow) const {
  return Lerp(color, recipe_.pure, 0.3F * SmoothStep(-0.05F, -0.3F, hollow)) *
         Lerp(Splat(1), kCreviceTint, SmoothStep(-0.06F, 0.16F, hollow));
}

Vec3 Calcite::Sheltered(Vec3 color, float exposure) {
  return Min(color, Splat(1)) * Lerp(kCreviceTint, Splat(1), SmoothStep(0.45F, 1, exposure));
}

}  // namespace lithogen
