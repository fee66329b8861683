#include "core/fan/washes.h"

#include <utility>

#include "core/base/noise.h"
#include "core/fan/overview.h"
#include "core/ground/outlets.h"

namespace lithogen::fan {
namespace {

// Lengths are shares of the map's longer side. A lattice with more cells along it gets more
// particles, which each take more of a smaller drop, so they cut as deep in metres.
constexpr float kParticles = 2.6F, kRainParticles = 2;  // In a spell, for each of those cells.
constexpr float kScour = 3.4e-4F;  // For each of them: the share of its drop that a particle takes.
constexpr float kMostScour = 0.35F;  // More would dig pits.
constexpr float kUsualCells = 1024;  // Belts count their traffic as on this many.
constexpr int kAbreast = 32;         // The particles of one flood.
constexpr float kSettling = 0.13F;   // The way in which a particle drops its load by e.
constexpr float kSoaking = 0.24F;    // The way over open ground in which it loses its water by e.
constexpr float kDeep = 0.45F;       // With less of its water it is shallow, and spreads as a lobe.
constexpr float kLeastWater = 0.17F;  // With less, it is spent.
constexpr float kWandering = 3;       // In radians, over the root of the way gone.
constexpr float kInValleys = 0.55F;  // The share of its work on the bed that it does between walls.

// What the range sends.
constexpr float kLeastCover = 0.004F;  // In reliefs: the sediment on which a stream is a wash.
constexpr float kFloodPower = 1.15F;  // What a stream moves grows with this power of its catchment.
constexpr float kFullLoad = 1.2F;     // Beside what the fans' slope carries, so that a lobe grows.
constexpr float kChoking = 0.2F;      // The share of each spell in which the load falls from full.
constexpr float kDwindling = 2.5F;    // The load's shortfall grows with this power of time.
constexpr float kSpellShare = 0.007F;  // The most that a spell brings, of all the sediment.

// Pulls, beside one of 1 down the slope. Bars swing a flood aside, and at the fan's head the debris
// that plugs the old channel adds to that.
constexpr float kBarSwing = 0.7F, kBarLength = 0.05F, kPlugSwing = 1.1F;
// Deep water runs more freely, so a flood draws together: into a belt, and within it into threads.
constexpr float kBeltPull = 8, kThreadPull = 0.45F;
constexpr int kBeltSamples = 193;  // Of the lattice on which belts are felt, three cells wide.
constexpr int kBeltSurveys = 12;   // In a spell.

// Traffic is the number of full particles that have crossed a node in this spell.
constexpr float kRenewing = 1;    // It renews the surface.
constexpr float kBusy = 4;        // It makes the node more of a channel than of a bar.
constexpr float kScouring = 10;   // It gives the water half of its greatest power.
constexpr float kLeastBelt = 10;  // It starts to draw a belt together.

constexpr float kBarAge = 0.14F;  // How much older a lobe's bars are than its channels.
// After this share of a spell, its last floods braid the lobe, and leave the rest this much older.
constexpr float kWaning = 0.96F, kBraidAge = 0.2F;
constexpr float kGullyAge = 0.5F;  // Rain turns over only some of the varnished stones.

struct Bed {
  float height, rock, age;
  float traffic = 0;
};

// Nodes where particles start, each after the sum of the weights up to it.
using Sources = std::vector<std::pair<double, int>>;

struct Particle {
  Vec3 place;  // In cells.
  Vec3 heading = {};
  float head = 0;  // Its speed, as the height of a fall.
  float water = 1;
  float load;  // In metres over one cell.
  Random random;
};

// The four nodes around a place, and their shares of it.
struct Footing {
  // The bilinear value of a field.
  float Mean(float Bed::*field) const {
    return shares[0] * (beds[0]->*field) + shares[1] * (beds[1]->*field) +
           shares[2] * (beds[2]->*field) + shares[3] * (beds[3]->*field);
  }
  // Its rise over one cell.
  Vec3 Gradient(float Bed::*field) const {
    const float a = beds[0]->*field, b = beds[1]->*field, c = beds[2]->*field, d = beds[3]->*field;
    return {Lerp(b - a, d - c, shares[2] + shares[3]), 0,
            Lerp(c - a, d - b, shares[1] + shares[3])};
  }
  // Takes `thickness`, as far as there is sediment. Returns what it took.
  float Take(float thickness) const {
    float taken = 0;
    for (int i = 0; i < 4; ++i) {
      const float part = Smaller(thickness * shares[i], beds[i]->height - beds[i]->rock);
      beds[i]->height -= part;
      taken += part;
    }
    return taken;
  }

  std::array<Bed*, 4> beds;
  std::array<float, 4> shares;
};

// What a flood feels over many cells, on a coarse lattice.
struct Reach {
  Vec3 pull;  // Toward the middle of its belt.
  float swing = 0, open = 0;
};

class Washes {
 public:
  Washes(Land& land, const Setting& setting, const Context& context)
      : land_(land),
        context_(context),
        columns_(land.first.columns),
        rows_(land.first.rows),
        cells_(static_cast<float>(std::max(columns_, rows_) - 1)),
        settling_(1 / (1 + kSettling * cells_)),
        wandering_(kWandering / std::sqrt(cells_)),
        // A flood in a channel is deeper than the sheets that built the fan.
        least_drop_(0.5F * land.first.spacing * setting.LeastSlope()),
        keep_(setting.KeptEnergy(land.first.spacing)),
        collision_(static_cast<float>(setting.parameters.collision())),
        belts_(Overview(land, setting, context)
                   .open.Resampled(setting.Lattice(kBeltSamples), context)),
        to_belts_(land.first.spacing / belts_.spacing) {
    for (const float open : belts_.values) reaches_.push_back({.pull = {}, .open = open});
    for (size_t i = 0; i < land.first.values.size(); ++i)
      beds_.push_back({land.Height(i), land.Height(i) - land.sediment.values[i], 1});
    FindSources(setting);
    // The floods are in proportion to the fans, and bring no more than the range has shed.
    const double brought =
        kParticles * cells_ * kFullLoad * usual_drop_ / settling_ * Square(land.first.spacing);
    const double most = std::min(kSpellShare * Total(land.sediment),
                                 land.budgets.exported / (2 * setting.parameters.lobes()));
    scour_ = std::min({kScour * cells_, kMostScour, static_cast<float>(most / (brought + 1e-20))});
  }

  // `age` is that which its channels will have. Its floods come to bring `supply` of a full load.
  void RunSpell(float age, float supply, const Random& random) {
    if (streams_.empty()) return;
    const uint32_t seed = random.Fork(UINT32_MAX).Seed();
    belts_.Fill(context_, [&](Vec3 p) {
      return FractalNoise(p / (kBarLength * cells_ * land_.first.spacing) + Splat(0.5F), 2, seed);
    });
    for (size_t i = 0; i < reaches_.size(); ++i)
      reaches_[i].swing = kBarSwing * std::exchange(belts_.values[i], 0);
    const int floods = Floor(kParticles * cells_ / kAbreast) + 1;
    for (int flood = 0; flood < floods; ++flood) {
      // Old lobes were broad, as no trench held their floods together.
      if (flood % (floods / kBeltSurveys + 1) == 0) FeelBelts(kBeltPull * (1 - age));
      if (flood == Floor(kWaning * static_cast<float>(floods))) Renew(age + kBraidAge);
      const float share = static_cast<float>(flood) / static_cast<float>(floods);
      RunFlood(streams_, 1, kFullLoad * Lerp(1.0F, supply, Saturate(share / kChoking)),
               random.Fork(flood));
    }
    Renew(age);
  }

  // Rain on the fans themselves gathers in shallow gullies, which dissect the old surfaces.
  void RunRain(const Random& random) {
    for (int flood = 0; flood < Floor(kRainParticles * cells_ / kAbreast) + 1 && !fans_.empty();
         ++flood)
      RunFlood(fans_, kDeep, 0, random.Fork(flood));
    Renew(kGullyAge);
  }

  // What the floods have left on the fans would have been exported.
  void Finish() {
    const double before = Total(land_.sediment);
    for (size_t i = 0; i < beds_.size(); ++i) {
      land_.sediment.values[i] = Larger(beds_[i].height - beds_[i].rock, 0);
      land_.age.values[i] = beds_[i].age;
    }
    land_.budgets.exported += before - Total(land_.sediment);
  }

 private:
  // The rain of the range enters where it first meets thick sediment.
  void FindSources(const Setting& setting) {
    const Heightfield heights = land_.Heights();
    Heightfield thick = land_.sediment, rain = land_.upland;
    for (float& cover : thick.values) cover -= kLeastCover * setting.relief;
    if (setting.rainfall.is_given())
      rain.Fill(context_, [&](Vec3 p) { return land_.upland.Sample(p) * setting.rainfall.At(p); });
    const Heightfield arrived = GatherAtOutlets(heights, std::move(rain), thick, context_);
    double total = 0, flow = 0, fall = 0;
    for (int i = 0; i < std::ssize(beds_); ++i) {
      if (arrived.values[i] > 0)
        streams_.emplace_back(total += std::pow(arrived.values[i], kFloodPower), i);
      if (thick.values[i] <= 0) continue;
      const float weight = land_.flow.values[i] * Square(land_.grain.values[i]);
      if (setting.Gravel(land_.grain.values[i]) > 0) fans_.emplace_back(fans_.size() + 1, i);
      flow += weight;
      fall += weight *
              Length(heights.Slope(heights.Position(i % columns_, i / columns_), heights.spacing));
    }
    usual_drop_ =
        Larger(static_cast<float>(flow > 0 ? fall / flow : 0) * heights.spacing - least_drop_, 0);
  }

  // Gives the surface that has been crossed this age, and starts a new count.
  void Renew(float age) {
    for (Bed& bed : beds_) {
      const float renewed = Smaller(age + kBarAge * kBusy / (kBusy + bed.traffic), bed.age);
      bed.age = Lerp(bed.age, renewed, SmoothStep(0.8F, 1.2F, bed.traffic / kRenewing));
      bed.traffic = 0;
    }
  }

  void FeelBelts(float strength) {
    Heightfield traffic = belts_;
    traffic.Blur(1);
    for (int i = 0; i < std::ssize(reaches_); ++i) {
      const Vec3 p = traffic.Position(i % traffic.columns, i / traffic.columns);
      reaches_[i].pull =
          traffic.Slope(p, traffic.spacing) *
          (strength * usual_drop_ * traffic.spacing / (traffic.values[i] + kLeastBelt));
    }
  }

  void RunFlood(const Sources& sources, float water, float supply, const Random& random) {
    context_.StopIfCancelled();
    std::vector<Particle> particles;
    for (int i = 0; i < kAbreast; ++i) {
      Random own = random.Fork(i);
      const std::pair pick(own.Uniform() * sources.back().first, 0);
      const int node = std::ranges::lower_bound(sources, pick)->second;
      const Vec3 place =
          ToVec3({node % columns_, 0, node / columns_}) + own.InBall() * Vec3{0.5F, 0, 0.5F};
      particles.push_back({.place = place,
                           .water = water,
                           .load = supply * scour_ * usual_drop_ / settling_,
                           .random = own});
    }
    // None runs further than around the map, even if it circles in a valley.
    for (int step = 0; step < 2 * (columns_ + rows_) && !particles.empty(); ++step) {
      size_t kept = 0;
      for (Particle particle : particles) {
        if (Advance(particle)) particles[kept++] = particle;
      }
      particles.erase(particles.begin() + static_cast<ptrdiff_t>(kept), particles.end());
    }
  }

  Footing FootingAt(Vec3 place) {
    const auto i = static_cast<int>(place.x), j = static_cast<int>(place.z);
    const float u = place.x - static_cast<float>(i), v = place.z - static_cast<float>(j);
    Bed *north = &beds_[static_cast<size_t>(j) * columns_ + i], *south = north + columns_;
    return {{north, north + 1, south, south + 1},
            {(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v}};
  }

  // Moves a particle by one cell. Returns whether it runs on.
  bool Advance(Particle& p) {
    constexpr float kPonding = 0.9F;  // The share of its water that it keeps where it has stalled.
    if (p.water < kLeastWater || std::min(p.place.x, p.place.z) < 1.5F ||
        p.place.x > static_cast<float>(columns_) - 2.5F ||
        p.place.z > static_cast<float>(rows_) - 2.5F)
      return false;
    // Chance picks among the coarse nodes around it, so that they leave no squares.
    const uint64_t bits = p.random.Bits();
    const auto chance = [bits](int draw) {
      return static_cast<float>(bits >> (16 * draw) & 0xffff) * 0x1p-16F;
    };
    const size_t coarse =
        std::min(Floor(p.place.z * to_belts_ + chance(0)), belts_.rows - 1) * belts_.columns +
        std::min(Floor(p.place.x * to_belts_ + chance(1)), belts_.columns - 1);
    const Reach& reach = reaches_[coarse];
    const Footing here = FootingAt(p.place);
    const float height = here.Mean(&Bed::height), traffic = here.Mean(&Bed::traffic);
    const float deep = Larger(p.water - kDeep, 0) * (1 / (1 - kDeep));
    const Vec3 fall = -here.Gradient(&Bed::height);
    const Vec3 aside = Cross(p.heading, kUp);
    const Vec3 draw = reach.pull * deep + here.Gradient(&Bed::traffic) *
                                              (kThreadPull * usual_drop_ / (traffic + kRenewing));
    const Vec3 pull = fall + Cross(fall, kUp) * (reach.swing * (1 + kPlugSwing * deep * deep)) +
                      aside * Dot(aside, draw);
    // The equation of motion: a pull turns the heading by its fall over twice the head.
    const Vec3 heading = Normalize(
        (p.heading + aside * (wandering_ * (2 * chance(2) - 1))) * (2 * p.head) + pull, {});
    const float turn = Cross(heading, p.heading).y;
    const float drop = height - FootingAt(p.place + heading).Mean(&Bed::height);

    const float scoured =
        scour_ * p.water * 2 * traffic / (traffic + kScouring) * Larger(drop - least_drop_, 0);
    const float settled = Smaller(p.load * settling_ / p.water + scour_ * Larger(-drop, 0), p.load);
    float taken = here.Take((scoured - settled) * Lerp(kInValleys, 1.0F, reach.open));
    // It strikes the bank on the outside of its bend.
    const Footing bank = FootingAt(p.place + Cross(kUp, heading) * std::copysign(1.0F, turn));
    taken += bank.Take(Smaller(collision_ * scour_ * p.water * std::abs(turn) * 2 * p.head,
                               0.25F * Larger(bank.Mean(&Bed::height) - height, 0)));
    // It leaves its valley with the load of its spell.
    p.load += taken * reach.open;

    for (int i = 0; i < 4; ++i) here.beds[i]->traffic += here.shares[i] * p.water;
    belts_.values[coarse] += to_belts_ * p.water * (kUsualCells / cells_);
    p.head = keep_ * Larger(p.head + drop, 0);
    p.water *= p.head > 0 || drop > 0 ? 1 - reach.open / (kSoaking * cells_) : kPonding;
    p.heading = heading;
    p.place += heading;
    return true;
  }

  Land& land_;
  const Context& context_;
  const int columns_, rows_;
  const float cells_, settling_, wandering_, least_drop_, keep_, collision_;
  Heightfield belts_;  // The traffic on the coarse lattice.
  const float to_belts_;
  std::vector<Reach> reaches_;
  std::vector<Bed> beds_;
  Sources streams_, fans_;
  float scour_ = 0;
  float usual_drop_ = 0;  // Over a cell of gravel, beyond the least.
};

}  // namespace

void RunWashes(Land& land, const Setting& setting, const Context& context) {
  const uint32_t spells = setting.parameters.lobes();
  if (spells == 0) return;
  Washes washes(land, setting, context);
  for (uint32_t spell = 0; spell < spells; ++spell) {
    const float lateness = static_cast<float>(spell + 1) / static_cast<float>(spells);
    washes.RunSpell(
        1 - lateness,
        1 - static_cast<float>(setting.parameters.trenching()) * std::pow(lateness, kDwindling),
        setting.Stream(Setting::kWashes).Fork(spell));
  }
  washes.RunRain(setting.Stream(Setting::kWashes).Fork(spells));
  washes.Finish();
}

}  // namespace lithogen::fan
