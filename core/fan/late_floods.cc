#include "core/fan/late_floods.h"

#include <utility>

#include "core/base/containers.h"
#include "core/base/noise.h"
#include "core/fan/coarse_terrain.h"
#include "core/fan/particle_tiles.h"
#include "core/ground/outlets.h"

namespace lithogen::fan {
namespace {

// Lengths are fractions of the map's longer side. A grid with more cells along that side gets more
// particles, each of which erodes a larger fraction of a smaller drop, so channels are equally deep
// in metres at any resolution.

// The number of particles in an episode, for each cell along the map.
constexpr float kFloodParticles = 2.6F, kRainParticles = 2;
// The fraction of its drop that a particle erodes, for each cell along the map.
constexpr float kScour = 3.4e-4F;
constexpr float kMaxScour = 0.35F;  // More would dig pits.
// Channel belts scale their traffic to a grid of this many cells.
constexpr float kReferenceCells = 1024;
constexpr int kParticlesPerFlood = 32;  // The particles of one flood advance together.
constexpr int kTilesAcross = 24;  // Of the tiles that run in parallel. Each is 8 belt cells wide.
// A particle's load falls by a factor of e over this length.
constexpr float kSettlingLength = 0.13F;
// On open ground, a particle's water falls by a factor of e over this length.
constexpr float kInfiltrationLength = 0.24F;
// With less than this fraction of its water, a particle is shallow, and spreads as a lobe.
constexpr float kDeepWater = 0.45F;
constexpr float kMinWater = 0.17F;  // With less than this fraction, it stops.
// The random walk of the heading, in radians per square root of the length travelled.
constexpr float kWandering = 3;
// Between valley walls, a particle does only this fraction of its erosion and deposition.
constexpr float kValleyWorkFraction = 0.55F;

// The next constants set the sediment supply from the range.
//
// A stream enters a fan where the sediment is thicker than this fraction of the relief.
constexpr float kMinCover = 0.004F;
// A stream's supply grows with this power of its catchment area.
constexpr float kSupplyExponent = 1.15F;
// The full load, relative to what the fans' slope can carry. It is over 1, so that a lobe grows.
constexpr float kFullLoad = 1.2F;
// The load falls from full to its final value over this first fraction of each episode.
constexpr float kChokingFraction = 0.2F;
// The deficit of that final load grows with this power of time.
constexpr float kDeficitExponent = 2.5F;
// An episode supplies at most this fraction of all the sediment.
constexpr float kMaxEpisodeSupply = 0.007F;

// Deflections are relative to a downhill pull of 1. Bars deflect a flood sideways, and at the fan's
// head the debris that plugs the old channel adds to the deflection.
constexpr float kLateBarDeflection = 0.7F, kBarLength = 0.05F, kPlugDeflection = 1.1F;
// Deep water meets less friction, so particles are attracted to earlier traffic: into a channel
// belt, and within the belt into braided threads.
constexpr float kBeltAttraction = 8, kThreadAttraction = 0.45F;
// The resolution of the coarse grid on which belts attract. A belt is three of its cells wide.
constexpr int kBeltSamples = 193;
constexpr int kBeltUpdates = 12;  // The attraction is recomputed this many times in an episode.

// Traffic is the number of full particles that have crossed a node in this episode. Each of the
// next constants is the traffic at which something happens.
constexpr float kResurfacingTraffic = 1;  // The surface's age is reset.
constexpr float kChannelTraffic = 4;      // The node counts more as a channel than as a bar.
constexpr float kHalfScourTraffic = 10;   // The water has half of its greatest erosive power.
constexpr float kMinBeltTraffic = 10;     // A belt starts to attract particles.

constexpr float kBarAge = 0.14F;  // A lobe's bars are this much older than its channels.
// After this fraction of an episode, the last floods braid the lobe. They leave the rest of it
// older by the second constant.
constexpr float kWaningStart = 0.96F, kBraidAge = 0.2F;
// Gullies get this age, because rain turns over only some of the varnished stones.
constexpr float kGullyAge = 0.5F;

struct BedNode {
  float height, rock, age;
  float traffic = 0;
};

// The nodes where particles start, each paired with the cumulative weight up to it, for sampling.
using Sources = std::vector<std::pair<double, int>>;

struct FloodParticle {
  Vec3 position;  // In cells.
  Vec3 heading = {};
  float head = 0;  // The velocity head: the height of fall that gives the particle's speed.
  float water = 1;
  float load;      // In metres over one cell.
  float lost = 0;  // Between valley walls, in the same unit.
  int steps_left;
  Random random;
};

// The four nodes around a position, and their bilinear weights.
struct BilinearStencil {
  // Returns the interpolated value of a field.
  float Interpolate(float BedNode::*field) const {
    return weights[0] * (beds[0]->*field) + weights[1] * (beds[1]->*field) +
           weights[2] * (beds[2]->*field) + weights[3] * (beds[3]->*field);
  }
  // Returns the gradient of a field, per cell.
  Vec3 Gradient(float BedNode::*field) const {
    const float a = beds[0]->*field, b = beds[1]->*field, c = beds[2]->*field, d = beds[3]->*field;
    return {Lerp(b - a, d - c, weights[2] + weights[3]), 0,
            Lerp(c - a, d - b, weights[1] + weights[3])};
  }
  // Removes `thickness`, as far as there is sediment, or deposits if it is negative. Returns the
  // thickness removed.
  float Erode(float thickness) const {
    float taken = 0;
    for (int i = 0; i < 4; ++i) {
      const float part = Smaller(thickness * weights[i], beds[i]->height - beds[i]->rock);
      beds[i]->height -= part;
      taken += part;
    }
    return taken;
  }

  std::array<BedNode*, 4> beds;
  std::array<float, 4> weights;
};

// The large-scale forces on a particle, at one node of the coarse grid.
struct CoarseForces {
  Vec3 pull;  // The attraction toward the middle of the channel belt.
  float deflection = 0, open = 0;
};

class LateFloodSimulator {
 public:
  LateFloodSimulator(TerrainState& land, const Config& config, const Context& context)
      : land_(land),
        context_(context),
        columns_(land.initial.columns),
        rows_(land.initial.rows),
        cells_(static_cast<float>(std::max(columns_, rows_) - 1)),
        settling_(1 / (1 + kSettlingLength * cells_)),
        wandering_(kWandering / std::sqrt(cells_)),
        // A flood in a channel is deeper than the sheets that built the fan.
        min_drop_(0.5F * land.initial.spacing * config.LeastSlope()),
        energy_retained_(config.EnergyRetained(land.initial.spacing)),
        collision_(static_cast<float>(config.parameters.collision())),
        belt_traffic_(CoarseTerrain(land, config, context)
                          .open.Resampled(config.MakeGrid(kBeltSamples), context)),
        to_coarse_grid_(land.initial.spacing / belt_traffic_.spacing),
        particles_(columns_, rows_, std::max(columns_, rows_) / kTilesAcross) {
    for (const float open : belt_traffic_.values)
      coarse_forces_.push_back({.pull = {}, .open = open});
    Context::Overlap([&] { FindSources(config); },
                     [&] {
                       Resize(beds_, land.initial.values.size(), context);
                       for (size_t i = 0; i < beds_.size(); ++i)
                         beds_[i] = {land.Height(i), land.Height(i) - land.sediment.values[i], 1};
                     });
    // The floods are scaled to the size of the fans, and supply no more sediment than the range has
    // shed.
    const double supplied_volume = kFloodParticles * cells_ * kFullLoad * mean_drop_ / settling_ *
                                   Square(land.initial.spacing);
    const double max_volume = std::min(kMaxEpisodeSupply * Integrate(land.sediment),
                                       land.budgets.exported / (2 * config.parameters.lobes()));
    scour_ = std::min(
        {kScour * cells_, kMaxScour, static_cast<float>(max_volume / (supplied_volume + 1e-20))});
  }

  // Runs one episode of floods. Its channels get the surface age `age`. The load of its floods
  // falls to the fraction `supply` of a full load.
  void RunFloodEpisode(float age, float supply, const Random& random) {
    if (stream_sources_.empty()) return;
    const uint32_t seed = random.Fork(UINT32_MAX).Seed();
    belt_traffic_.Fill(context_, [&](Vec3 p) {
      return FractalNoise(p / (kBarLength * cells_ * land_.initial.spacing) + Splat(0.5F), 2, seed);
    });
    for (size_t i = 0; i < coarse_forces_.size(); ++i)
      coarse_forces_[i].deflection = kLateBarDeflection * std::exchange(belt_traffic_.values[i], 0);
    const int floods = Floor(kFloodParticles * cells_ / kParticlesPerFlood) + 1;
    for (int flood = 0; flood < floods; ++flood) {
      // Old lobes were broad, as no trench held their floods together.
      if (flood % (floods / kBeltUpdates + 1) == 0)
        UpdateBeltAttraction(kBeltAttraction * (1 - age));
      if (flood == Floor(kWaningStart * static_cast<float>(floods)))
        ResetSurfaceAge(age + kBraidAge);
      const float fraction = static_cast<float>(flood) / static_cast<float>(floods);
      RunFlood(stream_sources_, 1,
               kFullLoad * Lerp(1.0F, supply, Saturate(fraction / kChokingFraction)),
               random.Fork(flood));
    }
    ResetSurfaceAge(age);
  }

  // Rain on the fans themselves gathers in shallow gullies, which dissect the old surfaces.
  void RunRain(const Random& random) {
    for (int flood = 0;
         flood < Floor(kRainParticles * cells_ / kParticlesPerFlood) + 1 && !rain_sources_.empty();
         ++flood)
      RunFlood(rain_sources_, kDeepWater, 0, random.Fork(flood));
    ResetSurfaceAge(kGullyAge);
  }

  // Writes the bed back to the terrain. The net deposit is deducted from the exported sediment.
  LateFloodBudget Finish() {
    const double before = Integrate(land_.sediment);
    for (size_t i = 0; i < beds_.size(); ++i) {
      land_.sediment.values[i] = Larger(beds_[i].height - beds_[i].rock, 0);
      land_.age.values[i] = beds_[i].age;
    }
    land_.budgets.exported += before - Integrate(land_.sediment);
    const double cell_area = Square(land_.initial.spacing);
    return {supplied_ * cell_area, carried_off_ * cell_area};
  }

 private:
  // Finds where particles start. The range's runoff enters a fan where it first meets thick
  // sediment.
  void FindSources(const Config& config) {
    const Heightfield heights = land_.Heights();
    Heightfield thick = land_.sediment, rain = land_.upland;
    for (float& cover : thick.values) cover -= kMinCover * config.relief;
    if (config.rainfall.is_given())
      rain.Fill(context_, [&](Vec3 p) { return land_.upland.Sample(p) * config.rainfall.At(p); });
    const Heightfield arrived = AccumulateFlowToOutlets(heights, std::move(rain), thick, context_);
    double total = 0, flow = 0, fall = 0;
    for (int i = 0; i < std::ssize(heights.values); ++i) {
      if (arrived.values[i] > 0)
        stream_sources_.emplace_back(total += std::pow(arrived.values[i], kSupplyExponent), i);
      if (thick.values[i] <= 0) continue;
      const float weight = land_.flow.values[i] * Square(land_.grain.values[i]);
      if (config.GravelFraction(land_.grain.values[i]) > 0)
        rain_sources_.emplace_back(rain_sources_.size() + 1, i);
      flow += weight;
      fall += weight *
              Length(heights.Slope(heights.Position(i % columns_, i / columns_), heights.spacing));
    }
    mean_drop_ =
        Larger(static_cast<float>(flow > 0 ? fall / flow : 0) * heights.spacing - min_drop_, 0);
  }

  // Lets the particles run out, gives this age to the surface that they have crossed, and resets
  // the traffic.
  void ResetSurfaceAge(float age) {
    // The age is reset gradually between these multiples of `kResurfacingTraffic`.
    constexpr float kResetStart = 0.8F, kResetFull = 1.2F;
    while (!particles_.empty()) RunRound();
    context_.ParallelFor(beds_.size(), 32768, [&](size_t i) {
      BedNode& bed = beds_[i];
      if (bed.traffic == 0) return;
      const float renewed =
          Smaller(age + kBarAge * kChannelTraffic / (kChannelTraffic + bed.traffic), bed.age);
      bed.age = Lerp(bed.age, renewed,
                     SmoothStep(kResetStart, kResetFull, bed.traffic / kResurfacingTraffic));
      bed.traffic = 0;
    });
  }

  void UpdateBeltAttraction(float strength) {
    Heightfield traffic = belt_traffic_;
    traffic.Blur(1);
    context_.ParallelFor(traffic.rows, 32, [&](int row) {
      const int north = std::max(row - 1, 0), south = std::min(row + 1, traffic.rows - 1);
      for (int i = 0; i < traffic.columns; ++i) {
        const Vec3 rise = {traffic.At(std::min(i + 1, traffic.columns - 1), row) -
                               traffic.At(std::max(i - 1, 0), row),
                           0, traffic.At(i, south) - traffic.At(i, north)};
        coarse_forces_[row * traffic.columns + i].pull =
            rise * (strength * mean_drop_ / 2 / (traffic.At(i, row) + kMinBeltTraffic));
      }
    });
  }

  // Starts a flood behind the earlier ones, which may still be flowing.
  void RunFlood(const Sources& sources, float water, float supply, const Random& random) {
    const float load = supply * scour_ * mean_drop_ / settling_;
    for (int i = 0; i < kParticlesPerFlood; ++i) {
      Random particle_random = random.Fork(i);
      const std::pair pick(particle_random.Uniform() * sources.back().first, 0);
      const int node = std::ranges::lower_bound(sources, pick)->second;
      const Vec3 position = ToVec3({node % columns_, 0, node / columns_}) +
                            particle_random.InBall() * Vec3{0.5F, 0, 0.5F};
      // No particle runs further than the map's perimeter, even if it circles in a valley.
      particles_.Add({.position = position,
                      .water = water,
                      .load = load,
                      .steps_left = 2 * (columns_ + rows_),
                      .random = particle_random});
      supplied_ += load;
    }
    // A coarser grid has fewer floods, so each gets further before the next starts.
    for (int round = 0; round < std::max(Floor(kReferenceCells / cells_), 1); ++round) RunRound();
  }

  void RunRound() {
    particles_.RunRound([&](FloodParticle& p) { return Advance(p); },
                        [&](const FloodParticle& p) { carried_off_ += p.load + p.lost; }, context_);
  }

  BilinearStencil StencilAt(Vec3 position) {
    const auto i = static_cast<int>(position.x), j = static_cast<int>(position.z);
    const float u = position.x - static_cast<float>(i), v = position.z - static_cast<float>(j);
    BedNode *north = &beds_[static_cast<size_t>(j) * columns_ + i], *south = north + columns_;
    return {{north, north + 1, south, south + 1},
            {(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v}};
  }

  // Moves a particle by one cell. Returns whether it is still flowing.
  bool Advance(FloodParticle& p) {
    // A particle stops this many cells from the first and the last node, so that its stencils stay
    // on the grid.
    constexpr float kLowMargin = 1.5F, kHighMargin = 2.5F;
    // A particle erodes at most this fraction of the bank's height above the bed.
    constexpr float kMaxBankCut = 0.25F;
    // A stalled particle keeps this fraction of its water at each step.
    constexpr float kStalledRetention = 0.9F;
    if (p.steps_left-- == 0 || p.water < kMinWater ||
        std::min(p.position.x, p.position.z) < kLowMargin ||
        p.position.x > static_cast<float>(columns_) - kHighMargin ||
        p.position.z > static_cast<float>(rows_) - kHighMargin)
      return false;
    // Stochastic interpolation: one of the surrounding coarse nodes is picked at random, so that
    // the coarse grid leaves no square artefacts.
    const uint64_t bits = p.random.Bits();
    const auto uniform = [bits](int draw) {
      return static_cast<float>(bits >> (16 * draw) & 0xffff) * 0x1p-16F;
    };
    const size_t coarse =
        std::min(Floor(p.position.z * to_coarse_grid_ + uniform(0)), belt_traffic_.rows - 1) *
            belt_traffic_.columns +
        std::min(Floor(p.position.x * to_coarse_grid_ + uniform(1)), belt_traffic_.columns - 1);
    const CoarseForces& forces = coarse_forces_[coarse];
    const BilinearStencil here = StencilAt(p.position);
    const float height = here.Interpolate(&BedNode::height),
                traffic = here.Interpolate(&BedNode::traffic);
    const float deep = Larger(p.water - kDeepWater, 0) * (1 / (1 - kDeepWater));
    const Vec3 fall = -here.Gradient(&BedNode::height);
    const Vec3 aside = Cross(p.heading, kUp);
    const Vec3 attraction =
        forces.pull * deep + here.Gradient(&BedNode::traffic) *
                                 (kThreadAttraction * mean_drop_ / (traffic + kResurfacingTraffic));
    const Vec3 pull = fall +
                      Cross(fall, kUp) * (forces.deflection * (1 + kPlugDeflection * deep * deep)) +
                      aside * Dot(aside, attraction);
    // By the equation of motion, a pull turns the heading by its drop divided by twice the velocity
    // head.
    const Vec3 heading = Normalize(
        (p.heading + aside * (wandering_ * (2 * uniform(2) - 1))) * (2 * p.head) + pull, {});
    const float turn = Cross(heading, p.heading).y;
    const float drop = height - StencilAt(p.position + heading).Interpolate(&BedNode::height);

    const float scoured = scour_ * p.water * 2 * traffic / (traffic + kHalfScourTraffic) *
                          Larger(drop - min_drop_, 0);
    const float settled = Smaller(p.load * settling_ / p.water + scour_ * Larger(-drop, 0), p.load);
    float taken = here.Erode((scoured - settled) * Lerp(kValleyWorkFraction, 1.0F, forces.open));
    // The particle erodes the bank on the outside of its bend.
    const BilinearStencil bank =
        StencilAt(p.position + Cross(kUp, heading) * std::copysign(1.0F, turn));
    taken +=
        bank.Erode(Smaller(collision_ * scour_ * p.water * std::abs(turn) * 2 * p.head,
                           kMaxBankCut * Larger(bank.Interpolate(&BedNode::height) - height, 0)));
    // The load changes only on open ground, so a particle leaves its valley with the load that its
    // episode supplied.
    p.load += taken * forces.open;
    p.lost += taken * (1 - forces.open);

    for (int i = 0; i < 4; ++i) here.beds[i]->traffic += here.weights[i] * p.water;
    belt_traffic_.values[coarse] += to_coarse_grid_ * p.water * (kReferenceCells / cells_);
    p.head = energy_retained_ * Larger(p.head + drop, 0);
    p.water *= p.head > 0 || drop > 0 ? 1 - forces.open / (kInfiltrationLength * cells_)
                                      : kStalledRetention;
    p.heading = heading;
    p.position += heading;
    return true;
  }

  TerrainState& land_;
  const Context& context_;
  const int columns_, rows_;
  const float cells_, settling_, wandering_, min_drop_, energy_retained_, collision_;
  Heightfield belt_traffic_;  // The traffic on the coarse grid.
  const float to_coarse_grid_;
  ParticleTiles<FloodParticle> particles_;
  std::vector<CoarseForces> coarse_forces_;
  std::vector<BedNode> beds_;
  Sources stream_sources_, rain_sources_;
  double supplied_ = 0, carried_off_ = 0;  // In metres over one cell.
  float scour_ = 0;
  float mean_drop_ = 0;  // The mean drop over a cell of gravel, in excess of `min_drop_`.
};

}  // namespace

LateFloodBudget RunLateFloods(TerrainState& land, const Config& config, const Context& context) {
  const uint32_t episodes = config.parameters.lobes();
  if (episodes == 0) return {};
  LateFloodSimulator simulator(land, config, context);
  for (uint32_t episode = 0; episode < episodes; ++episode) {
    const float progress = static_cast<float>(episode + 1) / static_cast<float>(episodes);
    simulator.RunFloodEpisode(1 - progress,
                              1 - static_cast<float>(config.parameters.trenching()) *
                                      std::pow(progress, kDeficitExponent),
                              config.Stream(Config::kLateFloods).Fork(episode));
  }
  simulator.RunRain(config.Stream(Config::kLateFloods).Fork(episodes));
  return simulator.Finish();
}

}  // namespace lithogen::fan
