#include "core/fan/flood.h"

#include <numeric>

#include "core/base/noise.h"

namespace lithogen::fan {
namespace {

constexpr float kGravity = 9.81F;
constexpr float kPlainRain = 0.05F;  // Of the range's.
// In a unit of time, water carries its catchment's area times this many reliefs times the slope.
constexpr float kCapacity = 1.25F;
// Keeps neighbours, which each settle against the other, from ringing.
constexpr float kDamping = 1.5F;
constexpr float kSwing = 0.9F, kBarCells = 7;
constexpr float kFiningLength = 0.16F;  // Of the map, for grains to shrink by e.
// Without groundwater, water soaks away by e over this share of the map, where the ground can take
// as much as the rain gives.
constexpr float kSoakLength = 0.06F;

// The nearest of `coarse` nodes to node `i` of `fine`.
int Nearest(int i, int fine, int coarse) {
  return (2 * i * (coarse - 1) + fine - 1) / (2 * (fine - 1));
}

}  // namespace

Flood::Flood(Land& land, Aquifer& aquifer, const Geology& geology, const Setting& setting,
             float vigour, const Context& context)
    : land_(land),
      aquifer_(aquifer),
      geology_(geology),
      setting_(setting),
      cell_(land.first.spacing),
      capacity_(vigour * kCapacity * setting.relief * setting.parameters.transport() /
                setting.parameters.rainfall()),
      least_slope_(std::tan(setting.parameters.least_slope() * kPi / 180)),
      keep_(1 - setting.parameters.friction()),
      collision_(setting.parameters.collision()),
      fining_(std::exp(-cell_ / (kFiningLength * std::max(setting.width, setting.depth)))),
      soaking_(cell_ / (setting.parameters.rainfall() * kSoakLength *
                        std::max(setting.width, setting.depth))),
      groundwater_(setting.parameters.groundwater()),
      drainage_(land.first),
      next_drainage_(land.first),
      course_(land.first) {
  const Heightfield &lattice = land.first, &coarse = aquifer.stored;
  course_.rainfall = static_cast<float>(setting.parameters.rainfall());
  course_.failure_slope =
      std::tan(static_cast<float>(setting.parameters.failure_slope()) * kPi / 180);
  context.ParallelFor(2, 1, [&](size_t task) {
    if (task == 0) return drainage_.Flood(land.Heights().values, context);
    nodes_.resize(lattice.values.size());
    for (int i = 0; i < std::ssize(nodes_); ++i) {
      const Vec3 p = lattice.Position(i % lattice.columns, i / lattice.columns);
      const Geology::Site site = geology.SiteAt(p);
      course_.east[i] = site.east;
      course_.patch[i] = site.patch;
      course_.belt[i] = site.belt;
      course_.rain[i] =
          course_.rainfall * Lerp(kPlainRain, 1.0F, land.upland.values[i]) * setting.rainfall.At(p);
    }
  });
  for (int i = 0; i < std::ssize(coarse.values); ++i)
    aquifer_sites_.push_back(
        geology.SiteAt(coarse.Position(i % coarse.columns, i / coarse.columns)));
  for (int i = 0; i < lattice.columns; ++i)
    aquifer_columns_.push_back(Nearest(i, lattice.columns, coarse.columns));
}

void Flood::Step(float time, const Random& random, const Context& context) {
  course_.time = time;
  course_.seed = random.Fork(0).Seed();
  Survey(random, context);
  context.ParallelRuns(nodes_.size(), 1024, [&](size_t begin, size_t end) {
    Route(land_, geology_, drainage_, course_, begin, end, nodes_.data());
  });
  context.ParallelFor(2, 1, [&](size_t task) {
    if (task == 0) return next_drainage_.Flood({&course_.height[0], nodes_.size()}, context);
    Sweep(context);
    if (groundwater_) UpdateAquifer();
    Settle(context);
  });
  std::swap(drainage_, next_drainage_);
}

Heightfield Flood::Springs() const {
  Heightfield springs = land_.first;
  for (size_t i = 0; i < nodes_.size(); ++i)
    springs.values[i] = course_.springs[i] * course_.spring_scale;
  return springs;
}

void Flood::Survey(const Random& random, const Context& context) {
  const Heightfield& lattice = land_.first;
  const auto rise = static_cast<float>(setting_.parameters.uplift()) * course_.time /
                    std::max(setting_.Duration(), 1e-9F);
  land_.budgets.uplifted += rise > 0 ? rise * Total(land_.upland) : 0;
  // Each flood finds the bars of its bed in new places, and swings around them.
  Heightfield bars = setting_.Lattice(std::max(lattice.columns, lattice.rows) / 3 + 2);
  const uint32_t seed = random.Fork(UINT32_MAX).Seed();
  bars.Fill(context, [&](Vec3 p) {
    return kSwing *
           (Noise(p / (kBarCells * cell_), seed) + Noise(p / (4 * kBarCells * cell_), seed + 1));
  });
  Heightfield seeps = aquifer_.springs;
  seeps.Blur(2);
  std::vector<double> seeped(lattice.rows);
  context.ParallelFor(lattice.rows, 8, [&](int row) {
    const size_t first = static_cast<size_t>(row) * lattice.columns, end = first + lattice.columns;
    for (size_t i = first; i < end && rise > 0; ++i)
      land_.lift.values[i] += rise * land_.upland.values[i];
    for (size_t i = first; i < end; ++i) course_.height[i] = land_.Height(i);
    for (size_t i = first; i < end; ++i)
      course_.level[i] = Larger(course_.height[i], drainage_.lake[i]);
    bars.SampleRow(lattice.Position(0, row), cell_, lattice.columns, &course_.swing[first]);
    seeps.SampleRow(lattice.Position(0, row), cell_, lattice.columns, &course_.springs[first]);
    seeped[row] = std::accumulate(&course_.springs[first], &course_.springs[end], 0.0);
  });
  const double total = std::accumulate(seeped.begin(), seeped.end(), 0.0) * cell_ * cell_;
  course_.spring_scale = static_cast<float>(total > 0 ? Total(aquifer_.springs) / total : 0);
  if (total > 0) std::ranges::fill(aquifer_.springs.values, 0);
}

void Flood::UpdateAquifer() {
  const Heightfield& lattice = aquifer_.stored;
  const auto recession = static_cast<float>(setting_.parameters.recession());
  for (int i = 0; i < std::ssize(aquifer_.ground); ++i) {
    const Vec3 p = lattice.Position(i % lattice.columns, i / lattice.columns);
    const Int3 nearest = land_.first.Node(p + Splat(cell_ / 2));
    const size_t node = static_cast<size_t>(nearest.z) * land_.first.columns + nearest.x;
    const Geology::Site& site = aquifer_sites_[i];
    const float cover = land_.sediment.values[node], worn = land_.worn.values[node],
                surface = course_.height[node];
    const Stratum rock = geology_.Rock(site, worn), alluvium = geology_.Alluvium(site);
    const float under = geology_.ToTightLayer(
        site, worn, cover > kCoverThickness ? alluvium.infiltration : rock.infiltration);
    const float share = cover / std::max(cover + under, 1e-6F);
    aquifer_.ground[i] = {surface, surface - cover - under,
                          Lerp(rock.porosity, alluvium.porosity, share),
                          Lerp(rock.infiltration, alluvium.infiltration, share) * recession};
  }
  aquifer_.Step();
}

void Flood::Sweep(const Context& context) {
  constexpr size_t kAhead = 12;
  const std::vector<uint32_t>& order = drainage_.order;
  for (size_t i = order.size(); i-- > 0;) {
    if (i >= 2 * kAhead) {
      __builtin_prefetch(&nodes_[order[i - 2 * kAhead]]);
      const Node* soon = &nodes_[order[i - kAhead]];
      for (const int offset : soon->offsets) __builtin_prefetch(soon + offset);
    }
    if (i % 65536 == 0) context.StopIfCancelled();
    Carry(nodes_[order[i]]);
  }
}

inline void Flood::Carry(Node& stored) const {
  Node node = stored;
  const float slowness = 1 / (node.water + 1e-20F);
  node.intake =
      Smaller(node.water, groundwater_ ? node.intake : node.water * node.intake * soaking_);
  node.water -= node.intake;

  // The equation of motion, over one cell. What does not head the new way is lost against the bank.
  const float east = node.momentum_x * slowness, south = node.momentum_z * slowness;
  const float onward = Square(Larger(east * node.heading_x + south * node.heading_z, 0));
  const float momentum =
      node.water * std::sqrt(keep_ * Larger(onward + 2 * kGravity * node.drop, 0));

  const float taken = Exchange(node, (east * east + south * south - onward) * (0.5F / kGravity));
  const float left = Larger(-taken, 0), worn = Larger(taken - node.cover, 0);
  const float grain = node.coarseness / (node.load + 1e-20F);
  node.coarseness += worn + (taken + left - worn) * node.grain - left * grain;
  node.load += taken;
  stored.grain = Lerp(node.grain, Smaller(Larger(grain, 0), 1),
                      left / (Smaller(node.cover, kCoverThickness) + left + 1e-20F));
  stored.cover = node.cover - taken;
  stored.water = node.water;
  stored.intake = node.intake;

  node.coarseness *= stored.cover > kCoverThickness ? fining_ : 1;
  for (int way = 0; way < 2; ++way) {
    Node& next = (&stored)[node.offsets[way]];
    const float share = way == 0 ? node.share : 1 - node.share;
    next.water += share * node.water;
    next.load += share * node.load;
    next.coarseness += share * node.coarseness;
    next.momentum_x += share * momentum * node.heading_x;
    next.momentum_z += share * momentum * node.heading_z;
  }
}

// The thickness that the water takes from a node; negative where it leaves some. Both laws are
// solved for the slope that results, so no load is too large for a step.
inline float Flood::Exchange(const Node& node, float impact) const {
  const float carry = capacity_ * course_.time * node.water;
  const float spare = (carry * (node.drop - least_slope_ * node.run) - node.load * node.run) /
                      (node.run + kDamping * carry);
  const float cut = node.cutting * std::sqrt(node.water);
  const float rock =
      Smaller(cut / (1 + cut) * (node.drop + collision_ * Larger(impact, 0)), node.drop);
  return Larger(Larger(Smaller(spare, node.cover + Larger(rock, 0)), -node.load), node.slide);
}

// A task takes the rows over one row of the aquifer.
void Flood::Settle(const Context& context) {
  const int rows = land_.first.rows, coarse = aquifer_.stored.rows;
  std::vector<Budgets> shares(coarse);
  context.ParallelFor(coarse, 4, [&](int aquifer_row) {
    const int first = std::max((aquifer_row - 1) * (rows - 1) / (coarse - 1), 0);
    for (int row = first; row < rows && Nearest(row, rows, coarse) <= aquifer_row; ++row) {
      if (Nearest(row, rows, coarse) == aquifer_row)
        SettleRow(row, aquifer_row, shares[aquifer_row]);
    }
  });
  const double area = double{cell_} * cell_;
  for (const Budgets& share : shares) {
    land_.budgets.rain += share.rain * area;
    land_.budgets.runoff += share.runoff * area;
    land_.budgets.exported += share.exported * area;
    land_.budgets.soaked_away += groundwater_ ? 0 : share.soaked_away * area;
  }
}

void Flood::SettleRow(int row, int aquifer_row, Budgets& budgets) {
  constexpr float kTrickle = 1e-20F;  // Keeps a dry node clear of denormal floats.
  constexpr float kMemory = 0.9F;     // Of the mean flow, from step to step.
  constexpr float kFading = 0.96F;
  const float share_of_rain = 1 / (course_.rainfall * static_cast<float>(nodes_.size()));
  const int columns = land_.first.columns, rows = land_.first.rows;
  const float area = Square(cell_),
              to_aquifer = groundwater_ ? area / Square(aquifer_.stored.spacing) : 0;
  double rain = 0, soaked = 0;
  for (int column = 0; column < columns; ++column) {
    const size_t i = static_cast<size_t>(row) * columns + column;
    const Node& node = nodes_[i];
    float worn = Larger(-node.cover, 0), intake = node.intake;
    if (drainage_.rank[i] == 0) {
      // The edge is the base level. It only follows lower ground beside it down.
      const size_t inner =
          static_cast<size_t>(std::clamp(row, 1, std::max(rows - 2, 1))) * columns +
          std::clamp(column, 1, std::max(columns - 2, 1));
      const bool follows =
          course_.height[i] > course_.height[inner] && land_.upland.values[i] > 0.1F;
      worn = follows ? Larger(-nodes_[inner].cover, 0) : 0;
      intake = 0;
      budgets.runoff += node.water;
      budgets.exported += node.load + worn;
    }
    rain += course_.rain[i];
    soaked += course_.soaked[i] = intake;
    aquifer_.soaking.At(aquifer_columns_[column], aquifer_row) += intake * to_aquifer;
    land_.worn.values[i] += worn;
    land_.sediment.values[i] = Larger(node.cover, 0);
    land_.grain.values[i] = node.grain;
    land_.traces.values[i] =
        Larger(node.water * share_of_rain + kTrickle, land_.traces.values[i] * kFading);
    land_.flow.values[i] = Lerp(node.water * area + kTrickle, land_.flow.values[i], kMemory);
  }
  budgets.rain += rain;
  budgets.soaked_away += soaked;
}

}  // namespace lithogen::fan
