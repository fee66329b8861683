#include "core/material/mud.h"

#include "core/material/features.h"

namespace lithogen {
namespace {

constexpr float kHeadroom = 1.8F;
constexpr Vec3 kSilt = {1.35F, 1.4F, 1.48F}, kClay = {0.76F, 0.7F, 0.66F};

// The finest clay settles last, as a skin. Silt has less of one, and more grit.
void PaintFace(Canvas& canvas, float stickiness) {
  const float grit = Lerp(1.4F, 0.9F, stickiness);
  Polish(canvas, Lerp(0.92F, 0.78F, stickiness), 0.08F, 0.004F);
  Roughen(canvas, {0.06F, 0.006F}, 0.016F, {0.1F, 0.09F, 0.07F});
  Flake(canvas, {0.07F, 0.002F, 1, 0.62F}, 0.00035F, Splat(0.07F));
  Roughen(canvas, {0.004F, 0.0007F, 1, 0.9F}, 0.065F * grit, Splat(0.18F * grit));
  // Each drop of the last shower left a pit with a rim.
  const Layer soft = canvas.Clouds({0.12F, 0.04F});
  canvas.Scatter(
      {0.003F, 0.009F, 0.06F, 0, 1.15F, &soft, -0.2F}, [](Texel& t, const Canvas::Mark& mark) {
        const float within = mark.inside / mark.radius;
        const float rim = SmoothStep(-0.35F, 0, within), bowl = SmoothStep(0, 0.7F, within);
        t.height += mark.radius * (0.07F * rim - 0.26F * bowl) * (1 + 0.4F * mark.tone);
        t.color = t.color * (1 + 0.05F * rim - 0.13F * bowl);
      });
  Crack(canvas, {260, 0.05F, 0.00045F, 0.6F, 0, kPi, 8}, 0.55F);
  Stain(canvas, {0.1F, 0.001F, 1, 0.86F}, 0.1F, {1.28F, 1.36F, 1.5F}, 0.3F);  // Salt.
  Strew(canvas, {{0.0008F, 0.003F, 0.022F * grit, 0.8F, 1.5F}, 0.7F, Splat(0.95F), 0.45F});
  Strew(canvas, {{0.003F, 0.008F, 0.002F * grit, 0.9F, 1.5F}, 0.6F, Splat(0.95F), 0.3F});
  // Flakes of the skin have blown about, and gather in drifts.
  Strew(canvas, {{0.004F, 0.02F, 0.014F, 1, 1.7F, &soft, 0.1F}, 0.45F, Splat(1.2F), 0.2F});
}

// Each flood left a lamina of a millimetre or so.
void PaintEdge(Canvas& canvas) {
  LayBeds(canvas, {0.0007F, 0.004F, 0.4F, {0.2F, 0.21F, 0.22F}, 0.6F});
  Chip(canvas, 0.003F, 0.014F, 0.3F, 0.35F, Splat(0.14F));
  Roughen(canvas, {0.003F, 0.0005F, 0.5F, 0.9F}, 0.1F, Splat(0.2F));
}

void PaintCrumbs(Canvas& canvas) {
  Roughen(canvas, {0.005F, 0.0007F, 1, 0.9F}, 0.12F, Splat(0.35F));
  Strew(canvas, {{0.001F, 0.008F, 0.25F, 1, 1.7F}, 0.6F, Splat(1.6F), 0.25F, 0.92F});
  canvas.ShadeHollows(0.004F, 0.4F);
}

}  // namespace

Material Mud::Face() const {
  return Repeating(
      "mud", 0.7F, 1024, kHeadroom, recipe_.seed,
      [stickiness = recipe_.stickiness](Canvas& canvas) { PaintFace(canvas, stickiness); });
}

Surface Mud::MakeSurface() const {
  return {{Face(), Repeating("mud_edge", 0.2F, 512, kHeadroom, recipe_.seed, PaintEdge),
           Repeating("mud_crumbs", 0.3F, 512, kHeadroom, recipe_.seed, PaintCrumbs)},
          {{.wall = 1, .cap = 0}, {.wall = 1, .cap = 2}},
          1};
}

Vec3 Mud::Color(const Site& site) const {
  // Dark clay settles in the hollows, and pale silt on the banks. A plate dries palest at its
  // edges.
  const float clay = SmoothStep(-0.9F, 0.9F, site.hollow + 0.3F * site.patch + 0.1F * site.mottle);
  const Vec3 face = recipe_.dry * Lerp(kSilt, kClay, clay) *
                    (Splat(1) + Vec3{0.13F, 0.12F, 0.1F} * site.patch) *
                    (0.94F + 0.12F * SmoothStep(0.3F, 0, site.edge) + 0.05F * site.mottle);
  const float damp =
      std::max(0.7F * SmoothStep(0.05F, 1.2F, site.depth), 0.85F * (1 - site.exposure));
  return Min(Lerp(face, recipe_.damp, damp), Splat(1));
}

}  // namespace lithogen
