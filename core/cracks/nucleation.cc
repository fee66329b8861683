#include "core/cracks/nucleation.h"

namespace lithogen::cracks {
namespace {

constexpr int kMaxCandidates = 7;  // The most candidate sites for one bud.
// The radii of the forbidden zones, as fractions of the distance between a level's buds.
constexpr float kYZone = 0.55F, kTZone = 0.27F, kCrackZone = 0.26F;
// A ray starts at the worst flaw near its evenly spaced direction, so it deviates by up to this
// fraction of the angle between rays.
constexpr float kRayScatter = 0.48F;
// The range of distances that an impact drives a ray, in widths of the surface. It is wide because
// neither the flaws nor the impact are symmetric.
constexpr float kMinDrive = 0.25F, kMaxDrive = 2.6F;
// The shards from an impact twist as they bend, so a crack leaves their edge at up to this slope
// from the perpendicular.
constexpr float kShear = 0.45F;

// Returns the tangent direction at an angle of `degrees` around a point's normal.
Vec3 TangentAt(const SubstratePoint& point, float degrees) {
  const Vec3 u = Perpendicular(point.normal), unit = Compass(degrees);
  return u * unit.x + Cross(point.normal, u) * unit.z;
}

}  // namespace

Nucleator::Nucleator(Network& network, Tips& tips, const Parameters& parameters, int level,
                     float spacing)
    : network_(network),
      tips_(tips),
      use_zones_(parameters.forbidden_zones()),
      level_(level),
      spacing_(spacing),
      junction_grid_(network.substrate.box(),
                     std::max(spacing, MaxComponent(network.substrate.box().Size()) /
                                           (network.substrate.is_flat() ? 2000 : 150))) {
  for (const Vec3 junction : tips.junctions) junction_grid_.Insert(junction, 0);
}

// Stratified sampling: each bud picks a site in its own part of the surface, in parallel. The sites
// are then accepted in order, unless an earlier one is too near.
void Nucleator::Place(size_t count, double y_fraction, const Probability& probability,
                      const Random& stream, const Context& context) {
  // Neighbouring buds pick their sites in different rounds, so that they avoid each other.
  constexpr size_t kRounds = 2;
  std::vector<std::optional<NucleationSite>> sites(count / kRounds + 1);
  for (size_t round = 0; round < kRounds; ++round) {
    const size_t buds = (count + kRounds - 1 - round) / kRounds;
    context.ParallelFor(buds, 256, [&](size_t i) {
      const size_t bud = i * kRounds + round;
      sites[i] = SampleSite(static_cast<double>(bud), static_cast<double>(count), y_fraction,
                            probability, stream.Fork(bud));
    });
    Random random = stream.Fork(count + round);
    for (size_t i = 0; i < buds; ++i) {
      if (i % 4096 == 0) context.StopIfCancelled();
      if (const std::optional<NucleationSite>& site = sites[i]) Nucleate(*site, random);
    }
  }
}

void Nucleator::AddImpactRays(const SubstratePoint& point, uint32_t rays, Random& random) {
  const uint32_t node = network_.AddNode(point);
  const float first = random.Uniform(0, 360), span = std::sqrt(network_.substrate.area());
  for (uint32_t i = 0; i < rays; ++i) {
    const float turn =
        (static_cast<float>(i) + kRayScatter * random.Signed()) / static_cast<float>(rays);
    tips_.Add(node, TangentAt(point, first + 360 * turn), level_,
              span * Lerp(kMinDrive, kMaxDrive, Square(random.Uniform())));
  }
  AddForbiddenZone(point.position);
}

// Best-candidate sampling: returns the one of a few random sites that is furthest from a crack.
std::optional<Nucleator::NucleationSite> Nucleator::SampleSite(double bud, double count,
                                                               double y_fraction,
                                                               const Probability& probability,
                                                               Random random) const {
  // The bounds of a bud's random offset, in strata. They overlap the neighbouring strata.
  constexpr float kStratumLow = -0.3F, kStratumHigh = 1.3F;
  const bool y_shaped = random.Chance(y_fraction);
  const float toughness = random.Uniform();
  std::optional<NucleationSite> best;
  for (int trial = 0;
       trial < (use_zones_ ? kMaxCandidates : 1) && !(best && trial >= (y_shaped ? 2 : 4));
       ++trial) {
    const double fraction =
        use_zones_ ? (bud + random.Uniform(kStratumLow, kStratumHigh)) / count : random.Uniform();
    const SubstratePoint point =
        MoveTowardImpact(network_.substrate.Sample(fraction, spacing_, random), random);
    if (probability(point.position) <= toughness) break;
    const std::optional<NucleationSite> site = EvaluateSite(point, y_shaped);
    if (site && (!best || site->clearance > best->clearance)) best = site;
  }
  return best;
}

// Starts `rays` tips that leave `point` at equal angles.
void Nucleator::EmitTips(const SubstratePoint& point, int rays, Random& random) {
  const Vec3 first = tips_.OpeningDirection(point, TangentAt(point, random.Uniform(0, 360)));
  const uint32_t node = network_.AddNode(point);
  for (int i = 0; i < rays; ++i) {
    const float angle = 2 * kPi * static_cast<float>(i) / static_cast<float>(rays);
    tips_.Add(node, first * std::cos(angle) + Cross(point.normal, first) * std::sin(angle), level_);
  }
  AddForbiddenZone(point.position);
}

void Nucleator::Nucleate(const NucleationSite& site, Random& random) {
  if (IsForbidden(site)) return;
  if (site.y_shaped || !site.crack) {
    // With no crack to start from, a sticky material tears both ways from a flaw.
    EmitTips(site.point, site.y_shaped ? 3 : 2, random);
    return;
  }
  const Vec3 span = network_.segments[site.crack->segment].span;
  const uint32_t node = network_.Split(*site.crack);
  Vec3 across = Normalize(Cross(network_.nodes[node].normal, span));
  if (network_.impact) across = Normalize(across + Normalize(span) * (kShear * random.Signed()));
  const bool turned = Dot(Cross(network_.nodes[node].normal, span), site.crack->offset) > 0;
  tips_.Add(node, turned ? -across : across, level_);
  AddForbiddenZone(network_.nodes[node].position);
}

bool Nucleator::IsForbidden(const NucleationSite& site) const {
  return use_zones_ &&
         junction_grid_.AnyNear(site.start, site.zone_radius, [](uint32_t, Vec3) { return true; });
}

// Moves a point a random part of the way toward the impact, if there is one.
SubstratePoint Nucleator::MoveTowardImpact(const SubstratePoint& point, Random& random) const {
  if (!network_.impact) return point;
  // A point moves at most this fraction of the way, so it never lands on the impact.
  constexpr float kMaxApproach = 0.96F;
  SubstratePoint nearer = point;
  const Vec3 offset = network_.impact->position - point.position;
  Vec3 direction =
      Normalize(offset - point.normal * Dot(offset, point.normal), Perpendicular(point.normal));
  return network_.substrate.Walk(nearer, direction,
                                 kMaxApproach * Length(offset) * std::sqrt(random.Uniform()))
             ? nearer
             : point;
}

std::optional<Nucleator::NucleationSite> Nucleator::EvaluateSite(const SubstratePoint& point,
                                                                 bool y_shaped) const {
  // The spacing at the impact itself, as a fraction of the level's spacing.
  constexpr float kSpacingAtImpact = 0.1F;
  // How far a Y bud and a T bud search for the nearest crack, in spacings.
  constexpr float kYSearchRadius = 0.6F, kTSearchRadius = 1.3F;
  // A bud in the open must be at least this many steps from a crack.
  constexpr float kMinClearance = 0.05F;
  // A T bud starts between these fractions of a segment, clear of its ends.
  constexpr float kMinAlong = 0.15F, kMaxAlong = 0.85F;
  // Buds lie closer together near an impact.
  const float spacing =
      spacing_ *
      (network_.impact
           ? std::min(kSpacingAtImpact + 3 * Length(point.position - network_.impact->position) /
                                             std::sqrt(network_.substrate.area()),
                      1.0F)
           : 1);
  NucleationSite site = {
      point, network_.Nearest(point, (y_shaped ? kYSearchRadius : kTSearchRadius) * spacing_)};
  site.clearance = (site.crack ? Length(site.crack->offset) : spacing_) / spacing;
  const bool starts_here = y_shaped || !site.crack;
  if (starts_here && site.clearance * spacing < kMinClearance * network_.step) return std::nullopt;
  if (!starts_here) site.crack->fraction = std::clamp(site.crack->fraction, kMinAlong, kMaxAlong);
  site.y_shaped = y_shaped;
  site.start = starts_here ? point.position
                           : network_.substrate.Wrapped(point.position + site.crack->offset);
  site.zone_radius = (starts_here ? kYZone : kTZone) * spacing;
  if ((use_zones_ && y_shaped && site.clearance < kCrackZone) || IsForbidden(site))
    return std::nullopt;
  return site;
}

void Nucleator::AddForbiddenZone(Vec3 p) {
  junction_grid_.Insert(p, 0);
  tips_.junctions.push_back(p);
}

}  // namespace lithogen::cracks
