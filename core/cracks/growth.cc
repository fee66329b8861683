#include "core/cracks/growth.h"

#include "core/cracks/tips.h"
#include "core/geometry/point_grid.h"

namespace lithogen::cracks {
namespace {

constexpr float kStepsPerCell = 5.2F;
constexpr size_t kMostSketched = 24000;  // Segments: about 1.7 MiB as a GLB.
constexpr double kNodesPerCell = 30;     // At the most.
constexpr int kTrials = 7;               // For each bud.
// Forbidden zones, as shares of the distance between a level's buds.
constexpr float kYZone = 0.55F, kTZone = 0.27F, kCrackZone = 0.26F;

// The share of the buds that are Y-shaped.
double YShare(const Parameters& p) { return p.impact_rays() > 0 ? 0 : 1 - p.stickiness(); }

// A Y bud adds one and a half regions, and a T bud one.
double Multiplier(const Parameters& p) { return 1 + p.buds() * (1 + YShare(p) / 2); }

// Cells for each region, as measured: some buds find no room, and a free tip closes no cell.
double Yield(const Parameters& p) {
  return Lerp(0.185, 0.88, std::pow(static_cast<float>(1 - YShare(p)), 1.3F));
}

// Places the buds of one level.
class Budder {
 public:
  Budder(Network& network, Tips& tips, const Parameters& parameters, int level, float spacing)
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

  // Each of `count` buds scouts its own stretch of the sweep, in parallel. They then take their
  // places in order, where no earlier one has come too near.
  void Place(size_t count, double y_share, const std::vector<Mask>& masks, const Random& stream,
             const Context& context) {
    constexpr size_t kRounds = 2;  // Neighbours scout in different rounds, and so see each other.
    std::vector<std::optional<Site>> sites(count / kRounds + 1);
    for (size_t round = 0; round < kRounds; ++round) {
      const size_t buds = (count + kRounds - 1 - round) / kRounds;
      context.ParallelFor(buds, 256, [&](size_t i) {
        const size_t bud = i * kRounds + round;
        sites[i] =
            Scout(static_cast<double>(bud), static_cast<double>(count), y_share, stream.Fork(bud));
      });
      Random random = stream.Fork(count + round);
      for (size_t i = 0; i < buds; ++i) {
        if (i % 4096 == 0) context.StopIfCancelled();
        if (sites[i] && std::ranges::all_of(masks, [&](const Mask& mask) {
              return random.Chance(mask.At(sites[i]->start));
            }))
          Take(*sites[i], random);
      }
    }
  }

  // Tips that leave `spot` at equal angles, give or take `scatter` of one.
  void Star(const Spot& spot, uint32_t rays, float scatter, Random& random) {
    const Vec3 u = Perpendicular(spot.normal), v = Cross(spot.normal, u);
    const Vec3 any = Compass(random.Uniform(0, 360));
    Vec3 first = u * any.x + v * any.z;
    first = Normalize(first + tips_.Forced(spot, first) * 4);
    const uint32_t node = network_.AddNode(spot);
    for (uint32_t i = 0; i < rays; ++i) {
      const float angle =
          2 * kPi * (static_cast<float>(i) + scatter * random.Signed()) / static_cast<float>(rays);
      tips_.Add(node, first * std::cos(angle) + Cross(spot.normal, first) * std::sin(angle),
                level_);
    }
    Forbid(spot.position);
  }

 private:
  struct Site {
    Spot spot;
    std::optional<Network::Contact> crack;  // The nearest.
    float room = 0;
    bool y_shaped = false;
    Vec3 start = {};
    float zone = 0;
  };

  // The one with most room of some random points.
  std::optional<Site> Scout(double bud, double count, double y_share, Random random) const {
    const bool y_shaped = random.Chance(y_share);
    std::optional<Site> best;
    for (int trial = 0; trial < (zones_ ? kTrials : 1) && !(best && trial >= (y_shaped ? 2 : 4));
         ++trial) {
      const double share = zones_ ? (bud + random.Uniform(-0.3F, 1.3F)) / count : random.Uniform();
      const std::optional<Site> site =
          Survey(NearImpact(network_.substrate.Sample(share, spacing_, random), random), y_shaped);
      if (site && (!best || site->room > best->room)) best = site;
    }
    return best;
  }

  void Take(const Site& site, Random& random) {
    if (IsForbidden(site)) return;
    if (site.y_shaped || !site.crack) {
      // With no crack to start from, a sticky material tears both ways from a flaw.
      Star(site.spot, site.y_shaped ? 3 : 2, 0, random);
      return;
    }
    const Vec3 span = network_.segments[site.crack->segment].span;
    const uint32_t node = network_.Split(*site.crack);
    const Vec3 across = Normalize(Cross(network_.nodes[node].normal, span));
    tips_.Add(node, Dot(across, site.crack->way) > 0 ? -across : across, level_);
    Forbid(network_.nodes[node].position);
  }

  bool IsForbidden(const Site& site) const {
    return zones_ && taken_.AnyNear(site.start, site.zone, [](uint32_t, Vec3) { return true; });
  }

  // A blow draws the buds toward itself.
  Spot NearImpact(const Spot& spot, Random& random) const {
    if (!tips_.impact) return spot;
    Spot nearer = spot;
    const Vec3 way = tips_.impact->position - spot.position;
    Vec3 direction =
        Normalize(way - spot.normal * Dot(way, spot.normal), Perpendicular(spot.normal));
    return network_.substrate.Walk(nearer, direction, 0.93F * Length(way) * random.Uniform())
               ? nearer
               : spot;
  }

  std::optional<Site> Survey(const Spot& spot, bool y_shaped) const {
    // Near a blow, all is closer.
    const float spacing =
        spacing_ * (tips_.impact
                        ? std::min(0.1F + 3 * Length(spot.position - tips_.impact->position) /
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

  void Forbid(Vec3 p) {
    taken_.Insert(p, 0);
    tips_.junctions.push_back(p);
  }

  Network& network_;
  Tips& tips_;
  const bool zones_;
  const int level_;
  const float spacing_;
  PointGrid taken_;
};

Mesh Sketch(const Network& network) {
  Mesh mesh;
  for (uint32_t i = 0; i < network.segments.size(); ++i) {
    mesh.positions.insert(
        mesh.positions.end(),
        {network.segments[i].start, network.segments[i].start + network.segments[i].span});
    mesh.lines.push_back({2 * i, 2 * i + 1});
  }
  mesh.colors.assign(mesh.positions.size(), Splat(0.05F));
  return mesh;
}

}  // namespace

double FinalRegions(const Parameters& p) {
  return p.cells() > 0 ? std::max(p.cells() / Yield(p), 2.0) : std::pow(Multiplier(p), p.levels());
}

double FinalCells(const Parameters& p) {
  return p.cells() > 0 ? p.cells() : std::ceil(FinalRegions(p) * Yield(p));
}

float CellWidth(const Parameters& parameters, float area) {
  return static_cast<float>(std::sqrt(area / FinalCells(parameters)));
}

Network Grow(Substrate substrate, const Parameters& p, const std::vector<Mask>& masks,
             uint64_t seed, Context& context) {
  const float area = substrate.area();
  Network network(std::move(substrate),
                  std::min(CellWidth(p, area) / kStepsPerCell, std::sqrt(area) / 30));
  network.nodes.reserve(static_cast<size_t>(kNodesPerCell * FinalCells(p)));
  Random random = Random(seed).Fork(0);
  Tips tips(network, p, Random(seed).Fork(1));
  const Box& box = network.substrate.box();
  if (p.impact_rays() > 0)
    tips.impact = network.substrate.Nearest(box.low + FromMessage(p.impact_point()) * box.Size());

  const double last = FinalRegions(p);
  const int levels =
      std::max(static_cast<int>(std::ceil(std::log(last) / std::log(Multiplier(p)) - 1e-6)), 1);
  double regions = 1;
  for (int level = 0; level < levels; ++level) {
    const double wanted = last / std::pow(Multiplier(p), levels - 1 - level);
    const auto buds =
        static_cast<size_t>(std::max(std::round((wanted - regions) / (1 + YShare(p) / 2)), 1.0));
    const auto region = static_cast<float>(std::sqrt(area / regions));
    Budder budder(network, tips, p, level, std::sqrt(area / static_cast<float>(buds)));
    if (level == 0 && tips.impact) {
      budder.Star(*tips.impact, p.impact_rays(), 0.35F, random);
      regions = p.impact_rays();
    } else if (wanted > regions) {
      budder.Place(buds, YShare(p), masks, random.Fork(level), context);
      regions = wanted;
    }
    // The paper's length, r / (2 - stickiness), scaled so that its share of free tips comes out.
    const auto steps =
        static_cast<float>(region / (2 - p.stickiness()) * (0.62 + 0.8 * Square(p.stickiness()))) /
        network.step;
    for (int step = 0; static_cast<float>(step) < steps && !tips.empty(); ++step) {
      tips.Advance(region, step == 0 ? 1 : Saturate(steps - static_cast<float>(step)), context);
    }
    context.Advance(wanted / last);
    network.SortSegments(context);
    if (network.segments.size() <= kMostSketched && level + 8 >= levels)
      context.Preview([&] { return Sketch(network); });
  }
  network.SortNodes(context);
  return network;
}

}  // namespace lithogen::cracks
