#include "core/cracks/pattern.h"

#include <absl/container/inlined_vector.h>

#include "core/base/color.h"
#include "core/base/noise.h"
#include "core/cracks/opening.h"

namespace lithogen::cracks {
namespace {

// Lengths are in cells.
constexpr float kCurlReach = 0.55F;
constexpr float kStainReach = 0.1F;  // The reach of the stain beside a crack in glaze or marble.
constexpr float kClod = 0.1F, kGrit = 0.037F;
// In silt, a crack strays by this fraction of the size of a clod or a grit.
constexpr float kWarpStrength = 0.2F;
// The size of the deepest chip, and of the widest corner that breaks off.
constexpr float kSpall = 0.07F;
constexpr float kChip = 0.17F;  // The length of a chip.
// Plates differ in their clay content, so the curl of each varies by up to this fraction.
constexpr float kCurlVariation = 0.45F;

}  // namespace

Mud MudOf(const Parameters& p, uint64_t seed) {
  return Mud({LinearColor(p.color()), LinearColor(p.crack_color()),
              static_cast<float>(p.stickiness()), static_cast<uint32_t>(seed)});
}

Pattern::Pattern(std::shared_ptr<const Network> grown, const Parameters& parameters, uint64_t seed,
                 const Context& context)
    : parameters(parameters),
      network(*grown),
      seed(seed),
      cell(CellWidth(parameters, network.substrate.area())),
      widest(static_cast<float>(parameters.crack_width()) * cell),
      deposit(network.substrate, cell, parameters.unevenness(), seed),
      mud(MudOf(parameters, seed)),
      grown_(std::move(grown)) {
  // A stickiness of 1 removes this fraction of the zigzag.
  constexpr double kStickySmoothing = 0.6;
  const HalfEdgeGraph graph(network, context);
  openings_ = Openings(network, graph, deposit, parameters, seed, context);
  const bool is_mud = parameters.material() == Parameters::MATERIAL_MUD;
  const bool has_shards = network.impact && parameters.material() == Parameters::MATERIAL_GLAZE;
  if (is_mud || has_shards) plates_ = CellsBeside(network, graph, context);
  if (!is_mud) return;
  warp_strength_ =
      kWarpStrength * static_cast<float>((1 - kStickySmoothing * parameters.stickiness()) *
                                         std::min(parameters.random_force(), 1.0));
}

Pattern::CrackSample Pattern::At(const SubstratePoint& point, float min_width) const {
  const bool lifts = !plates_.empty();
  const float reach = (lifts ? kCurlReach : kStainReach) * cell + min_width + widest;
  CrackSample sample = {.edge = reach, .corner = reach, .offset = kUp * reach};
  absl::InlinedVector<Network::Contact, 64> near;
  const SubstratePoint warped = {
      network.substrate.Wrapped(point.position + DomainWarp(point.position)), point.normal};
  network.ForEachNear(
      warped, reach, [&](uint32_t index, const Network::Segment& segment, Vec3 offset) {
        const Network::Contact contact = Network::Closest(index, segment, offset);
        if (segment.level == Network::kRimLevel || LengthSquared(contact.offset) >= Square(reach))
          return;
        if (lifts) near.push_back(contact);
        const float width = WidthAt(contact);
        const float edge = Length(contact.offset) - std::max(width, min_width) / 2;
        if (edge >= sample.edge) return;
        sample.edge = edge;
        sample.width = width;
        sample.offset = contact.offset;
      });
  sample.age = std::min(sample.width / widest, 1.0F);
  sample.plate = FindPlate(near);
  if (parameters.material() == Parameters::MATERIAL_MUD)
    ComputeCurl(near, deposit.Thickness(point.position), sample);
  return sample;
}

float Pattern::Detachment(const CrackSample& sample) const {
  if (sample.plate == Network::kNone) return 0;
  // The least reach of the detached part, as a fraction of the greatest.
  constexpr float kMinReach = 0.3F;
  Random random = Random(seed).Fork(sample.plate);
  const float jolt = random.Uniform();
  return Square(jolt) *
         SmoothStep(kCurlReach * cell * random.Uniform(kMinReach, 1), 0, sample.edge);
}

uint32_t Pattern::FindPlate(std::span<const Network::Contact> near) const {
  uint32_t found = Network::kNone;
  // Two segments are equally near at their shared node. This bias picks the one that is seen more
  // squarely, which gives the correct side.
  constexpr float kTieBreak = 1e-3F;
  float nearest = kInfinity;
  for (const auto& [index, fraction, offset] : near) {
    const Network::Segment& segment = network.segments[index];
    const float right = Dot(Cross(segment.normal, segment.span), offset);
    const uint32_t plate = plates_[2 * size_t{index} + (right > 0 ? 1 : 0)];
    if (plate == Network::kNone || LengthSquared(offset) > Square(nearest * (1 + 2 * kTieBreak)))
      continue;
    const float away =
        Length(offset) - kTieBreak * std::abs(right) / (Length(segment.span) + 1e-30F);
    if (away < nearest) found = plate;
    nearest = std::min(nearest, away);
  }
  return found;
}

// The top of a plate shrinks more than its bottom. So each segment of the plate's outline lifts the
// mud beside it along a parabola, and corners rise the most.
void Pattern::ComputeCurl(std::span<const Network::Contact> near, float thickness,
                          CrackSample& sample) const {
  // Two cracks form a corner if the cosine between the directions to them is below this.
  constexpr float kCornerCosine = 0.35F;
  // Thin mud curls more tightly.
  const float reach = kCurlReach * cell * std::min(thickness, 1.0F);
  const float curl_factor = 1 + kCurlVariation * Random(seed).Fork(sample.plate).Signed();
  float sum = 0;
  for (const Network::Contact& contact : near) {
    const uint32_t left = plates_[2 * size_t{contact.segment}],
                   right = plates_[2 * size_t{contact.segment} + 1];
    const bool is_island = left == Network::kNone || right == Network::kNone;
    if (!is_island && left != sample.plate && right != sample.plate) continue;
    const float away = Length(contact.offset), width = WidthAt(contact);
    const Vec3 span = network.segments[contact.segment].span;
    if (Dot(contact.offset, sample.offset) < kCornerCosine * away * Length(sample.offset) &&
        width > kFreeAge * widest)
      sample.corner = std::min(sample.corner, away - width / 2);
    // Using the midpoints makes the sum independent of how the outline is split into segments.
    const float middle = Length(contact.offset + span * (0.5F - contact.fraction));
    sum += Square(Saturate(1 - (away + middle) / (2 * reach))) * Length(span) *
           Saturate(width / (kFreeAge * widest)) * (is_island ? 1 : curl_factor);
  }
  // Along a straight edge, the sum comes to two thirds of the reach.
  const float lift = 1.5F * sum / reach;
  sample.lift = cell * static_cast<float>(parameters.curl()) * SmoothMin(lift, kMaxLift, 1);
}

Vec3 Pattern::NarrowCracks(Vec3 p, float min_width) const {
  const float slot = min_width / 2, reach = 3 * slot;
  // This fraction of the slot stays open, so that its two walls do not touch.
  constexpr float kMinOpening = 0.14F;
  const Vec3 warped = p + DomainWarp(p);
  Vec3 shift;
  float nearest = reach;
  network.ForEachNear(
      {network.substrate.Wrapped(warped)}, reach,
      [&](uint32_t index, const Network::Segment& segment, Vec3 offset) {
        const Network::Contact contact = Network::Closest(index, segment, offset);
        const float away = Length(contact.offset);
        if (segment.level == Network::kRimLevel || away >= nearest) return;
        const float closing = std::min(1 - WidthAt(contact) / min_width, 1 - kMinOpening);
        if (closing <= 0) return;
        nearest = away;
        shift = contact.offset * (closing * (away < slot ? 1 : (reach - away) / (2 * away)));
      });
  if (nearest == reach) return p;
  for (int round = 0; round < 4; ++round) p = warped + shift - DomainWarp(p);
  return p;
}

float Pattern::Spall(Vec3 p, const CrackSample& sample, int lamina) const {
  // Spalling starts at this fraction of `kFreeAge`.
  constexpr float kOnset = 0.4F;
  // A chip forms where the noise exceeds the threshold, and deepens with this gain.
  constexpr float kChipGain = 1.6F, kChipThreshold = 0.15F;
  // The mean depth of the fraying along every edge, relative to the deepest chip.
  constexpr float kFrayDepth = 0.1F;
  // The mean size of a broken corner and its variation, relative to the deepest chip.
  constexpr float kCornerSize = 0.6F, kCornerVariation = 0.7F;
  const float deepest = kSpall * cell * 2 * static_cast<float>(parameters.crumbling()) *
                        SmoothStep(kOnset * kFreeAge, 2 * kFreeAge, sample.age);
  if (deepest == 0 || sample.edge > 2 * deepest) return 0;
  // The top lamina is the driest and is uncovered, so it loses the most.
  const float bare = 1 / static_cast<float>(1 + lamina);
  const Vec3 chips = FacetNoise(p, kChip, 2 + lamina), fray = FacetNoise(p, kGrit, 5 + lamina);
  const float chip =
      Saturate(kChipGain * (chips.x - kChipThreshold)) * bare + kFrayDepth * (1 + fray.x);
  const float corner =
      (kCornerSize + kCornerVariation * chips.z) * std::sqrt(bare) - sample.corner / deepest;
  return deepest * std::max(chip, std::min(corner, 1.0F));
}

float Pattern::Fbm(Vec3 p, float width) const {
  float sum = 0;
  network.substrate.ForEachPeriodicSample(p, [&](Vec3 at, float weight) {
    sum += weight * FractalNoise(at / (width * cell), 3, static_cast<uint32_t>(seed));
  });
  return sum;
}

// This is value noise, interpolated linearly within each of the six tetrahedra of a grid cube.
Vec3 Pattern::FacetNoise(Vec3 p, float width, uint32_t key) const {
  const float period = network.substrate.period();
  const int repeat = period > 0 ? Floor(period / (width * cell)) + 1 : 0;
  const Vec3 q = p * (period > 0 ? static_cast<float>(repeat) / period : 1 / (width * cell));
  Int3 node = Floor(q);
  const Vec3 within = q - ToVec3(node);
  std::array<int, 3> axes = {0, 1, 2};
  for (const int i : {0, 1, 0}) {
    if (within[axes[i]] < within[axes[i + 1]]) std::swap(axes[i], axes[i + 1]);
  }
  Vec3 sum;
  float before = 1;
  for (int i = 0; i < 4; ++i) {
    const auto place = [&](int n) -> uint64_t {
      return static_cast<uint32_t>(repeat > 0 ? (n + 2 * repeat) % repeat : n) & 0xfffff;
    };
    const uint64_t bits =
        Random(seed * 16 + key + (place(node.x) << 44 ^ place(node.y) << 24 ^ place(node.z) << 4))
            .Bits();
    const Vec3 value = ToVec3({static_cast<int8_t>(bits), static_cast<int8_t>(bits >> 8),
                               static_cast<int8_t>(bits >> 16)});
    const float next = i < 3 ? within[axes[i]] : 0;
    sum += value * ((before - next) / 128);
    before = next;
    if (i < 3) ++node[axes[i]];
  }
  return sum;
}

Vec3 Pattern::DomainWarp(Vec3 p) const {
  if (warp_strength_ == 0) return {};
  const Vec3 warp = (FacetNoise(p, kClod, 0) * kClod + FacetNoise(p, kGrit, 1) * (kGrit / 2)) *
                    (warp_strength_ * cell);
  return network.substrate.is_flat() ? warp * Vec3{1, 0, 1} : warp;
}

}  // namespace lithogen::cracks
