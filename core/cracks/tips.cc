#include "core/cracks/tips.h"

#include "core/base/lists.h"
#include "core/base/noise.h"
#include "core/geometry/point_grid.h"

namespace lithogen::cracks {
namespace {

// Lengths in steps.
constexpr float kValleyWidth = 2.2F;  // The perpendicular force reaches this far from a crack.
constexpr float kJoinReach = 1.35F;   // A tip this near a crack joins it, and leaves no sliver.
constexpr float kMergeReach = 1.7F;
constexpr float kShieldReach = 2.5F;
constexpr float kBend = 2.6F;  // Radians across a region, at the most.
constexpr float kWidestSwing = kPi / 3;
constexpr float kSwingMemory = 0.22F;  // The share of a random swing that stays in the heading.
constexpr float kSightCosine = 0.35F;  // A tip feels only what lies ahead.
constexpr float kRepulsion = 0.3F;
constexpr float kBendReach = 4;  // A tip feels the surface's curvature this far around it.
// A tip turns by this many radians while it runs a radius of the surface's sharper bend.
constexpr float kCurvature = 4;
constexpr float kSharpestTurn = 0.5F;  // Radians a step, beside a crease.
constexpr float kRadial = 0.05F;       // Radians a step toward the line from a blow.
constexpr float kInertia = 0.25F;  // The share of a stress that turns a tip which a blow drives.
// A tip with the drive to cross the whole surface forks this often on the way.
constexpr float kForks = 4;
constexpr double kCellsPerRay = 24;                      // With fewer, it forks less.
constexpr float kLeastFork = 0.25F, kWidestFork = 0.7F;  // In radians.

Vec3 Tangent(Vec3 v, Vec3 normal) {
  return Normalize(v - normal * Dot(v, normal), Perpendicular(normal));
}

Vec3 Turned(Vec3 v, Vec3 normal, float angle) {
  return v * std::cos(angle) + Cross(normal, v) * std::sin(angle);
}

}  // namespace

Tips::Tips(Network& network, const Parameters& parameters, Random random)
    : network_(network),
      parameters_(parameters),
      random_(random),
      pull_(Normalize(FromMessage(parameters.stress_direction()), {})) {}

Vec3 Tips::Forced(const Spot& spot, Vec3 heading) const {
  const auto toward = [&](Vec3 line) { return Dot(line, heading) < 0 ? -line : line; };
  Vec3 forced = toward(Cross(spot.normal, pull_)) * static_cast<float>(1.6 * parameters_.stress());
  if (!network_.blow) return forced;
  const Vec3 ray =
      Tangent(network_.substrate.Between(network_.blow->position, spot.position), spot.normal);
  return forced +
         toward(std::abs(Dot(ray, heading)) > 0.7F ? ray : Cross(spot.normal, ray)) * kRadial;
}

// As in any shell, the tension is greatest around the sharper bend, and a crack runs across it.
Vec3 Tips::Curved(const Spot& spot) const {
  if (parameters_.curvature_force() == 0) return {};
  const Vec3 line =
      network_.substrate.Straightest(spot, kBendReach * network_.step) *
      (kCurvature * static_cast<float>(parameters_.curvature_force()) * network_.step);
  return line / std::max(Length(line) / kSharpestTurn, 1.0F);
}

Vec3 Tips::Tear(const Spot& spot, Vec3 any) const {
  constexpr float kSteps = 4;  // Of the forces act on a flaw before it opens.
  const Vec3 line = Curved(spot);
  return Normalize(any + (Forced(spot, any) + (Dot(line, any) < 0 ? -line : line)) * kSteps);
}

// A crack cannot go faster than a share of the speed of sound, so it sheds what is over by forking.
void Tips::SpendDrive() {
  const float span = std::sqrt(network_.substrate.area());
  // A blow that makes few cells is a weak one.
  const auto forks = static_cast<float>(
      kForks * std::min(FinalCells(parameters_) / (kCellsPerRay * parameters_.impact_rays()), 1.0));
  std::vector<Tip> driven;
  for (Tip tip : tips_) {
    if (tip.drive > 0 && (tip.drive -= network_.step) <= 0) continue;
    if (!tip.fresh && random_.Chance(forks * tip.drive * network_.step / Square(span))) {
      const Vec3 normal = network_.nodes[tip.node].normal;
      const float side = random_.Chance(0.5F) ? 1 : -1;
      const float angle = side * random_.Uniform(kLeastFork, kWidestFork);
      // The branch takes the smaller share of the drive, and turns aside the more.
      const float share = random_.Uniform(0.2F, 0.5F);
      driven.push_back({tip.node, cracks_++, tip.level,
                        Turned(tip.heading, normal, (1 - share) * angle), /*fresh=*/true,
                        tip.drive * std::sqrt(share)});
      tip.heading = Turned(tip.heading, normal, -share * angle);
      tip.drive *= std::sqrt(1 - share);
      tip.fresh = true;
    }
    driven.push_back(tip);
  }
  tips_ = std::move(driven);
}

std::vector<Vec3> Tips::Repulsions(float region, const Context& context) const {
  const auto strength = static_cast<float>(parameters_.repulsive_force());
  const float range = Square(parameters_.stickiness()) * region;
  std::vector<Vec3> repulsions(tips_.size());
  if (strength > 0 && range > network_.step) {
    PointGrid grid(network_.substrate.box(),
                   std::max(range, MaxComponent(network_.substrate.box().Size()) /
                                       (network_.substrate.is_flat() ? 2000 : 100)));
    for (uint32_t i = 0; i < tips_.size(); ++i)
      grid.Insert(network_.nodes[tips_[i].node].position, i);
    context.ParallelFor(tips_.size(), 1024, [&](size_t i) {
      const Vec3 p = network_.nodes[tips_[i].node].position;
      grid.ForEachNear(p, range, [&](uint32_t, Vec3 other) {
        const float distance = Length(other - p);
        if (Dot(other - p, tips_[i].heading) <= kSightCosine * distance) return;
        // It falls with the distance, not with its square.
        repulsions[i] += (p - other) * (strength * kRepulsion * network_.step /
                                        (distance * std::max(distance, network_.step)));
      });
    });
  }
  return repulsions;
}

// The tips of a strip move in turn. Every other strip moves at once, and then the rest.
void Tips::Advance(float region, float share, const Context& context) {
  const std::vector<Vec3> repulsions = Repulsions(region, context);
  std::vector<std::vector<uint32_t>> members(network_.strips());
  for (uint32_t i = 0; i < tips_.size(); ++i)
    members[network_.StripOf(network_.nodes[tips_[i].node].position)].push_back(i);
  std::vector<std::vector<Tip>> living(members.size());
  std::vector<std::vector<Vec3>> meetings(members.size());
  network_.OpenSlots(tips_.size(), 2 * tips_.size(), members.size(), context);
  states_.resize(network_.nodes.size());
  const Random step(random_.Bits());
  for (const size_t parity : {0, 1}) {
    context.ParallelFor((members.size() + 1 - parity) / 2, 1, [&](size_t task) {
      const size_t index = 2 * task + parity;
      Strip strip = {step.Fork(index), {}, {}};
      std::vector<Tip> kept;
      for (const uint32_t i : members[index]) {
        Tip tip = tips_[i];
        if (states_[tip.node] == kMet) continue;
        if (!strip.random.Chance(share) || Move(tip, repulsions[i], region, strip))
          kept.push_back(tip);
      }
      living[index] = std::move(kept);
      meetings[index] = std::move(strip.meetings);
    });
  }
  network_.CloseSlots();
  tips_ = Joined(living);
  std::erase_if(tips_, [&](const Tip& tip) { return states_[tip.node] == kMet; });
  std::ranges::copy(Joined(meetings), std::back_inserter(junctions));
}

Tips::Outlook Tips::LookAhead(const Tip& tip) const {
  Outlook outlook = {{}, kValleyWidth * network_.step};
  if (tip.fresh || tip.drive > 0 || parameters_.perpendicular_force() == 0) return outlook;
  const Spot& from = network_.nodes[tip.node];
  // The search is centred on the sector in sight.
  const Vec3 ahead = tip.heading * (0.35F * outlook.distance);
  const Spot middle = {network_.substrate.Wrapped(from.position + ahead), from.normal};
  const float furthest = Square(outlook.distance + network_.step);
  network_.ForEachNear(
      middle, 0.94F * outlook.distance,
      [&](uint32_t index, const Network::Segment& segment, Vec3 from_middle) {
        const Vec3 way = from_middle + ahead, to_center = way + segment.span / 2;
        if (Larger(LengthSquared(to_center) - furthest,
                   -0.3F * network_.step - Dot(to_center, tip.heading)) > 0)
          return;
        const Network::Contact contact = Network::Closest(index, segment, way);
        const float squared = LengthSquared(contact.way);
        if (squared >= Square(outlook.distance) ||
            Dot(contact.way, tip.heading) <= kSightCosine * std::sqrt(squared))
          return;
        // It aims within the segment, clear of the bends at its ends.
        outlook = {Normalize(way + segment.span * std::clamp(contact.share, 0.12F, 0.88F)),
                   std::sqrt(squared)};
        if (states_[segment.nodes[1]] == kLive && Dot(segment.span, tip.heading) < 0 &&
            Length(way + segment.span) < kMergeReach * network_.step) {
          outlook.oncoming = segment.nodes[1];
        }
      });
  return outlook;
}

// The two cracks now relieve the mud as one, and nothing is left to pull the stub on.
void Tips::Shield(uint32_t junction, uint32_t crack) {
  const float reach = kShieldReach * network_.step;
  network_.ForEachNear(network_.nodes[junction], reach,
                       [&](uint32_t, const Network::Segment& segment, Vec3 way) {
                         if (segment.crack == crack && states_[segment.nodes[1]] == kLive &&
                             LengthSquared(way + segment.span) < Square(reach))
                           states_[segment.nodes[1]] = kMet;
                       });
}

bool Tips::Move(Tip& tip, Vec3 repulsion, float region, Strip& strip) {
  const Spot from = network_.nodes[tip.node];
  const float step = network_.step;
  const auto perpendicular = static_cast<float>(parameters_.perpendicular_force());
  const auto [foot, distance, oncoming] = LookAhead(tip);
  states_[tip.node] = kPassed;
  // Two tips that meet head on become one crack.
  if (oncoming != Network::kNone &&
      !network_.FirstHit(
          tip.node, network_.substrate.Between(from.position, network_.nodes[oncoming].position),
          oncoming)) {
    network_.AddSegment(tip.node, oncoming, tip.crack, tip.level, &strip.slots);
    states_[oncoming] = kMet;
    return false;
  }
  Vec3 direction = tip.heading;
  if (!tip.fresh) {
    const float nearness = 1 - distance / (kValleyWidth * step);
    const float pull = perpendicular * (distance < kJoinReach * step ? 30 : 2.5F * nearness);
    const float swing =
        kWidestSwing *
        static_cast<float>((1 - parameters_.stickiness()) * parameters_.random_force()) *
        strip.random.Signed();
    // The material is uneven on the scale of a region too, which bends even a smooth crack.
    const float bend = kBend * static_cast<float>(parameters_.random_force()) * step / region *
                       Noise(from.position * (2.5F / region), tip.crack);
    // A crack that runs square to that line has a tension of its own to relieve, and keeps on.
    const Vec3 line = Curved(from);
    const Vec3 steered = Turned(tip.heading, from.normal, bend) + repulsion +
                         Forced(from, tip.heading) * (tip.drive > 0 ? kInertia : 1) +
                         line * Dot(Normalize(line, {}), tip.heading);
    direction = Tangent(Turned(steered, from.normal, 0.7F * swing) + foot * pull, from.normal);
    tip.heading =
        Tangent(Turned(steered, from.normal, kSwingMemory * swing) + foot * pull, from.normal);
  }
  tip.fresh = false;

  if (const auto hit = network_.FirstHit(tip.node, direction * (kJoinReach * step))) {
    const uint32_t struck = network_.segments[hit->segment].crack;
    const uint32_t end = network_.Split(*hit, &strip.slots);
    if (end != tip.node) network_.AddSegment(tip.node, end, tip.crack, tip.level, &strip.slots);
    if (perpendicular > 0) Shield(end, struck);
    strip.meetings.push_back(network_.nodes[end].position);
    return false;
  }
  Spot to = from;
  const float ahead = Dot(tip.heading, direction),
              aside = Dot(tip.heading, Cross(from.normal, direction));
  if (!network_.substrate.Walk(to, direction, step)) return false;
  tip.heading = direction * ahead + Cross(to.normal, direction) * aside;
  const uint32_t node = network_.AddNode(to, &strip.slots);
  network_.AddSegment(tip.node, node, tip.crack, tip.level, &strip.slots);
  tip.node = node;
  states_[node] = kLive;
  return true;
}

}  // namespace lithogen::cracks
