#include "core/cracks/tips.h"

#include "core/base/containers.h"
#include "core/base/noise.h"
#include "core/geometry/point_grid.h"

namespace lithogen::cracks {
namespace {

// Lengths are in steps.
// The perpendicular force reaches this far from a crack.
constexpr float kPerpendicularReach = 2.2F;
// A tip this near to a crack joins it, so that it leaves no sliver.
constexpr float kJoinReach = 1.35F;
constexpr float kMergeReach = 1.7F;   // Two oncoming tips merge within this distance.
constexpr float kShieldReach = 2.5F;  // A tip this near to a new junction on its crack stops.
constexpr float kTipBend = 2.6F;      // The greatest smooth bend across one region, in radians.
constexpr float kMaxSwing = kPi / 3;
constexpr float kSwingMemory = 0.22F;  // This fraction of a random swing persists in the heading.
constexpr float kSightCosine = 0.35F;  // A tip reacts only to what lies in a cone ahead of it.
constexpr float kRepulsion = 0.3F, kMinRepulsionReach = 3.5F;
constexpr float kBendReach = 4;  // The surface's curvature is measured this far around a tip.
// A tip turns by this many radians while it travels one radius of the greater principal curvature.
constexpr float kCurvature = 4;
// The limit of that turn, in radians a step, which applies near a crease.
constexpr float kSharpestTurn = 0.5F;
// The turn toward the radial direction from an impact, in radians a step.
constexpr float kRadial = 0.05F;
// Only this fraction of the stress acts on a tip that an impact drives.
constexpr float kDrivenStressFraction = 0.25F;
// A tip with enough drive to cross the whole surface forks this many times on the way.
constexpr float kForks = 4;
constexpr double kCellsPerRay = 24;  // With fewer cells for each ray, tips fork less.
constexpr float kMinFork = 0.25F, kMaxFork = 0.7F;  // In radians.

Vec3 ProjectToTangent(Vec3 v, Vec3 normal) {
  return Normalize(v - normal * Dot(v, normal), Perpendicular(normal));
}

Vec3 RotateAbout(Vec3 v, Vec3 normal, float angle) {
  return v * std::cos(angle) + Cross(normal, v) * std::sin(angle);
}

}  // namespace

Tips::Tips(Network& network, const Parameters& parameters, Random random)
    : network_(network),
      parameters_(parameters),
      random_(random),
      pull_(Normalize(FromMessage(parameters.stress_direction()), {})) {}

Vec3 Tips::StressForce(const SubstratePoint& point, Vec3 heading) const {
  // The turn for each unit of `stress`, in radians a step.
  constexpr double kStressTurn = 1.6;
  // A tip within about 45 degrees of the radial direction is steered along it, and any other around
  // the impact.
  constexpr float kRadialCosine = 0.7F;
  const auto toward = [&](Vec3 line) { return Dot(line, heading) < 0 ? -line : line; };
  Vec3 forced =
      toward(Cross(point.normal, pull_)) * static_cast<float>(kStressTurn * parameters_.stress());
  if (!network_.impact) return forced;
  const Vec3 ray = ProjectToTangent(
      network_.substrate.ShortestOffset(network_.impact->position, point.position), point.normal);
  return forced +
         toward(std::abs(Dot(ray, heading)) > kRadialCosine ? ray : Cross(point.normal, ray)) *
             kRadial;
}

// As in any shell, the tension is greatest along the direction of greater curvature, and a crack
// runs across the tension.
Vec3 Tips::CurvatureForce(const SubstratePoint& point) const {
  if (parameters_.curvature_force() == 0) return {};
  const Vec3 line =
      network_.substrate.MinCurvatureDirection(point, kBendReach * network_.step) *
      (kCurvature * static_cast<float>(parameters_.curvature_force()) * network_.step);
  return line / std::max(Length(line) / kSharpestTurn, 1.0F);
}

Vec3 Tips::OpeningDirection(const SubstratePoint& point, Vec3 any) const {
  constexpr float kSteps = 4;  // The forces act on a flaw for this many steps before it opens.
  const Vec3 line = CurvatureForce(point);
  return Normalize(any + (StressForce(point, any) + (Dot(line, any) < 0 ? -line : line)) * kSteps);
}

// A crack cannot exceed a fraction of the speed of sound, so it sheds excess energy by forking.
void Tips::SpendDrive() {
  // The range of the fraction of the drive that a branch takes.
  constexpr float kMinBranchFraction = 0.2F, kMaxBranchFraction = 0.5F;
  const float span = std::sqrt(network_.substrate.area());
  // An impact that makes few cells is a weak one.
  const auto forks = static_cast<float>(
      kForks * std::min(FinalCells(parameters_) / (kCellsPerRay * parameters_.impact_rays()), 1.0));
  std::vector<Tip> driven;
  for (Tip tip : tips_) {
    if (tip.drive > 0 && (tip.drive -= network_.step) <= 0) continue;
    if (!tip.fresh && random_.Chance(forks * tip.drive * network_.step / Square(span))) {
      const Vec3 normal = network_.nodes[tip.node].normal;
      const float side = random_.Chance(0.5F) ? 1 : -1;
      const float angle = side * random_.Uniform(kMinFork, kMaxFork);
      // The branch takes the smaller fraction of the drive, and turns aside more.
      const float fraction = random_.Uniform(kMinBranchFraction, kMaxBranchFraction);
      driven.push_back({tip.node, cracks_++, tip.level,
                        RotateAbout(tip.heading, normal, (1 - fraction) * angle), /*fresh=*/true,
                        tip.drive * std::sqrt(fraction)});
      tip.heading = RotateAbout(tip.heading, normal, -fraction * angle);
      tip.drive *= std::sqrt(1 - fraction);
      tip.fresh = true;
    }
    driven.push_back(tip);
  }
  tips_ = std::move(driven);
}

std::vector<Vec3> Tips::Repulsions(float region, const Context& context) const {
  const auto strength = static_cast<float>(parameters_.repulsive_force());
  const float range = Larger(Square(static_cast<float>(parameters_.stickiness())) * region,
                             kMinRepulsionReach * network_.step);
  std::vector<Vec3> repulsions(tips_.size());
  if (strength > 0) {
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
        // The repulsion falls with the distance, not with its square.
        repulsions[i] += (p - other) * (strength * kRepulsion * network_.step /
                                        (distance * std::max(distance, network_.step)));
      });
    });
  }
  return repulsions;
}

// The tips within a strip move one after another. The even strips run in parallel, and then the odd
// ones.
void Tips::Advance(float region, float fraction, const Context& context) {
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
        if (!strip.random.Chance(fraction) || Move(tip, repulsions[i], region, strip))
          kept.push_back(tip);
      }
      living[index] = std::move(kept);
      meetings[index] = std::move(strip.meetings);
    });
  }
  network_.CloseSlots();
  tips_ = Concatenate(living);
  std::erase_if(tips_, [&](const Tip& tip) { return states_[tip.node] == kMet; });
  std::ranges::copy(Concatenate(meetings), std::back_inserter(junctions));
}

Tips::Obstacle Tips::LookAhead(const Tip& tip) const {
  // The offset and the radius of the circle that encloses the cone ahead, as fractions of its
  // reach.
  constexpr float kSearchOffset = 0.35F, kSearchRadius = 0.94F;
  // A segment is skipped if its midpoint is more than this many steps behind the tip.
  constexpr float kMaxBehind = 0.3F;
  // The tip aims between these fractions of a segment.
  constexpr float kMinAlong = 0.12F, kMaxAlong = 0.88F;
  Obstacle obstacle = {{}, kPerpendicularReach * network_.step};
  if (tip.fresh || tip.drive > 0 || parameters_.perpendicular_force() == 0) return obstacle;
  const SubstratePoint& from = network_.nodes[tip.node];
  // The search circle is centred on the cone ahead.
  const Vec3 ahead = tip.heading * (kSearchOffset * obstacle.distance);
  const SubstratePoint middle = {network_.substrate.Wrapped(from.position + ahead), from.normal};
  const float furthest = Square(obstacle.distance + network_.step);
  network_.ForEachNear(
      middle, kSearchRadius * obstacle.distance,
      [&](uint32_t index, const Network::Segment& segment, Vec3 from_middle) {
        const Vec3 offset = from_middle + ahead, to_center = offset + segment.span / 2;
        if (Larger(LengthSquared(to_center) - furthest,
                   -kMaxBehind * network_.step - Dot(to_center, tip.heading)) > 0)
          return;
        const Network::Contact contact = Network::Closest(index, segment, offset);
        const float squared = LengthSquared(contact.offset);
        if (squared >= Square(obstacle.distance) ||
            Dot(contact.offset, tip.heading) <= kSightCosine * std::sqrt(squared))
          return;
        // The tip aims at the inside of the segment, clear of the bends at its ends.
        obstacle = {
            Normalize(offset + segment.span * std::clamp(contact.fraction, kMinAlong, kMaxAlong)),
            std::sqrt(squared)};
        if (states_[segment.nodes[1]] == kLive && Dot(segment.span, tip.heading) < 0 &&
            Length(offset + segment.span) < kMergeReach * network_.step) {
          obstacle.oncoming = segment.nodes[1];
        }
      });
  return obstacle;
}

// The two joined cracks relieve the stress together, so none is left to drive the stub further.
void Tips::Shield(uint32_t junction, uint32_t crack) {
  const float reach = kShieldReach * network_.step;
  network_.ForEachNear(network_.nodes[junction], reach,
                       [&](uint32_t, const Network::Segment& segment, Vec3 offset) {
                         if (segment.crack == crack && states_[segment.nodes[1]] == kLive &&
                             LengthSquared(offset + segment.span) < Square(reach))
                           states_[segment.nodes[1]] = kMet;
                       });
}

bool Tips::Move(Tip& tip, Vec3 repulsion, float region, Strip& strip) {
  // The perpendicular force near a crack, relative to a unit heading.
  constexpr float kPerpendicularPull = 2.5F;
  // The frequency of the noise that bends a crack, in cycles across a region.
  constexpr float kBendFrequency = 2.5F;
  // This fraction of a random swing applies to the current step.
  constexpr float kSwingInStep = 0.7F;
  const SubstratePoint from = network_.nodes[tip.node];
  const float step = network_.step;
  const auto perpendicular = static_cast<float>(parameters_.perpendicular_force());
  const auto [foot, distance, oncoming] = LookAhead(tip);
  states_[tip.node] = kPassed;
  // Two tips that meet head on become one crack.
  if (oncoming != Network::kNone &&
      !network_.FirstHit(
          tip.node,
          network_.substrate.ShortestOffset(from.position, network_.nodes[oncoming].position),
          oncoming)) {
    network_.AddSegment(tip.node, oncoming, tip.crack, tip.level, &strip.slots);
    states_[oncoming] = kMet;
    return false;
  }
  Vec3 direction = tip.heading;
  if (!tip.fresh) {
    const float nearness = 1 - distance / (kPerpendicularReach * step);
    const float pull =
        perpendicular * (distance < kJoinReach * step ? 30 : kPerpendicularPull * nearness);
    const float swing =
        kMaxSwing *
        static_cast<float>((1 - parameters_.stickiness()) * parameters_.random_force()) *
        strip.random.Signed();
    // The material is uneven on the scale of a region too, which bends even a smooth crack.
    const float bend = kTipBend * static_cast<float>(parameters_.random_force()) * step / region *
                       Noise(from.position * (kBendFrequency / region), tip.crack);
    // A crack that runs perpendicular to the favoured axis relieves a tension of its own, so it
    // keeps its heading.
    const Vec3 line = CurvatureForce(from);
    const Vec3 steered =
        RotateAbout(tip.heading, from.normal, bend) + repulsion +
        StressForce(from, tip.heading) * (tip.drive > 0 ? kDrivenStressFraction : 1) +
        line * Dot(Normalize(line, {}), tip.heading);
    direction = ProjectToTangent(
        RotateAbout(steered, from.normal, kSwingInStep * swing) + foot * pull, from.normal);
    tip.heading = ProjectToTangent(
        RotateAbout(steered, from.normal, kSwingMemory * swing) + foot * pull, from.normal);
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
  SubstratePoint to = from;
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
