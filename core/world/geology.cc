#include "core/world/geology.h"

#include "core/base/noise.h"
#include "core/ground/distance.h"
#include "core/ground/valleys.h"
#include "core/material/alluvium.h"
#include "core/sample/sampler.h"

namespace lithogen::world {
namespace {

constexpr float kProvinceWidth = 1.0F / 5;  // As a fraction of the world's size.
constexpr float kSteepestFlow = 0.1F;       // Lava runs off a steeper slope.
constexpr float kFarFromLava = -200;

// Returns which nodes have one kind of rock. Of the eligible nodes, they are the `fraction` where
// seeded noise is highest. If a mask is given, they are the nodes where it is white.
std::vector<uint8_t> SelectProvince(const Land& land, double fraction, const Mask& given,
                                    uint32_t seed, bool in_beds,
                                    const std::function<bool(size_t node, Vec3 at)>& is_eligible,
                                    const Context& context) {
  Heightfield field = land.heights;
  const Box box = {field.Position(0, 0), field.Position(field.columns - 1, field.rows - 1)};
  const Mask mask = given.Over(box);
  const float width = kProvinceWidth * MaxComponent(box.Size());
  // Beds lie level, so their edge tends to follow a contour.
  constexpr float kBedding = 0.9F;
  const float relief =
      std::max(std::ranges::max(field.values) - std::ranges::min(field.values), 1.0F);
  field.Fill(context, [&](Vec3 at) {
    const size_t node = land.NodeAt(at);
    if (given.is_given()) return mask.At(at) > 0.5F && land.units[node] != kSea ? 1 : -kInfinity;
    if (fraction == 0 || !is_eligible(node, at)) return -kInfinity;
    return FractalNoise(at / width, 6, seed) +
           (in_beds ? kBedding * land.heights.values[node] / relief : 0);
  });
  std::vector<float> open;
  std::ranges::copy_if(field.values, std::back_inserter(open),
                       [](float v) { return v > -kInfinity; });
  std::vector<uint8_t> within(field.values.size());
  if (open.empty()) return within;
  const auto edge =
      open.begin() + static_cast<ptrdiff_t>((1 - fraction) * static_cast<double>(open.size() - 1));
  std::ranges::nth_element(open, edge);
  for (size_t node = 0; node < within.size(); ++node)
    within[node] = field.values[node] >= *edge ? 1 : 0;
  return within;
}

// Assigns a unit to the nodes `within`, and tints them with its colour. The tint keeps the ground's
// variations in brightness, and fades out at the unit's edge.
void Recolor(const std::vector<uint8_t>& within, Unit unit, Vec3 color, Land& land) {
  // `kApron` is the distance in metres over which the unit's debris spreads.
  constexpr float kDefaultAlbedo = 0.2F, kApron = 55;
  Heightfield fraction = land.heights;
  fraction.values.assign(within.begin(), within.end());
  fraction.Blur(std::clamp(Floor(Square(kApron / fraction.spacing)), 1, 40));
  for (size_t node = 0; node < within.size(); ++node) {
    if (within[node] != 0) land.units[node] = unit;
    const float tone = std::sqrt(std::min(land.colors[node].y / kDefaultAlbedo, 1.5F));
    land.colors[node] =
        Lerp(land.colors[node], color * tone, SmoothStep(0.02F, 0.4F, fraction.values[node]));
  }
}

}  // namespace

void AssignGeology(const Parameters& p, const Inputs& inputs, uint64_t seed, Land& land,
                   const Context& context) {
  constexpr Vec3 kRedBeds = {0.45F, 0.215F, 0.115F}, kGreyBeds = {0.21F, 0.155F, 0.11F};
  const Heightfield smooth = Smoothed(land.heights, 3 * land.heights.spacing, context);
  const auto slope = [&](Vec3 at) { return Length(smooth.Slope(at, 2 * land.heights.spacing)); };
  const auto is_upland = [&](size_t node, Vec3 at) {
    return (land.units[node] == kRange || land.units[node] == kTurf) && slope(at) > 0.12F;
  };
  const auto province = [&](const std::string& name, double fraction, const auto& is_eligible) {
    const Mask mask = inputs.masks.contains(name) ? inputs.masks.at(name) : Mask();
    std::vector<uint8_t> within = SelectProvince(
        land, fraction, mask, Random(seed).Fork(kProvinces).Fork(name[0]).Fork(name[1]).Seed(),
        name == "hoodoos", is_eligible, context);
    if (mask.is_given() && std::ranges::count(within, 0) == std::ssize(within))
      throw EmptyRegion(
          "masks: the mask of " + name +
          " selects no land; its white lies in the sea, or between the world's cells");
    return within;
  };
  const auto beds = province("hoodoos", p.hoodoos(), is_upland);
  auto limestone = province("caves", p.caves(), is_upland);
  for (size_t node = 0; node < beds.size() && !inputs.masks.contains("caves"); ++node)
    limestone[node] = beds[node] == 0 ? limestone[node] : 0;
  const auto mud =
      province("mud", p.mud(), [&](size_t node, Vec3) { return land.units[node] == kPlaya; });
  const auto lava = province("columns", p.columns(), [&](size_t node, Vec3 at) {
    if (p.landscape() == Parameters::LANDSCAPE_COAST) return land.units[node] != kSea;
    return land.units[node] == kFan && slope(at) < kSteepestFlow;
  });

  Recolor(limestone, kLimestone, kGreyBeds, land);
  Recolor(beds, kBedded, kRedBeds, land);
  land.lava = land.heights;
  land.lava.values.assign(lava.begin(), lava.end());
  land.lava.Blur(p.landscape() == Parameters::LANDSCAPE_COAST ? 1 : 6);
  for (float& fraction : land.lava.values) fraction -= 0.5F;
  land.lava = DistanceWithin(std::move(land.lava), context);
  for (size_t node = 0; node < mud.size(); ++node) {
    float& inland = land.lava.values[node];
    inland = std::clamp(inland, kFarFromLava, -kFarFromLava);
    if (mud[node] != 0) land.units[node] = kCrackedMud;
    if (mud[node] != 0) land.bindings[node] = Alluvium::kMud;
    if (inland > 0 && land.units[node] != kBedded && land.units[node] != kLimestone)
      land.units[node] = kLava;
  }
}

Image PaintGeology(const Land& land) {
  constexpr std::array<std::array<uint8_t, 3>, kSea + 1> kColors = {{{150, 130, 115},
                                                                     {225, 200, 130},
                                                                     {235, 235, 225},
                                                                     {255, 245, 200},
                                                                     {230, 110, 50},
                                                                     {130, 170, 215},
                                                                     {110, 60, 110},
                                                                     {110, 160, 90},
                                                                     {40, 80, 130}}};
  Image picture = {land.heights.columns, land.heights.rows, {}};
  for (const uint8_t unit : land.units)
    picture.bytes.insert(picture.bytes.end(), kColors[unit].begin(), kColors[unit].end());
  return picture;
}

}  // namespace lithogen::world
