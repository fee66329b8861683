#include "core/speleothems/conduits.h"

#include <numeric>

#include "core/geometry/disjoint_sets.h"

namespace lithogen::speleothems {
namespace {

constexpr int kRounds = 24;
// A fissure opens by this power of its flow, and conducts by the fourth power of its aperture.
constexpr double kOpening = 0.7;
constexpr double kFirstAperture = 0.45;  // In the opening of one round at full flow.
constexpr double kAcrossBeds = 0.8;      // A bare bedding plane is tighter than a joint.
// A passage's width goes with this power of all the water that it has carried.
constexpr double kWidening = 0.4;
constexpr double kMinWater = 0.3;  // Of the mean sink's. With less, a fissure stays a crack.

// Lays out the crossings, and joins each to its neighbours.
void Fracture(const CaveDimensions& dimensions, const Fractures& fractures, Random& random,
              Network& network) {
  constexpr float kJointJitter = 0.27F, kBorder = 0.36F;  // In joint spacings.
  constexpr double kEdgeImpurity = 0.35;    // The share of aperture lost at the block's edge.
  constexpr double kApertureSpread = 0.35;  // In the logarithm of the aperture.
  constexpr float kShaftChance = 0.2F;      // That a crossing has a fissure to the storey below.
  const float s = dimensions.joint_spacing;
  const int reach = Floor(Length(dimensions.box.high * Vec3{1, 0, 1}) / s) + 2,
            side = 2 * reach + 1;
  std::array<std::vector<float>, 2> joints;
  for (std::vector<float>& places : joints) {
    for (int i = -reach; i <= reach; ++i)
      places.push_back(s * (static_cast<float>(i) + kJointJitter * random.Signed()));
  }
  const Vec3 room = dimensions.box.high - Splat(kBorder * s);
  const auto join = [&](uint32_t a, uint32_t b, double ease) {
    if (a == 0 || b == 0) return;
    // The rock is purest in the middle of the block.
    const Vec3 out = network.junctions[a].place / dimensions.box.high;
    const double purity = 1 - kEdgeImpurity * Square(std::max(std::abs(out.x), std::abs(out.z)));
    network.conduits.push_back(
        {a, b, kFirstAperture * ease * purity * std::exp(kApertureSpread * random.Signed())});
  };
  // With a border of none.
  std::vector<uint32_t> ids(static_cast<size_t>(side + 1) * (side + 1)), below = ids;
  for (int storey = 0; storey < dimensions.storeys; ++storey, below = ids) {
    for (int i = 0; i < side * side; ++i) {
      const Vec3 place = fractures.joints().Strike(0) * joints[0][i % side] +
                         fractures.joints().Strike(1) * joints[1][i / side];
      if (i != side * side / 2 && (std::abs(place.x) > room.x || std::abs(place.z) > room.z))
        continue;
      const size_t at = static_cast<size_t>(i / side + 1) * (side + 1) + i % side + 1;
      ids[at] = network.junctions.size();
      network.junctions.push_back({place, storey});
      join(ids[at], ids[at - 1], 1);
      join(ids[at], ids[at - side - 1], 1);
      join(ids[at], ids[at - side - 2], kAcrossBeds);
      join(ids[at], ids[at - side], kAcrossBeds);
      if (i == side * side / 2 || random.Chance(kShaftChance)) join(ids[at], below[at], 1);
    }
  }
}

void OpenSpring(const CaveDimensions& dimensions, Random& random, Network& network) {
  constexpr float kMaxOffset = 0.4F;  // From the middle of the west face, in its half widths.
  std::vector<Junction>& all = network.junctions;
  all[0].place = {dimensions.box.low.x - dimensions.half_width, 0,
                  kMaxOffset * dimensions.box.high.z * random.Signed()};
  const auto nearest = std::ranges::min_element(
      all.begin() + 1, all.end(), {},
      [&](const Junction& c) { return c.storey > 0 ? kInfinity : Length(c.place - all[0].place); });
  network.conduits.push_back({0, static_cast<uint32_t>(nearest - all.begin()), 2 * kFirstAperture});
}

// Each sink opens far from the spring and from the sinks before it, and takes less water.
void OpenSinks(const CaveDimensions& dimensions, Random& random, Network& network) {
  constexpr float kMinDistanceWeight = 0.6F;  // A random factor, up to 1.
  // In relative flows, which are then scaled to sum to 1.
  constexpr float kFirstInflow = 2, kMinInflow = 0.5F, kMaxInflow = 1.2F;
  std::vector<Junction>& all = network.junctions;
  DisjointSets joined(all.size());
  for (const Conduit& conduit : network.conduits) joined.Join(conduit.from, conduit.to);
  std::vector<float> away(all.size(), kInfinity);
  float total = 0;
  for (int sink = 0, last = 0; sink < dimensions.sinks; ++sink) {
    const Junction before = all[last];
    float best = 0;
    for (size_t i = 0; i < all.size(); ++i) {
      away[i] =
          std::min(away[i], Length(all[i].place - before.place) +
                                dimensions.joint_spacing *
                                    static_cast<float>(std::abs(all[i].storey - before.storey)));
      const float draw = away[i] * random.Uniform(kMinDistanceWeight, 1) *
                         (sink == 0 && all[i].storey > 0 ? 0.0F : 1.0F);
      if (draw <= best || joined.Find(i) != joined.Find(0)) continue;
      best = draw;
      last = static_cast<int>(i);
    }
    const float water = sink == 0 ? kFirstInflow : random.Uniform(kMinInflow, kMaxInflow);
    all[last].sink += water;
    total += water;
  }
  for (Junction& crossing : all) crossing.sink /= total;
}

// The heads that carry the sinks' water to the spring, by conjugate gradients.
void SolveHeads(const Network& network, std::vector<double>& heads) {
  constexpr int kMaxSteps = 600;
  constexpr double kTolerance = 1e-10;
  const size_t count = heads.size();
  std::vector<double> conductance, diagonal(count, 1e-12), pushed(count);
  for (const Conduit& c : network.conduits) {
    conductance.push_back(c.aperture * c.aperture * c.aperture * c.aperture);
    diagonal[c.from] += conductance.back();
    diagonal[c.to] += conductance.back();
  }
  const auto push = [&](const std::vector<double>& head) {
    std::ranges::fill(pushed, 0);
    for (size_t i = 0; i < conductance.size(); ++i) {
      const Conduit& c = network.conduits[i];
      pushed[c.from] += conductance[i] * (head[c.from] - head[c.to]);
      pushed[c.to] -= conductance[i] * (head[c.from] - head[c.to]);
    }
    pushed[0] = 0;  // The spring's head stays 0.
  };
  push(heads);
  std::vector<double> residual(count), way(count);
  for (size_t i = 1; i < count; ++i) residual[i] = network.junctions[i].sink - pushed[i];
  double before = 1;
  for (int step = 0; step < kMaxSteps; ++step) {
    if (std::inner_product(residual.begin(), residual.end(), residual.begin(), 0.0) < kTolerance)
      return;
    double now = 0;
    for (size_t i = 0; i < count; ++i) now += residual[i] * residual[i] / diagonal[i];
    for (size_t i = 0; i < count; ++i) way[i] = residual[i] / diagonal[i] + now / before * way[i];
    push(way);
    const double length = now / std::inner_product(way.begin(), way.end(), pushed.begin(), 0.0);
    for (size_t i = 0; i < count; ++i) {
      heads[i] += length * way[i];
      residual[i] -= length * pushed[i];
    }
    before = now;
  }
}

// Leaves the conduits that have carried enough, and the main way down from each of them.
void CloseFissures(const std::vector<double>& heads, const CaveDimensions& dimensions,
                   Network& network) {
  std::vector<Conduit>& all = network.conduits;
  const auto upper = [&](const Conduit& c) { return heads[c.from] > heads[c.to] ? c.from : c.to; };
  std::vector<const Conduit*> outlets(heads.size());
  for (const Conduit& c : all) {
    if (outlets[upper(c)] == nullptr || c.water > outlets[upper(c)]->water) outlets[upper(c)] = &c;
  }
  std::vector<bool> open(all.size());
  const auto follow = [&](const Conduit* c) {
    for (; c != nullptr && !open[c - all.data()]; c = outlets[c->from + c->to - upper(*c)])
      open[c - all.data()] = true;
  };
  for (const Conduit& c : all) follow(c.water * dimensions.sinks >= kMinWater ? &c : nullptr);
  for (size_t i = 0; i < heads.size(); ++i)
    follow(network.junctions[i].sink > 0 ? outlets[i] : nullptr);
  std::vector<Conduit> kept;
  for (size_t i = 0; i < all.size(); ++i) {
    if (open[i]) kept.push_back(all[i]);
  }
  all = std::move(kept);
}

}  // namespace

CaveDimensions::CaveDimensions(const Parameters& p)
    : box(Box::Standing(p.width(), p.height(), p.depth())) {
  // Of the block's narrower side, of its height, and in half widths; the crossings for each sink.
  struct Kind {
    float across, up, spacing, tallness, incision, catchment;
  };
  constexpr Kind kChamber = {0.28F, 0.6F, 1.15F, 1.8F, 0, 2.2F},
                 kPassage = {0.25F, 0.33F, 1.3F, 2.6F, 1, 6},
                 kSystem = {0.07F, 0.2F, 2.6F, 1.45F, 0.25F, 4};
  constexpr float kMaxJoints = 30;       // Along the block.
  constexpr float kStoreyHeight = 2.3F;  // In half widths.
  const bool system = p.subject() == Parameters::SUBJECT_SYSTEM;
  const Kind& kind = system                                       ? kSystem
                     : p.subject() == Parameters::SUBJECT_PASSAGE ? kPassage
                                                                  : kChamber;
  const Vec3 size = box.Size();
  const float narrower = std::min(size.x, size.z);
  const float suited = std::min(kind.across * narrower, kind.up * size.y);
  half_width = suited * static_cast<float>(p.dissolution());
  tallness = kind.tallness;
  incision = kind.incision;
  joint_spacing = std::min(std::max(kind.spacing * suited, std::max(size.x, size.z) / kMaxJoints),
                           narrower / 3);
  storeys = system ? std::clamp(Floor(size.y / (kStoreyHeight * suited)), 1, 3) : 1;
  sinks = std::max(Floor(size.x * size.z / (kind.catchment * Square(joint_spacing))), 2);
}

Network DissolveConduits(const CaveDimensions& dimensions, const Fractures& fractures,
                         Random random, const Context& context) {
  Network network = {{Junction()}, {}};
  Fracture(dimensions, fractures, random, network);
  OpenSpring(dimensions, random, network);
  OpenSinks(dimensions, random, network);
  std::vector<double> heads(network.junctions.size());
  for (int round = 0; round < kRounds; ++round) {
    context.StopIfCancelled();
    SolveHeads(network, heads);
    for (Conduit& c : network.conduits) {
      const double flow = std::pow(c.aperture, 4) * std::abs(heads[c.from] - heads[c.to]);
      c.aperture += std::pow(std::min(flow, 1.0), kOpening);
      c.water += flow / kRounds;
      c.width = static_cast<float>(std::pow(c.water, kWidening));
    }
  }
  CloseFissures(heads, dimensions, network);
  return network;
}

}  // namespace lithogen::speleothems
