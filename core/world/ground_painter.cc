#include "core/world/ground_painter.h"

#include "core/base/noise.h"
#include "core/material/alluvium.h"
#include "core/material/model.h"
#include "core/world/cracked_mud.h"

namespace lithogen::world {
namespace {

constexpr Vec3 kDeepSea = {0.014F, 0.03F, 0.05F}, kShallowSea = {0.026F, 0.048F, 0.056F},
               kFoam = {0.5F, 0.55F, 0.55F};
// Bare rock breaks alike at every scale, so its material also lies over itself at these sizes.
// Then a tile that is too coarse for the smallest is still as rough as its finer neighbour.
constexpr std::array<float, 3> kCragSizes = {3.1F, 9.7F, 29};
constexpr float kCragStrength = 0.42F;

Look Sea(Vec3 p, float depth, float footprint) {
  Vec3 rise;
  float froth = 0;
  for (const float length : {23.0F, 6.1F, 1.7F, 0.45F, 0.13F, 0.04F}) {
    const float shown = Saturate(length / (3 * footprint) - 1);
    if (shown == 0) break;
    const Vec3 wave = {Noise(p * Vec3{0.5F, 0, 1} / length, 1), 0,
                       Noise(p * Vec3{0.5F, 0, 1} / length, 2)};
    rise += wave * (0.09F * shown);
    froth += wave.x * shown;
  }
  const Vec3 water = Lerp(kShallowSea, kDeepSea, Saturate(std::sqrt(depth / 8)));
  return {
      Lerp(water, kFoam, 0.35F * SmoothStep(1.0F, 1.7F, 0.6F * froth + Saturate(1.2F - depth / 2))),
      NormalOf(rise), 0.3F};
}

}  // namespace

GroundPainter::GroundPainter(const Workshop& workshop, float footprint, const Context& context)
    : ground_(workshop.world().ground),
      footprint_(footprint),
      context_(context),
      mud_(CrackedMud(workshop.world().seed)) {
  const auto swatch = [&](const Material& material, int side) {
    return Lazy<Swatch>::From([&workshop, &material, side](Context& job) {
      return workshop.SwatchOf("ground", material, side, job);
    });
  };
  for (const Material& material : ground_.surface().materials)
    swatches_.push_back(swatch(material, SideFor(material, footprint)));
  const Material& rock = ground_.surface().materials[ground_.surface().coats[Alluvium::kRock].cap];
  for (const float size : kCragSizes)
    crags_.push_back(swatch(rock, SideFor(rock, footprint / size)));
  mud_swatch_ = swatch(mud_, mud_.side);
}

// The normal is in the world's frame, as if the ground were level.
Look GroundPainter::Repeated(const Lazy<Swatch>& swatch, float size, const Coat& coat, Vec3 p,
                             float footprint) const {
  Look look = swatch.Get(context_).At(Slid({Dot(p, coat.across) / size, Dot(p, coat.front) / size}),
                                      footprint / size);
  look.normal = coat.across * look.normal.x - coat.front * look.normal.y + kUp * look.normal.z;
  return look;
}

Look GroundPainter::At(Vec3 p, Vec3 rise) const {
  const Ground::Spot spot = ground_.SpotAt(p, Length(rise), footprint_);
  if (spot.depth > 0) return Sea(p, spot.depth, footprint_);
  Look look = {spot.color, NormalOf(rise), 1};
  const Coat& coat = ground_.surface().coats[spot.coat];
  // A material fades as its repeat shrinks to a few texels, where it would show as a grid.
  const auto add = [&](const Lazy<Swatch>& swatch, float size, float footprint,
                       float strength = 1) {
    const float shown = strength * Saturate(std::log2(size / (14 * footprint_)) / 3);
    if (shown == 0) return;
    const Look fine = Repeated(swatch, size, coat, p, footprint);
    look.color = look.color * Lerp(Splat(1), fine.color, shown);
    look.normal += fine.normal * Vec3{shown, 0, shown};
    look.roughness = Lerp(look.roughness, fine.roughness, shown);
  };
  add(swatches_[coat.cap], ground_.surface().materials[coat.cap].size,
      spot.cracked ? std::max(footprint_, 0.4F) : footprint_);
  const float steep = kCragStrength * SmoothStep(0.15F, 0.55F, Length(rise));
  for (size_t i = 0; i < kCragSizes.size() && spot.coat == Alluvium::kRock; ++i) {
    // From near, its texels would show as blots.
    const float size = kCragSizes[i] * ground_.surface().materials[coat.cap].size;
    add(crags_[i], size, std::max(footprint_, size / 200), steep);
  }
  if (spot.cracked) add(mud_swatch_, mud_.size, footprint_);
  look.normal = Normalize(look.normal);
  return look;
}

}  // namespace lithogen::world
