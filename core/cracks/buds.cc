#include "core/cracks/buds.h"

namespace lithogen::cracks {
namespace {

constexpr int kTrials = 7;  // For each bud.
// Forbidden zones, as shares of the distance between a level's buds.
constexpr float kYZone = 0.55F, kTZone = 0.27F, kCrackZone = 0.26F;
// A ray starts at the worst flaw near its share of the turn: within this many shares of it.
constexpr float kRayScatter = 0.48F;
// How far a blow drives a ray, in widths of the surface. The flaws and the blow are both lopsided.
constexpr float kLeastDrive = 0.25F, kMostDrive = 2.6F;
// The shards of a blow twist as they bend, so a crack leaves their edge at up to this slope.
constexpr float kShear = 0.45F;

// The direction `degrees` around a spot.
Vec3 Around(const Spot& spot, float degrees) {
  const Vec3 u = Perpendicular(spot.normal), way = Compass(degrees);
  return u * way.x + Cross(spot.normal, u) * way.z;
}

}  // namespace

Budder::Budder(Network& network, Tips& tips, const Parameters& parameters, int level, float spacing)
    : network_(network),
      tips_(tips),
      zones_(parameters.forbidden_zones()),
      level_(level),
      spacing_(spacing),
      taken_(network.substrate.box(),
             std::max(spacing, MaxComponent(network.substrate.box().Size()) /
                                   (network.substrate.is_flat() ? 2000 : 150))) {
  for (const Vec3 junction : tips.junctions) taken_.Insert(junction, 0);
}

// Each bud scouts its own stretch of the sweep, in parallel. They then take their places in order,
// where no earlier one has come too near.
void Budder::Place(size_t count, double y_share, const Chance& chance, const Random& stream,
                   const Context& context) {
  constexpr size_t kRounds = 2;  // Neighbours scout in different rounds, and so see each other.
  std::vector<std::optional<Site>> sites(count / kRounds + 1);
  for (size_t round = 0; round < kRounds; ++round) {
    const size_t buds = (count + kRounds - 1 - round) / kRounds;
    context.ParallelFor(buds, 256, [&](size_t i) {
      const size_t bud = i * kRounds + round;
      sites[i] = Scout(static_cast<double>(bud), static_cast<double>(count), y_share, chance,
                       stream.Fork(bud));
    });
    Random random = stream.Fork(count + round);
    for (size_t i = 0; i < buds; ++i) {
      if (i % 4096 == 0) context.StopIfCancelled();
      if (const std::optional<Site>& site = sites[i]) Take(*site, random);
    }
  }
}

void Budder::Strike(const Spot& spot, uint32_t rays, Random& random) {
  const uint32_t node = network_.AddNode(spot);
  const float first = random.Uniform(0, 360), span = std::sqrt(network_.substrate.area());
  for (uint32_t i = 0; i < rays; ++i) {
    const float turn =
        (static_cast<float>(i) + kRayScatter * random.Signed()) / static_cast<float>(rays);
    tips_.Add(node, Around(spot, first + 360 * turn), level_,
              span * Lerp(kLeastDrive, kMostDrive, Square(random.Uniform())));
  }
  Forbid(spot.position);
}

// The one with most room of some random points.
std::optional<Budder::Site> Budder::Scout(double bud, double count, double y_share,
                                          const Chance& chance, Random random) const {
  const bool y_shaped = random.Chance(y_share);
  const float toughness = random.Uniform();
  std::optional<Site> best;
  for (int trial = 0; trial < (zones_ ? kTrials : 1) && !(best && trial >= (y_shaped ? 2 : 4));
       ++trial) {
    const double share = zones_ ? (bud + random.Uniform(-0.3F, 1.3F)) / count : random.Uniform();
    const Spot spot = NearImpact(network_.substrate.Sample(share, spacing_, random), random);
    if (chance(spot.position) <= toughness) break;
    const std::optional<Site> site = Survey(spot, y_shaped);
    if (site && (!best || site->room > best->room)) best = site;
  }
  return best;
}

// Tips that leave `spot` at equal angles.
void Budder::Star(const Spot& spot, int rays, Random& random) {
  const Vec3 first = tips_.Tear(spot, Around(spot, random.Uniform(0, 360)));
  const uint32_t node = network_.AddNode(spot);
  for (int i = 0; i < rays; ++i) {
    const float angle = 2 * kPi * static_cast<float>(i) / static_cast<float>(rays);
    tips_.Add(node, first * std::cos(angle) + Cross(spot.normal, first) * std::sin(angle), level_);
  }
  Forbid(spot.position);
}

void Budder::Take(const Site& site, Random& random) {
  if (IsForbidden(site)) return;
  if (site.y_shaped || !site.crack) {
    // With no crack to start from, a sticky material tears both ways from a flaw.
    Star(site.spot, site.y_shaped ? 3 : 2, random);
    return;
  }
  const Vec3 span = network_.segments[site.crack->segment].span;
  const uint32_t node = network_.Split(*site.crack);
  Vec3 across = Normalize(Cross(network_.nodes[node].normal, span));
  if (network_.blow) across = Normalize(across + Normalize(span) * (kShear * random.Signed()));
  const bool turned = Dot(Cross(network_.nodes[node].normal, span), site.crack->way) > 0;
  tips_.Add(node, turned ? -across : across, level_);
  Forbid(network_.nodes[node].position);
}

bool Budder::IsForbidden(const Site& site) const {
  return zones_ && taken_.AnyNear(site.start, site.zone, [](uint32_t, Vec3) { return true; });
}

// A blow draws the buds toward itself.
Spot Budder::NearImpact(const Spot& spot, Random& random) const {
  if (!network_.blow) return spot;
  Spot nearer = spot;
  const Vec3 way = network_.blow->position - spot.position;
  Vec3 direction = Normalize(way - spot.normal * Dot(way, spot.normal), Perpendicular(spot.normal));
  return network_.substrate.Walk(nearer, direction,
                                 0.96F * Length(way) * std::sqrt(random.Uniform()))
             ? nearer
             : spot;
}

std::optional<Budder::Site> Budder::Survey(const Spot& spot, bool y_shaped) const {
  // Near a blow, all is closer.
  const float spacing =
      spacing_ * (network_.blow
                      ? std::min(0.1F + 3 * Length(spot.position - network_.blow->position) /
                                            std::sqrt(network_.substrate.area()),
                                 1.0F)
                      : 1);
  Site site = {spot, network_.Nearest(spot, (y_shaped ? 0.6F : 1.3F) * spacing_)};
  site.room = (site.crack ? Length(site.crack->way) : spacing_) / spacing;
  const bool starts_here = y_shaped || !site.crack;
  if (starts_here && site.room * spacing < 0.05F * network_.step) return std::nullopt;
  if (!starts_here) site.crack->share = std::clamp(site.crack->share, 0.15F, 0.85F);
  site.y_shaped = y_shaped;
  site.start =
      starts_here ? spot.position : network_.substrate.Wrapped(spot.position + site.crack->way);
  site.zone = (starts_here ? kYZone : kTZone) * spacing;
  if ((zones_ && y_shaped && site.room < kCrackZone) || IsForbidden(site)) return std::nullopt;
  return site;
}

void Budder::Forbid(Vec3 p) {
  taken_.Insert(p, 0);
  tips_.junctions.push_back(p);
}

}  // namespace lithogen::cracks
