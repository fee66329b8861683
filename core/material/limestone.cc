#include "core/material/limestone.h"

#include "core/base/noise.h"
#include "core/material/features.h"

namespace lithogen {
namespace {

constexpr float kHeadroom = 1.55F;
constexpr float kWidestFineBedded = 7;               // A hoodoo, in metres.
constexpr Vec3 kLime = {0.1F, 0.17F, 0.22F};         // More lime is paler, and less red.
constexpr Vec3 kWash = {0.93F, 0.77F, 0.68F};        // Red clay, from the beds above.
constexpr Vec3 kCreviceTint = {0.62F, 0.5F, 0.45F};  // It gathers where no rain washes.

// Rain carries clay down a face, and it dries as a curtain of runnels.
void PaintWash(Canvas& canvas, float cover) {
  const Layer curtains = canvas.Clouds({0.4F, 0.012F, 6, 0.72F});
  const Layer runnels = canvas.Clouds({0.07F, 0.012F, 7, 0.6F});
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    const float coat = SmoothStep(-0.15F, 0.3F, curtains[at.index] + cover - 0.6F);
    const float rib = std::abs(runnels[at.index]) - 0.4F;
    t.height = t.height * (1 - 0.3F * coat) + coat * 0.012F * rib;
    t.color = Lerp(t.color, Lerp(t.color, Splat(1), 0.5F) * kWash * (1 + 0.2F * rib), coat);
  });
}

void PaintLimestone(Canvas& canvas) {
  LayBeds(canvas, {0.04F, 0.45F, 0.2F, kLime});
  Chip(canvas, 0.05F, 0.6F, 0.32F, 0.26F, kLime * 0.6F);
  Flake(canvas, {0.5F, 0.012F, 0.4F, 0.62F}, 0.009F, kLime * 0.5F);
  const Layer porous = canvas.Clouds({1, 0.15F, 0.2F});
  Pit(canvas, {0.008F, 0.07F, 0.07F, 0.7F, 1.8F, &porous, -0.1F}, 0.7F, 0.35F);
  Crack(canvas, {0.9F, 1.1F, 0.006F, 0.4F, kPi / 2, 0.35F, 20}, 0.55F);
  PaintWash(canvas, 0.35F);
  Roughen(canvas, {0.05F, 0.003F, 0.7F, 0.8F}, 0.075F, Splat(0.17F));
  canvas.ShadeHollows(0.08F, 0.4F);
}

void PaintMudstone(Canvas& canvas) {
  LayBeds(canvas, {0.02F, 0.2F, 0.22F, kLime * 1.2F, 0.5F});
  Roughen(canvas, {0.6F, 0.08F, 0.3F}, 0.1F, kLime * 0.6F);
  // It slakes into crumbs.
  Chip(canvas, 0.02F, 0.16F, 0.45F, 0.4F, Splat(0.13F));
  PaintWash(canvas, 0.5F);
  Roughen(canvas, {0.03F, 0.003F, 0.6F, 0.85F}, 0.1F, Splat(0.2F));
  canvas.ShadeHollows(0.05F, 0.4F);
}

// The top or the underside of a ledge: plates that part along the beds.
void PaintLedge(Canvas& canvas) {
  Flake(canvas, {0.6F, 0.012F, 1, 0.6F}, 0.018F, kLime * 0.7F);
  Chip(canvas, 0.04F, 0.4F, 0.3F, 0.28F, kLime * 0.6F);
  Pit(canvas, {0.008F, 0.06F, 0.025F, 0.6F, 1.7F}, 0.7F, 0.3F);
  Crack(canvas, {2, 0.8F, 0.006F, 0.5F, 0, kPi, 16}, 0.5F);
  Roughen(canvas, {0.04F, 0.004F, 1, 0.85F}, 0.09F, Splat(0.2F));
  canvas.ShadeHollows(0.08F, 0.4F);
}

// Clay that swells and dries to a crust, under chips of limestone that creep down in trains.
void PaintDebris(Canvas& canvas) {
  Roughen(canvas, {0.5F, 0.06F}, 0.025F, kLime * 0.5F);
  Roughen(canvas, {0.04F, 0.004F, 1, 0.85F}, 0.1F, Splat(0.22F));
  Crack(canvas, {90, 0.13F, 0.003F, 0.7F, 0, kPi, 5}, 0.35F);
  const Layer trains = canvas.Clouds({0.7F, 0.15F, 1, 0.7F});
  Strew(canvas, {{0.008F, 0.03F, 0.14F, 1, 1.7F}, 0.6F, {1.03F, 1.08F, 1.12F}, 0.18F, 0.9F});
  Strew(canvas,
        {{0.02F, 0.2F, 0.11F, 1, 1.7F, &trains, -0.35F}, 0.65F, {1.1F, 1.22F, 1.36F}, 0.18F, 0.9F});
  canvas.ShadeHollows(0.06F, 0.35F);
}

}  // namespace

Limestone::Limestone(const Recipe& recipe, Beds beds, Surface& surface)
    : recipe_(recipe), beds_(std::move(beds)) {
  // Joints lie further apart in thicker beds, which shed larger rubble.
  const float coarseness = std::max(recipe.scale / kWidestFineBedded, 1.0F);
  const auto add = [&](const char* name, float size, int side, void (*paint)(Canvas&)) {
    Material material = Repeating(name, size, side, kHeadroom, recipe.seed, paint);
    material.size *= coarseness;
    return surface.Add(std::move(material));
  };
  const uint32_t limestone = add("limestone", 6, 2048, PaintLimestone),
                 mudstone = add("mudstone", 3.7F, 1024, PaintMudstone),
                 ledge = add("ledge", 4, 1024, PaintLedge),
                 debris = add("debris", 6, 2048, PaintDebris);
  // One box for the whole scene, sheared by the dip, keeps the thin beds in line.
  const auto coat = [&](uint32_t wall, uint32_t cap) {
    return surface.Add(Coat{.wall = wall, .cap = cap, .up = kUp + recipe.dip});
  };
  hard_ = coat(limestone, ledge);
  soft_ = coat(mudstone, ledge);
  slope_ = coat(mudstone, debris);
}

uint32_t Limestone::CoatAt(const Site& site) const {
  constexpr float kSoftest = 1.3F;  // Of limestone.
  if (site.outcrop + 0.3F * site.grain < 0.5F) return slope_;
  return site.hardness < kSoftest ? soft_ : hard_;
}

Vec3 Limestone::Color(const Site& site) const {
  const Vec3 p = site.position;
  const float s = recipe_.scale;
  Vec3 color;
  if (site.outcrop < 1) {
    // The debris comes from the beds above, and dries pale on the ribs between the gullies.
    const float chips =
        SmoothStep(0.1F, 0.5F, Noise(p / (0.9F * s), recipe_.seed + 2) + 0.5F * site.grain);
    color = Lerp(recipe_.talus, beds_(p + kUp * (0.3F * s * site.rib)), 0.6F) *
            Lerp(Vec3{0.74F, 0.65F, 0.6F}, Splat(1.04F), site.rib) *
            (Splat(1) + kLime * (1.5F * chips));
  }
  if (site.outcrop > 0) {
    // Mud runs down the faces, and carries each bed's colour onto the one below.
    const float wash = Saturate(0.3F + Noise(p * Vec3{1, 0.1F, 1} / (0.13F * s), recipe_.seed + 1));
    const Vec3 bed = site.source
                         ? beds_(*site.source)
                         : Lerp(beds_(p), beds_(p + kUp * (0.6F * s * wash)) * kWash, 0.6F * wash);
    const Vec3 dusty = Lerp(bed, recipe_.talus, 0.35F * SmoothStep(0.4F, 0.9F, site.normal.y));
    color = Lerp(color, dusty * Lerp(kCreviceTint, Splat(1), SmoothStep(0.4F, 1, site.exposure)),
                 site.outcrop);
  }
  return color * (1 + 0.12F * site.grain);
}

}  // namespace lithogen
