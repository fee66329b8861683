#include "core/cracks/crust.h"

#include <absl/container/flat_hash_map.h>

#include "core/base/containers.h"

namespace lithogen::cracks {
namespace {

constexpr float kMinThickness = 3;  // In voxels.
constexpr float kMinDepth = 1.3F;   // The depth of a hairline crack, in voxels.
// The mud under a plate stretches by this fraction of the plate's thickness before the plate tears
// free.
constexpr float kStretch = 0.2F;
// Where the bed holds a plate, its bottom shrinks by this fraction less than its top.
constexpr float kBaseRestraint = 0.5F;
// A rim that curls keeps its length, so it retreats by this fraction of its lift.
constexpr float kRimRetreat = 0.13F;
// A rim is level for this many voxels from its edge. A sharper rim would alias into a sawtooth.
constexpr float kRimWidth = 1.2F;
constexpr float kMaxSilt = 0.42F;  // Dust fills at most this fraction of a crack's depth.
// A crack reaches the bed at this fraction of the oldest cracks' width.
constexpr float kFullDepthAge = 0.6F;
// The range of a crumb's radius, in cells. Small crumbs are more common.
constexpr float kMinCrumb = 0.018F, kMaxCrumb = 0.042F;
constexpr float kChipRetention = 0.4F;  // This fraction of the chips is not blown away as dust.

constexpr float kBedThickness = 0.005F;  // As a fraction of the side.
constexpr float kMinBedVoxels = 1.1F;
constexpr float kTiltReach = 1.2F;  // In cells.
// Wind and splash hollow the silt under the top lamina by this fraction of a plate's thickness, at
// a `crumbling` of 1.
constexpr float kUndercut = 0.55F, kMaxUndercutCells = 0.25F;
constexpr int kCrumbSides = 4;

// Returns 1 for mud that stays on its bed, and 0 for mud that curls clear of it.
float Adhesion(const Parameters& p) {
  return SmoothStep(3 * kStretch, kStretch / 2, static_cast<float>(p.curl() / p.thickness()));
}

// A plate that shrinks unevenly rocks on its bed. The more it curls, the more it tilts.
float MaxTilt(const Parameters& p) {
  constexpr float kTiltPerCurl = 1.5F, kSteepest = 0.13F;
  return std::min(kTiltPerCurl * static_cast<float>(p.curl()), kSteepest);
}

// A large plate bends, so it tilts only near its middle.
float TiltAt(const PlateRest& rest, Vec3 p, const Pattern& pattern) {
  const Vec3 offset = pattern.network.substrate.ShortestOffset(rest.middle, p);
  return Dot(rest.tilt, offset) /
         std::sqrt(1 + LengthSquared(offset) / Square(kTiltReach * pattern.cell));
}

float RimRetreat(const Pattern::CrackSample& sample) {
  return kRimRetreat * sample.lift * Saturate(sample.age / Pattern::kFreeAge);
}

}  // namespace

// A tilted flake with a few sides.
struct Crust::Crumb {
  Vec3 position;  // Its y is the height of its top.
  float radius;
  Vec3 tilt;
  std::array<Plane, kCrumbSides> sides;
};

RestHeights SettlePlates(const Pattern& pattern, const Context& context) {
  constexpr float kSamplesAcrossCell = 7;
  const auto size = static_cast<float>(pattern.parameters.size());
  const int side = std::clamp(Floor(kSamplesAcrossCell * size / pattern.cell), 32, 2048);
  const auto place = [&](int i) {
    return ((ToVec3({i % side, 0, i / side}) + Splat(0.5F)) / static_cast<float>(side) -
            Splat(0.5F)) *
           Vec3{size, 0, size};
  };
  std::vector<std::pair<uint32_t, float>> lifts(static_cast<size_t>(side) * side);
  context.ParallelFor(lifts.size(), side, [&](int i) {
    const Pattern::CrackSample sample = pattern.At({place(i)});
    lifts[i] =
        sample.edge > 0 ? std::pair(sample.plate, sample.lift) : std::pair(Network::kNone, 0.0F);
  });
  RestHeights rests;
  for (int i = 0; i < std::ssize(lifts); ++i) {
    const auto [plate, lift] = lifts[i];
    if (plate == Network::kNone) continue;
    const Vec3 tilt = Random(pattern.seed).Fork(6).Fork(plate).InBall() * Vec3{1, 0, 1} *
                      MaxTilt(pattern.parameters);
    PlateRest& rest = rests.try_emplace(plate, PlateRest{place(i), tilt}).first->second;
    rest.lowest = std::min(rest.lowest, lift + TiltAt(rest, place(i), pattern));
  }
  return rests;
}

float PlateRest::HeightAt(Vec3 p, float lift, const Pattern& pattern) const {
  return std::max(lift + TiltAt(*this, p, pattern) - lowest, 0.0F);
}

float CoarsestPlateVoxel(const Parameters& p) {
  constexpr float kVoxelsAcrossCell = 14;
  const auto own = static_cast<float>(p.size() / p.voxels());
  return std::max(own, std::min(CellWidth(p, Square(p.size())) / kVoxelsAcrossCell,
                                static_cast<float>(p.size()) / 96));
}

Box PlatesBox(const Parameters& p) {
  const float cell = CellWidth(p, Square(p.size())), voxel = CoarsestPlateVoxel(p);
  const float thickest = static_cast<float>(p.thickness()) * Deposit::MaxThickness(p.unevenness());
  return Box::Standing(p.size(),
                       kBedThickness * p.size() + (kMinBedVoxels + 1) * voxel +
                           std::max(thickest * cell, kMinThickness * voxel) +
                           (Pattern::kMaxLift * static_cast<float>(p.curl()) +
                            2 * kTiltReach * MaxTilt(p) + 4 * Pattern::kLumps) *
                               cell,
                       p.size());
}

Crust::Crust(const Pattern& pattern, const RestHeights& rest, const SparseSdf& field,
             const Context& context)
    : pattern_(pattern),
      rest_(rest),
      voxel_(field.voxel_size()),
      bed_(std::max(kBedThickness * static_cast<float>(pattern.parameters.size()),
                    kMinBedVoxels * voxel_)),
      adhesion_(Adhesion(pattern.parameters)),
      size_(field.size()),
      first_(field.Position({}) * Vec3{1, 0, 1}) {
  Resize(columns_, static_cast<size_t>(size_.x) * size_.z, context);
  context.ParallelFor(columns_.size(), size_.x, [&](int i) {
    const Vec3 at = OnSquare(first_ + ToVec3({i % size_.x, 0, i / size_.x}) * voxel_);
    Settle(at, columns_[i] = MeasureColumn(at, pattern.At({at}, kMinSlot * voxel_)));
  });
  for (const Crumb& crumb : DropCrumbs(field.Extent(), context)) {
    context.StopIfCancelled();
    Add(crumb);
  }
}

Vec3 Crust::OnSquare(Vec3 p) const {
  const Vec3 half =
      Vec3{1, 0, 1} * (static_cast<float>(pattern_.parameters.size()) / 2 - voxel_ / 2);
  return pattern_.parameters.tileable() ? pattern_.network.substrate.Wrapped(p)
                                        : Min(Max(p, -half), half);
}

// The chips that the top lamina has lost fall into the crack. Each node of a lattice may lose one.
std::vector<Crust::Crumb> Crust::DropCrumbs(const Box& box, const Context& context) const {
  constexpr float kLattice = 0.02F;        // In cells.
  constexpr float kMinCrumbVoxels = 0.7F;  // The least radius that shows.
  // The range of a chip's fall, as fractions of the offset to the middle of the crack.
  constexpr float kMinFall = 0.5F, kMaxFall = 1.3F;
  if (kMaxCrumb * pattern_.cell < kMinCrumbVoxels * voxel_) return {};
  const auto size = static_cast<float>(pattern_.parameters.size());
  const int side = Floor(size / (kLattice * pattern_.cell)) + 1;
  const float step = size / static_cast<float>(side);
  const Box reach =
      box.Grown(pattern_.widest + 2 * kMaxCrumb * pattern_.cell).Moved(Splat(size / 2));
  const Int3 low = Floor(reach.low / step), high = Floor(reach.high / step);
  std::vector<std::vector<Crumb>> rows(high.z - low.z + 1);
  context.ParallelFor(rows.size(), 8, [&](int row) {
    for (int x = low.x, z = low.z + row; x <= high.x; ++x) {
      const Vec3 place = (ToVec3({x, 0, z}) + Vec3{0.5F, 0, 0.5F}) * step - Vec3{size, 0, size} / 2;
      Random random = Random(pattern_.seed)
                          .Fork(5)
                          .Fork((x % side + side) % side)
                          .Fork((z % side + side) % side);
      const float radius = pattern_.cell * Lerp(kMinCrumb, kMaxCrumb, Square(random.Uniform()));
      if (radius < kMinCrumbVoxels * voxel_ ||
          !random.Chance(kChipRetention * Square(step / radius) / kPi))
        continue;
      const Vec3 at = OnSquare(place);
      const Pattern::CrackSample sample = pattern_.At({at}, kMinSlot * voxel_);
      if (sample.edge <= RimRetreat(sample) ||
          sample.edge >= RimRetreat(sample) + pattern_.Spall(at, sample, 0))
        continue;
      rows[row].push_back(
          Land(place + sample.offset * random.Uniform(kMinFall, kMaxFall), radius, random));
    }
  });
  return Concatenate(rows);
}

// Returns the column at `p`, before its plate has settled.
Crust::CrustColumn Crust::MeasureColumn(Vec3 p, const Pattern::CrackSample& sample) const {
  const Parameters& parameters = pattern_.parameters;
  CrustColumn column = {
      .bottom = sample.lift, .bed = bed(), .width = sample.width, .plate = sample.plate};
  column.thickness = std::max(
      static_cast<float>(parameters.thickness()) * pattern_.cell * pattern_.deposit.Thickness(p),
      kMinThickness * voxel_);
  const float held =
      kBaseRestraint * adhesion_ * std::max(sample.width - kMinSlot * voxel_, 0.0F) / 2;
  // Only a wide crack lets the weather in.
  // Of the oldest cracks' width.
  constexpr float kUndercutAgeStart = 0.35F, kUndercutAgeEnd = 0.8F;
  const float undercut = kUndercut * static_cast<float>(parameters.crumbling()) * adhesion_ *
                         std::min(column.thickness, kMaxUndercutCells * pattern_.cell) *
                         SmoothStep(kUndercutAgeStart, kUndercutAgeEnd, sample.age);
  for (int k = 0; k < Pattern::kLaminae; ++k) {
    column.edges[k] = sample.edge - RimRetreat(sample) - pattern_.Spall(p, sample, k) +
                      held * static_cast<float>(k) / (Pattern::kLaminae - 1) -
                      (k > 0 ? undercut : 0);
  }
  const float short_of_rim = kRimWidth * voxel_ - column.edges[0];
  if (adhesion_ < 0.5F && short_of_rim > 0 && std::ranges::max(column.edges) > -voxel_) {
    const Pattern::CrackSample behind = pattern_.At(
        {pattern_.network.substrate.Wrapped(p - Normalize(sample.offset, {}) * short_of_rim)});
    if (behind.plate == sample.plate) column.bottom = behind.lift;
  }
  return column;
}

// Lowers the plate until it rests on the bed. On entry, the column's `bottom` holds only its lift.
void Crust::Settle(Vec3 p, CrustColumn& column) const {
  // The mean depth of the silt, as a fraction of the greatest.
  constexpr float kMeanSilt = 0.4F;
  const auto rest = rest_.find(column.plate);
  const float lift = rest == rest_.end() ? 0 : rest->second.HeightAt(p, column.bottom, pattern_);
  const float lumps = Pattern::kLumps * pattern_.cell * pattern_.Fbm(p, Pattern::kLumpWidth);
  column.top = bed() + column.thickness + lift + lumps * adhesion_;
  column.bottom = bed() + lift - kStretch * column.thickness;
  // A crack deepens as it opens. Under one that has not reached the bed, the mud is unbroken.
  const float depth =
      std::max(column.thickness * Saturate(column.width / (kFullDepthAge * pattern_.widest)),
               kMinDepth * voxel_);
  const float silt =
      column.edges[0] < 2 * voxel_ && column.width > 2 * voxel_
          ? kMaxSilt * depth * Saturate(kMeanSilt + pattern_.Fbm(p + kUp * pattern_.cell, 1))
          : 0;
  column.bed += adhesion_ * std::max(column.top - depth + silt - bed(), 0.0F) + std::abs(lumps);
}

// A crumb that is nearly as wide as the crack jams as it falls, unless the plates have curled away.
Crust::Crumb Crust::Land(Vec3 position, float radius, Random& random) const {
  // A crumb starts to jam, and is fully jammed, at these ratios of its width to the crack's.
  constexpr float kJamStart = 0.3F, kJamFull = 0.9F;
  // The range of the height of a crumb's top above the bed, in radii.
  constexpr float kMinHeight = 0.9F, kMaxHeight = 1.5F;
  // The random turn of a side, as a fraction of the angle between sides.
  constexpr float kSideJitter = 0.25F;
  // The range of the distance from the middle to a side, in radii.
  constexpr float kMinSideDistance = 0.6F, kMaxSideDistance = 1.1F;
  constexpr float kMaxTilt = 0.55F;  // The greatest slope of a crumb's top.
  // A crumb lies no higher than this fraction of the plate's thickness.
  constexpr float kMaxJamHeight = 0.9F;
  const Vec3 at = OnSquare(position);
  CrustColumn under = MeasureColumn(at, pattern_.At({at}, kMinSlot * voxel_));
  Settle(at, under);
  const float jammed =
      adhesion_ * SmoothStep(kJamStart, kJamFull, 2 * radius / (under.width + voxel_));
  const float highest = std::max(bed() + kMaxJamHeight * under.thickness, under.bed);
  position.y = std::min(
      Lerp(under.bed + radius * random.Uniform(kMinHeight, kMaxHeight), highest, jammed), highest);
  Crumb crumb = {position, radius, random.InBall() * Vec3{kMaxTilt, 0, kMaxTilt}, {}};
  const float first = random.Uniform(0, 360);
  for (int i = 0; i < kCrumbSides; ++i) {
    const float turn = (static_cast<float>(i) + kSideJitter * random.Signed()) / kCrumbSides;
    crumb.sides[i] = {Compass(first + 360 * turn),
                      radius * random.Uniform(kMinSideDistance, kMaxSideDistance)};
  }
  return crumb;
}

void Crust::Add(const Crumb& crumb) {
  constexpr float kSideSlope = 6;   // The slope of a side.
  constexpr float kWallGap = 0.9F;  // The gap to a wall, in voxels.
  const Vec3 middle = (crumb.position - first_) / voxel_,
             reach = Splat(2 * crumb.radius / voxel_ + 1);
  const Int3 low = Floor(middle - reach), high = Floor(middle + reach);
  for (int z = std::max(low.z, 0); z <= std::min(high.z, size_.z - 1); ++z) {
    for (int x = std::max(low.x, 0); x <= std::min(high.x, size_.x - 1); ++x) {
      const Vec3 offset = (first_ + ToVec3({x, 0, z}) * voxel_ - crumb.position) * Vec3{1, 0, 1};
      float within = kInfinity;
      for (const Plane& side : crumb.sides) within = std::min(within, -side.Distance(offset));
      CrustColumn& column = columns_[Index({x, 0, z})];
      // The gap keeps the crumb from merging with the walls.
      within = std::min(within, -column.edges[0] - kWallGap * voxel_);
      const float height =
          crumb.position.y + Dot(crumb.tilt, offset) + kSideSlope * std::min(within, 0.0F);
      if (within < -voxel_ / 2 || height <= column.bed || height >= column.top) continue;
      column.bed = height;
      column.has_crumb = true;
    }
  }
}

}  // namespace lithogen::cracks
