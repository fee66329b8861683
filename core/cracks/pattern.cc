#include "core/cracks/pattern.h"

#include <absl/container/inlined_vector.h>

#include "core/base/color.h"
#include "core/base/noise.h"
#include "core/cracks/opening.h"

namespace lithogen::cracks {
namespace {

// Lengths in cells.
constexpr float kCurlReach = 0.55F;
constexpr float kStainReach = 0.1F;  // Beside a crack in glaze or marble.
constexpr float kClod = 0.1F, kGrit = 0.037F;
constexpr float kJag = 0.2F;     // In silt, a crack strays by this share of a clod or of a grit.
constexpr float kSpall = 0.07F;  // The deepest chip, and the widest corner that breaks off.
constexpr float kChip = 0.17F;   // The length of one.
// Plates differ in their clay, so one curls this share more or less than the usual.
constexpr float kTemper = 0.45F;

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
  const Topology topology(network, context);
  openings_ = Openings(network, topology, deposit, parameters, seed, context);
  const bool is_mud = parameters.material() == Parameters::MATERIAL_MUD;
  const bool has_shards = network.blow && parameters.material() == Parameters::MATERIAL_GLAZE;
  if (is_mud || has_shards) plates_ = CellsBeside(network, topology, context);
  if (!is_mud) return;
  jag_ = kJag * static_cast<float>((1 - 0.6 * parameters.stickiness()) *
                                   std::min(parameters.random_force(), 1.0));
}

Pattern::Look Pattern::At(const Spot& spot, float least_width) const {
  const bool lifts = !plates_.empty();
  const float reach = (lifts ? kCurlReach : kStainReach) * cell + least_width + widest;
  Look look = {.edge = reach, .corner = reach, .way = kUp * reach};
  absl::InlinedVector<Network::Contact, 64> near;
  const Spot jagged = {network.substrate.Wrapped(spot.position + Jag(spot.position)), spot.normal};
  network.ForEachNear(
      jagged, reach, [&](uint32_t index, const Network::Segment& segment, Vec3 way) {
        const Network::Contact contact = Network::Closest(index, segment, way);
        if (segment.level == Network::kRimLevel || LengthSquared(contact.way) >= Square(reach))
          return;
        if (lifts) near.push_back(contact);
        const float width = WidthAt(contact);
        const float edge = Length(contact.way) - std::max(width, least_width) / 2;
        if (edge >= look.edge) return;
        look.edge = edge;
        look.width = width;
        look.way = contact.way;
      });
  look.age = std::min(look.width / widest, 1.0F);
  look.plate = PlateAmong(near);
  if (parameters.material() == Parameters::MATERIAL_MUD)
    Curl(near, deposit.Thickness(spot.position), look);
  return look;
}

float Pattern::Loose(const Look& look) const {
  if (look.plate == Network::kNone) return 0;
  Random random = Random(seed).Fork(look.plate);
  const float jolt = random.Uniform();
  return Square(jolt) * SmoothStep(kCurlReach * cell * random.Uniform(0.3F, 1), 0, look.edge);
}

uint32_t Pattern::PlateAmong(std::span<const Network::Contact> near) const {
  uint32_t found = Network::kNone;
  constexpr float kTie =
      1e-3F;  // At a node, the segment that is seen more squarely tells the side.
  float nearest = kInfinity;
  for (const auto& [index, share, way] : near) {
    const Network::Segment& segment = network.segments[index];
    const float right = Dot(Cross(segment.normal, segment.span), way);
    const uint32_t plate = plates_[2 * size_t{index} + (right > 0 ? 1 : 0)];
    if (plate == Network::kNone || LengthSquared(way) > Square(nearest * (1 + 2 * kTie))) continue;
    const float away = Length(way) - kTie * std::abs(right) / (Length(segment.span) + 1e-30F);
    if (away < nearest) found = plate;
    nearest = std::min(nearest, away);
  }
  return found;
}

// The top of a plate shrinks more than its foot. So each stretch of its own outline lifts the mud
// beside it, on a parabola, and corners rise the most.
void Pattern::Curl(std::span<const Network::Contact> near, float thickness, Look& look) const {
  // Thin mud curls more tightly.
  const float reach = kCurlReach * cell * std::min(thickness, 1.0F);
  const float temper = 1 + kTemper * Random(seed).Fork(look.plate).Signed();
  float sum = 0;
  for (const Network::Contact& contact : near) {
    const uint32_t left = plates_[2 * size_t{contact.segment}],
                   right = plates_[2 * size_t{contact.segment} + 1];
    const bool is_island = left == Network::kNone || right == Network::kNone;
    if (!is_island && left != look.plate && right != look.plate) continue;
    const float away = Length(contact.way), width = WidthAt(contact);
    const Vec3 span = network.segments[contact.segment].span;
    if (Dot(contact.way, look.way) < 0.35F * away * Length(look.way) && width > kFreeAge * widest)
      look.corner = std::min(look.corner, away - width / 2);
    // The middles make a sum that is the same however the outline is split.
    const float middle = Length(contact.way + span * (0.5F - contact.share));
    sum += Square(Saturate(1 - (away + middle) / (2 * reach))) * Length(span) *
           Saturate(width / (kFreeAge * widest)) * (is_island ? 1 : temper);
  }
  // Along a straight edge, the sum comes to two thirds of the reach.
  const float lift = 1.5F * sum / reach;
  look.lift = cell * static_cast<float>(parameters.curl()) * SmoothMin(lift, kMostLift, 1);
}

Vec3 Pattern::Pinched(Vec3 p, float least_width) const {
  const float slot = least_width / 2, reach = 3 * slot;
  constexpr float kFinest = 0.14F;  // Of the slot stays open, so that its two walls do not touch.
  const Vec3 jagged = p + Jag(p);
  Vec3 shift;
  float nearest = reach;
  network.ForEachNear(
      {network.substrate.Wrapped(jagged)}, reach,
      [&](uint32_t index, const Network::Segment& segment, Vec3 way) {
        const Network::Contact contact = Network::Closest(index, segment, way);
        const float away = Length(contact.way);
        if (segment.level == Network::kRimLevel || away >= nearest) return;
        const float closing = std::min(1 - WidthAt(contact) / least_width, 1 - kFinest);
        if (closing <= 0) return;
        nearest = away;
        shift = contact.way * (closing * (away < slot ? 1 : (reach - away) / (2 * away)));
      });
  if (nearest == reach) return p;
  for (int round = 0; round < 4; ++round) p = jagged + shift - Jag(p);
  return p;
}

float Pattern::Spall(Vec3 p, const Look& look, int lamina) const {
  const float deepest = kSpall * cell * 2 * static_cast<float>(parameters.crumbling()) *
                        SmoothStep(0.4F * kFreeAge, 2 * kFreeAge, look.age);
  if (deepest == 0 || look.edge > 2 * deepest) return 0;
  // The top is the driest and has nothing over it, so it loses the most.
  const float bare = 1 / static_cast<float>(1 + lamina);
  const Vec3 chips = Facets(p, kChip, 2 + lamina), fray = Facets(p, kGrit, 5 + lamina);
  const float chip = Saturate(1.6F * (chips.x - 0.15F)) * bare + 0.1F * (1 + fray.x);
  const float corner = (0.6F + 0.7F * chips.z) * std::sqrt(bare) - look.corner / deepest;
  return deepest * std::max(chip, std::min(corner, 1.0F));
}

float Pattern::Grain(Vec3 p, float width) const {
  float sum = 0;
  network.substrate.Unwrap(p, [&](Vec3 at, float weight) {
    sum += weight * FractalNoise(at / (width * cell), 3, static_cast<uint32_t>(seed));
  });
  return sum;
}

// It is linear within each of the six tetrahedra of a lattice's cube.
Vec3 Pattern::Facets(Vec3 p, float width, uint32_t key) const {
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

Vec3 Pattern::Jag(Vec3 p) const {
  if (jag_ == 0) return {};
  const Vec3 jag =
      (Facets(p, kClod, 0) * kClod + Facets(p, kGrit, 1) * (kGrit / 2)) * (jag_ * cell);
  return network.substrate.is_flat() ? jag * Vec3{1, 0, 1} : jag;
}

}  // namespace lithogen::cracks
