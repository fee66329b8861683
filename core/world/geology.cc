#include "core/world/geology.h"

#include "core/ground/distance.h"
#include "core/ground/valleys.h"
#include "core/material/alluvium.h"
#include "core/sample/sampler.h"
#include "core/world/ground.h"
#include "core/world/lava_flows.h"

namespace lithogen::world {
namespace {

using Nodes = std::vector<uint8_t>;

constexpr Vec3 kRedBeds = {0.42F, 0.21F, 0.115F}, kGreyBeds = {0.23F, 0.19F, 0.145F},
               kLakeMud = {0.4F, 0.31F, 0.21F};
// Lava runs off a slope steeper than the first, and one gentler than the second is lowland.
constexpr float kSteepestFlow = 0.1F, kGentlestUpland = 0.12F;
constexpr float kDebrisReach = 30;  // In metres: how far a unit's colour spreads.

class Surveyor {
 public:
  Surveyor(const Parameters& p, const Inputs& inputs, const Rock& rock, Land& land,
           const Context& context)
      : p_(p),
        inputs_(inputs),
        land_(land),
        context_(context),
        levels_(land.heights),
        slopes_(land.heights) {
    const Heightfield smooth = Smoothed(land.heights, 3 * land.heights.spacing, context);
    slopes_.Fill(context,
                 [&](Vec3 at) { return Length(smooth.Slope(at, 2 * land.heights.spacing)); });
    levels_.Fill(context, [&](Vec3 at) { return land.heights.Sample(at) + rock.strata->Lift(at); });
    for (size_t node = 0; node < land.units.size(); ++node) {
      if (IsUpland(node) && slopes_.values[node] > kGentlestUpland)
        upland_levels_.push_back(levels_.values[node]);
    }
    std::ranges::sort(upland_levels_);
  }

  // From the bottom up, the column is basement, the bedded unit, limestone, and hard rock again.
  void ExposeUnits() {
    constexpr double kBasement = 0.1;    // Its share of the upland, if the others leave room.
    constexpr double kHighestRim = 0.9;  // No rim lies among the summits.
    const double bottom = std::clamp(1 - p_.hoodoos() - p_.caves(), 0.0, kBasement),
                 top = bottom + p_.hoodoos();
    Nodes beds = Masked("hoodoos", 0).value_or(Between(bottom, top));
    Nodes limestone = Between(top, top + p_.caves());
    for (size_t node = 0; node < beds.size(); ++node)
      limestone[node] = beds[node] == 0 ? limestone[node] : 0;
    limestone = Masked("caves", 0).value_or(limestone);
    for (size_t node = 0; node < beds.size(); ++node)
      beds[node] = limestone[node] == 0 ? beds[node] : 0;
    Recolor(limestone, kLimestone, kGreyBeds);
    Recolor(beds, kBedded, kRedBeds);
    land_.rims = land_.heights.Zeroed();
    if (inputs_.masks.contains("hoodoos"))
      return DissectAll(*Masked("hoodoos", land_.heights.spacing));
    if (p_.hoodoos() == 0 || upland_levels_.empty()) return;
    const float rim = LevelAt(std::min(top, kHighestRim));
    DissectRims(beds, rim, rim - LevelAt(bottom));
    if (!inputs_.terrain) CutBench(rim);
  }

  void DryMud() {
    Nodes playa(land_.units.size());
    std::vector<float> heights;
    for (size_t node = 0; node < playa.size(); ++node) {
      if (land_.units[node] == kPlaya) heights.push_back(land_.heights.values[node]);
    }
    std::ranges::sort(heights);
    // The water stands longest on the lowest ground, and leaves the thickest mud there.
    const float shore =
        heights.empty() || p_.mud() == 0
            ? -kInfinity
            : heights[static_cast<size_t>(p_.mud() * static_cast<double>(heights.size() - 1))];
    for (size_t node = 0; node < playa.size(); ++node)
      playa[node] = land_.units[node] == kPlaya && land_.heights.values[node] <= shore ? 1 : 0;
    const Nodes mud = Masked("mud", 0).value_or(playa);
    constexpr float kShoreWidth = 4;  // In metres.
    if (inputs_.masks.contains("mud")) Recolor(mud, kCrackedMud, kLakeMud, kShoreWidth);
    for (size_t node = 0; node < mud.size(); ++node) {
      if (mud[node] == 0) continue;
      land_.units[node] = kCrackedMud;
      land_.bindings[node] = Alluvium::kMud;
    }
  }

  void PourLava(Random random) {
    constexpr float kFar = 200, kHighestCoastalGorge = 45;  // In metres.
    const bool coast = p_.landscape() == Parameters::LANDSCAPE_COAST;
    std::optional<Nodes> lava = Masked("columns", 0);
    const bool is_masked = lava.has_value();
    if (!is_masked) {
      Nodes eligible(land_.units.size());
      for (size_t node = 0; node < eligible.size(); ++node) {
        const uint8_t unit = land_.units[node];
        eligible[node] =
            (coast ? unit == kTurf : unit == kFan && slopes_.values[node] < kSteepestFlow) ? 1 : 0;
      }
      lava = FlowLava(land_, eligible, p_.columns(), random, context_);
      if (p_.columns() > 0)
        CutGorges(land_, coast ? kHighestCoastalGorge : kInfinity, *lava, context_);
    }
    land_.lava = land_.heights;
    land_.lava.values.assign(lava->begin(), lava->end());
    if (!is_masked) land_.lava.Blur(coast ? 1 : 2);
    for (float& fraction : land_.lava.values) fraction -= 0.5F;
    land_.lava = DistanceWithin(std::move(land_.lava), context_);
    // A mask's edge may lie up to half a cell from where its nodes say.
    const float inset = is_masked ? Ground::kColumnsReach + land_.heights.spacing / 2 : 0;
    for (size_t node = 0; node < land_.units.size(); ++node) {
      float& inland = land_.lava.values[node];
      if (inland > 0 && land_.units[node] != kBedded && land_.units[node] != kLimestone)
        land_.units[node] = kLava;
      inland = std::clamp(inland, -kFar - inset, kFar + inset) - inset;
      // Lava covers the beds.
      if (inland > 0) land_.rims.values[node] = 0;
    }
  }

 private:
  bool IsUpland(size_t node) const {
    return land_.units[node] == kRange || land_.units[node] == kTurf;
  }

  // The level under which this share of the upland lies.
  float LevelAt(double share) const {
    if (upland_levels_.empty() || share >= 1) return kInfinity;
    return upland_levels_[static_cast<size_t>(share * static_cast<double>(upland_levels_.size()))];
  }

  Nodes Between(double low_share, double high_share) const {
    const float low = LevelAt(low_share), high = LevelAt(high_share);
    Nodes within(land_.units.size());
    for (size_t node = 0; node < within.size(); ++node)
      within[node] =
          IsUpland(node) && levels_.values[node] >= low && levels_.values[node] < high ? 1 : 0;
    return within;
  }

  // The nodes on land around which a mask is white for `margin` metres, if there is such a mask.
  std::optional<Nodes> Masked(const std::string& name, float margin) const {
    if (!inputs_.masks.contains(name)) return std::nullopt;
    const Mask mask = inputs_.masks.at(name).Over(land_.Plan());
    Nodes within(land_.units.size());
    context_.ParallelFor(within.size(), 4096, [&](size_t node) {
      const Vec3 at = land_.PositionOf(node);
      within[node] = land_.units[node] != kSea && mask.At(at) > 0.5F &&
                             (margin == 0 || mask.Range(Box{at, at}.Grown(margin)).first > 0.5F)
                         ? 1
                         : 0;
    });
    if (std::ranges::max(within) == 0) {
      throw EmptyRegion(absl::StrCat("masks: the mask of ", name,
                                     " selects no land; its white lies in the sea, or is narrower "
                                     "than three of the world's cells of ",
                                     land_.heights.spacing, " m"));
    }
    return within;
  }

  // Assigns a unit to the nodes `within`, and tints them with its colour. The tint keeps the
  // ground's variations in brightness, and fades out where the unit's debris thins.
  void Recolor(const Nodes& within, Unit unit, Vec3 color, float reach = kDebrisReach) {
    constexpr float kUsualAlbedo = 0.2F, kMaxTone = 1.5F;
    constexpr float kTintFrom = 0.05F, kTintTo = 0.6F;  // Shares of the ground around a node.
    Heightfield fraction = land_.heights;
    fraction.values.assign(within.begin(), within.end());
    fraction.Blur(std::clamp(Floor(Square(reach / fraction.spacing)), 1, 40));
    for (size_t node = 0; node < within.size(); ++node) {
      if (within[node] != 0) land_.units[node] = unit;
      const float tone = std::sqrt(std::min(land_.colors[node].y / kUsualAlbedo, kMaxTone));
      land_.colors[node] = Lerp(land_.colors[node], color * tone,
                                SmoothStep(kTintFrom, kTintTo, fraction.values[node]));
    }
  }

  // In heights of a hoodoo, up to 1: how far the land near a node falls under it, and rises over
  // it. Gullies must drain, so they are cut no deeper than the first.
  struct Relief {
    float fall = 0, rise = 0;
  };
  Relief Surroundings(size_t node) const {
    constexpr float kReach = 75;  // In metres.
    constexpr int kDirections = 12, kRings = 3;
    Relief relief;
    for (int i = 0; i < kDirections * kRings; ++i) {
      const int ring = 1 + i / kDirections;
      const Vec3 offset = Compass(360.0F * static_cast<float>(i) / kDirections) *
                          (kReach * static_cast<float>(ring) / kRings);
      const float step =
          (land_.heights.Sample(land_.PositionOf(node) + offset) - land_.heights.values[node]) /
          Ground::kHoodooHeight;
      relief = {std::max(relief.fall, Saturate(-step)), std::max(relief.rise, Saturate(step))};
    }
    return relief;
  }

  // Frost and runoff dissect the slope under each caprock of the unit, unless it is too gentle to
  // shed the debris, or so steep that it breaks off whole.
  void DissectRims(const Nodes& beds, float highest, float thickness) {
    constexpr float kCaprockSpacing = 240, kDeepest = 80, kBrink = 9;  // In metres of level.
    constexpr float kGentle = 0.12F, kModerate = 0.24F, kSteep = 0.7F, kSheer = 1;  // Slopes.
    const float depth = std::min(thickness, kDeepest);
    for (size_t node = 0; node < beds.size(); ++node) {
      if (beds[node] == 0 || levels_.values[node] > highest) continue;
      const float under = std::fmod(highest - levels_.values[node], kCaprockSpacing),
                  slope = slopes_.values[node];
      land_.rims.values[node] =
          SmoothStep(0, std::min(kBrink, depth / 4), under) * SmoothStep(depth, depth / 2, under) *
          SmoothStep(kGentle, kModerate, slope) * SmoothStep(kSheer, kSteep, slope);
      if (land_.rims.values[node] == 0) continue;
      land_.rims.values[node] = std::min(land_.rims.values[node], Surroundings(node).fall);
    }
  }

  void DissectAll(const Nodes& within) {
    constexpr float kMargin = 18;         // In metres: the dissection deepens over this distance.
    constexpr float kLeastCarved = 0.2F;  // Of the full depth, at the foot of a slope.
    Heightfield inside = land_.heights;
    for (size_t node = 0; node < within.size(); ++node)
      inside.values[node] = within[node] != 0 ? 0.5F : -0.5F;
    inside = DistanceWithin(std::move(inside), context_);
    // On a fine grid, a sheer edge would show the steps between the nodes.
    constexpr float kBrink = 6, kRounding = 3;  // In metres.
    inside.Blur(std::min(Floor(Square(kRounding / inside.spacing)), 40));
    context_.ParallelFor(within.size(), 4096, [&](size_t node) {
      if (within[node] == 0) return;
      // Level ground has no outlet, and is carved all the same.
      const float full = Lerp(0.5F, 1.0F, Saturate(inside.values[node] / kMargin));
      const auto [fall, rise] = Surroundings(node);
      land_.rims.values[node] =
          SmoothStep(0, kBrink, inside.values[node]) *
          Lerp(full, std::min(full, Lerp(kLeastCarved, 1.0F, fall)), Saturate(fall + rise));
    });
  }

  // Differential erosion strips the soft beds from the caprock, and leaves a bench.
  void CutBench(float rim) {
    // Of the relief: the thickness of those beds, and the rise over which the slope recovers.
    constexpr float kThickness = 0.075F, kRecovery = 0.45F;
    constexpr float kStripped = 0.85F;  // Of that thickness.
    const auto relief = static_cast<float>(p_.relief());
    for (size_t node = 0; node < levels_.values.size(); ++node) {
      const float above = (levels_.values[node] - rim) / relief;
      if (above <= 0) continue;
      float& height = land_.heights.values[node];
      const float cut = relief * kStripped * std::min(above, kThickness) *
                        SmoothStep(kRecovery, kThickness, above);
      height = std::max(height - cut, std::min(height, 1.0F));
    }
  }

  const Parameters& p_;
  const Inputs& inputs_;
  Land& land_;
  const Context& context_;
  Heightfield levels_, slopes_;
  std::vector<float> upland_levels_;  // Sorted.
};

}  // namespace

void AssignGeology(const Parameters& p, const Inputs& inputs, const Rock& rock, uint64_t seed,
                   Land& land, const Context& context) {
  Surveyor surveyor(p, inputs, rock, land, context);
  surveyor.ExposeUnits();
  surveyor.DryMud();
  surveyor.PourLava(Random(seed).Fork(kFlows));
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
