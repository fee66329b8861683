#include "core/cracks/crust.h"

#include <absl/container/flat_hash_map.h>

#include "core/base/lists.h"

namespace lithogen::cracks {
namespace {

constexpr float kLeastThickness = 3;  // In voxels.
constexpr float kLeastDepth = 1.3F;   // In voxels: of a hairline.
// The mud under a plate stretches by this share of its thickness before the plate tears free.
constexpr float kGive = 0.2F;
// The foot of a plate that the bed holds has shrunk by this share less than its top.
constexpr float kHeld = 0.5F;
// A rim that curls keeps its length, so it draws back by this share of its lift.
constexpr float kDrawnBack = 0.13F;
// In voxels: a rim is level this far in. A sharper one would fall between them, and be a saw.
constexpr float kRim = 1.2F;
constexpr float kSilt = 0.42F;    // Of a crack's depth: the most that dust has drifted in.
constexpr float kDeepAge = 0.6F;  // A crack this far open has gone down to the bed.
// The radius of a crumb, in cells. There are more of the small.
constexpr float kLeastCrumb = 0.018F, kLargestCrumb = 0.042F;
constexpr float kStaying = 0.4F;  // The share of the chips that is not blown away as dust.

float VoxelOf(const Parameters& p) { return static_cast<float>(p.size() / p.voxels()); }

// 1 for mud that stays on its bed, and 0 for mud that curls clear of it.
float Holding(const Parameters& p) {
  return SmoothStep(3 * kGive, kGive / 2, static_cast<float>(p.curl() / p.thickness()));
}

float DrawnBack(const Pattern::Look& look) {
  return kDrawnBack * look.lift * Saturate(look.age / Pattern::kFreeAge);
}

struct Chip {
  Vec3 place;
  float radius;
  Random random;
};

}  // namespace

Box Crust::BoxOf(const Parameters& p) {
  const float cell = CellWidth(p, Square(p.size())), voxel = VoxelOf(p);
  const float thickest = static_cast<float>(p.thickness()) * Deposit::Thickest(p.unevenness());
  return Box::Standing(
      p.size(),
      (kBedVoxels + 3) * voxel + std::max(thickest * cell, kLeastThickness * voxel) +
          (Pattern::kMostLift * static_cast<float>(p.curl()) + 4 * Pattern::kLumps) * cell,
      p.size());
}

Crust::Crust(const Pattern& pattern, const Context& context)
    : side_(static_cast<int>(pattern.parameters.voxels())),
      voxel_(VoxelOf(pattern.parameters)),
      wraps_(pattern.parameters.tileable()),
      first_(Vec3{1, 0, 1} * (voxel_ * (0.5F - std::floor(static_cast<float>(side_) / 2)))) {
  const Parameters& p = pattern.parameters;
  const float holding = Holding(p);
  Resize(plumbs_, static_cast<size_t>(side_) * side_, context);
  std::vector<std::vector<Chip>> chips(side_);
  context.ParallelFor(plumbs_.size(), side_, [&](int i) {
    const Vec3 at = pattern.network.substrate.Wrapped(Position(i));
    const Pattern::Look look = pattern.At({at}, kLeastSlot * voxel_);
    Plumb& plumb = plumbs_[i] = Sound(pattern, at, look);
    // What a lamina has lost falls into the crack.
    Random random = Random(pattern.seed).Fork(5).Fork(i);
    const float radius = std::max(
        pattern.cell * Lerp(kLeastCrumb, kLargestCrumb, Square(random.Uniform())), 0.8F * voxel_);
    if (look.edge > DrawnBack(look) && plumb.edges[0] < 0 &&
        random.Chance(kStaying * Square(voxel_ / radius) / kPi))
      chips[i / side_].push_back({at + look.way * random.Uniform(0.5F, 1.3F), radius, random});
  });
  Settle(pattern, context);
  for (Chip& chip : Joined(chips)) {
    context.StopIfCancelled();
    Drop(chip.place, chip.radius, holding, chip.random);
  }
}

// The plumb line at `p`, before its plate has settled.
Crust::Plumb Crust::Sound(const Pattern& pattern, Vec3 p, const Pattern::Look& look) const {
  const Parameters& parameters = pattern.parameters;
  Plumb plumb = {.foot = look.lift, .bed = bed(), .width = look.width, .plate = look.plate};
  plumb.thickness = std::max(
      static_cast<float>(parameters.thickness()) * pattern.cell * pattern.deposit.Thickness(p),
      kLeastThickness * voxel_);
  const float holding = Holding(parameters);
  const float held = kHeld * holding * std::max(look.width - kLeastSlot * voxel_, 0.0F) / 2;
  for (int k = 0; k < Pattern::kLaminae; ++k) {
    plumb.edges[k] = look.edge - DrawnBack(look) - pattern.Spall(p, look, k) +
                     held * static_cast<float>(k) / (Pattern::kLaminae - 1);
  }
  const float short_of_rim = kRim * voxel_ - plumb.edges[0];
  if (holding < 0.5F && short_of_rim > 0 && std::ranges::max(plumb.edges) > -voxel_) {
    const Pattern::Look behind =
        pattern.At({pattern.network.substrate.Wrapped(p - Normalize(look.way, {}) * short_of_rim)});
    if (behind.plate == look.plate) plumb.foot = behind.lift;
  }
  return plumb;
}

// Lets each plate down until it rests on the bed. So far, a foot is only a lift.
void Crust::Settle(const Pattern& pattern, const Context& context) {
  absl::flat_hash_map<uint32_t, float> lowest = {{Network::kNone, 0}};
  for (const Plumb& plumb : plumbs_) {
    context.StopIfCancelled();
    if (plumb.edges.back() <= voxel_ / 2) continue;
    float& least = lowest.try_emplace(plumb.plate, plumb.foot).first->second;
    least = std::min(least, plumb.foot);
  }
  const float holding = Holding(pattern.parameters);
  context.ParallelFor(plumbs_.size(), 4096, [&](int i) {
    Plumb& plumb = plumbs_[i];
    const auto rest = lowest.find(plumb.plate);
    const float lift = rest == lowest.end() ? 0 : std::max(plumb.foot - rest->second, 0.0F);
    const Vec3 at = pattern.network.substrate.Wrapped(Position(i));
    const float lumps = Pattern::kLumps * pattern.cell * pattern.Grain(at, 0.3F);
    plumb.top = bed() + plumb.thickness + lift + lumps * holding;
    plumb.foot = bed() + lift - kGive * plumb.thickness;
    // A crack goes down as it opens. Under one that has not reached the bed, the mud is whole.
    const float depth =
        std::max(plumb.thickness * Saturate(plumb.width / (kDeepAge * pattern.widest)),
                 kLeastDepth * voxel_);
    const float silt =
        plumb.edges[0] < 2 * voxel_ && plumb.width > 2 * voxel_
            ? kSilt * depth * Saturate(0.4F + pattern.Grain(at + kUp * pattern.cell, 1))
            : 0;
    plumb.bed += holding * std::max(plumb.top - depth + silt - bed(), 0.0F) + std::abs(lumps);
  });
}

// A crumb is a tilted flake of a few sides. One that is nearly as wide as the crack jams on its way
// down, by the share `wedging` of the way at the most.
void Crust::Drop(Vec3 place, float radius, float wedging, Random& random) {
  constexpr int kSides = 4;
  constexpr float kFlank = 6;      // The slope of one.
  constexpr float kLoose = 0.9F;   // In voxels, from a wall.
  constexpr float kTilt = 0.55F;   // The steepest.
  constexpr float kJammed = 0.9F;  // Of a plate's thickness: as high as one lies.
  const Plumb under = Under(place);
  const float jammed = wedging * SmoothStep(0.3F, 0.9F, 2 * radius / (under.width + voxel_));
  const float highest = std::max(bed() + kJammed * under.thickness, under.bed);
  const float level =
      std::min(Lerp(under.bed + radius * random.Uniform(0.9F, 1.5F), highest, jammed), highest);
  const Vec3 tilt = random.InBall() * Vec3{kTilt, 0, kTilt};
  const float first = random.Uniform(0, 360);
  std::array<Plane, kSides> sides;
  for (int i = 0; i < kSides; ++i) {
    const float turn = (static_cast<float>(i) + 0.25F * random.Signed()) / kSides;
    sides[i] = {Compass(first + 360 * turn), radius * random.Uniform(0.6F, 1.1F)};
  }
  const Int3 middle = Floor((place - first_) / voxel_ + Splat(0.5F));
  const int reach = Floor(2 * radius / voxel_) + 1;
  for (int z = -reach; z <= reach; ++z) {
    for (int x = -reach; x <= reach; ++x) {
      const Int3 column = middle + Int3{x, 0, z};
      const Vec3 offset = (first_ + ToVec3(column) * voxel_ - place) * Vec3{1, 0, 1};
      float within = kInfinity;
      for (const Plane& side : sides) within = std::min(within, -side.Distance(offset));
      Plumb& plumb = plumbs_[Index(column)];
      // It leans on the walls, and is not one with them.
      within = std::min(within, -plumb.edges[0] - kLoose * voxel_);
      const float height = level + Dot(tilt, offset) + kFlank * std::min(within, 0.0F);
      if (within < -voxel_ / 2 || height <= plumb.bed || height >= plumb.top) continue;
      plumb.bed = height;
      plumb.has_crumb = true;
    }
  }
}

}  // namespace lithogen::cracks
