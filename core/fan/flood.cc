#include "core/fan/flood.h"

#include <numeric>
#include <utility>

#include "core/base/noise.h"

namespace lithogen::fan {
namespace {

constexpr float kPlainRain = 0.05F;  // Of the range's.
constexpr float kSwing = 0.9F, kBarCells = 7;
// Groundwater comes out where the ground is lowest, in the channels. These are what drains this
// share of the map, and the ground between them seeps this share as much.
constexpr float kLeastChannel = 0.001F, kBetweenChannels = 0.002F;

// The nearest of `coarse` nodes to node `i` of `fine`.
int Nearest(int i, int fine, int coarse) {
  return (2 * i * (coarse - 1) + fine - 1) / (2 * (fine - 1));
}

}  // namespace

Flood::Flood(Land& land, Aquifer& aquifer, const Geology& geology, const Setting& setting,
             const Context& context)
    : land_(land),
      aquifer_(aquifer),
      geology_(geology),
      setting_(setting),
      cell_(land.first.spacing),
      sweep_(setting, land.first),
      groundwater_(setting.parameters.groundwater()),
      drainage_(land.first),
      next_drainage_(land.first),
      course_(land.first),
      outlets_(aquifer.stored.Zeroed()),
      least_channel_(kLeastChannel * setting.parameters.rainfall() * setting.width *
                     setting.depth) {
  const Heightfield &lattice = land.first, &coarse = aquifer.stored;
  course_.rainfall = static_cast<float>(setting.parameters.rainfall());
  course_.least_cover = setting.least_cover;
  course_.relief = setting.relief;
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
  ++steps_;
  course_.time = time;
  course_.seed = random.Fork(0).Seed();
  Survey(random, context);
  context.ParallelRuns(nodes_.size(), 1024, [&](size_t begin, size_t end) {
    Route(land_, geology_, drainage_, course_, begin, end, nodes_.data());
  });
  context.ParallelFor(2, 1, [&](size_t task) {
    if (task == 0 && time == 0) return;
    if (task == 0) return next_drainage_.Flood({&course_.height[0], nodes_.size()}, context);
    sweep_.Run(drainage_, course_, nodes_, context);
    if (groundwater_) UpdateAquifer();
    Settle(context);
  });
  if (time > 0) std::swap(drainage_, next_drainage_);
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
  seeps.Blur(1);
  outlets_.Blur(1);
  for (size_t i = 0; i < seeps.values.size(); ++i)
    seeps.values[i] /= Larger(std::exchange(outlets_.values[i], 0), kBetweenChannels);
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
    for (size_t i = first; i < end; ++i) course_.springs[i] *= Outlet(i);
    seeped[row] = std::accumulate(&course_.springs[first], &course_.springs[end], 0.0);
  });
  const double total = std::accumulate(seeped.begin(), seeped.end(), 0.0) * cell_ * cell_;
  course_.spring_scale = static_cast<float>(total > 0 ? Total(aquifer_.springs) / total : 0);
  if (total > 0) std::ranges::fill(aquifer_.springs.values, 0);
}

// How readily groundwater comes out at a node, up to about 1.
float Flood::Outlet(size_t node) const {
  return kBetweenChannels + land_.flow.values[node] / (land_.flow.values[node] + least_channel_);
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
        site, worn, cover > setting_.least_cover ? alluvium.infiltration : rock.infiltration);
    const float share = cover / std::max(cover + under, 1e-6F);
    aquifer_.ground[i] = {surface, surface - cover - under,
                          Lerp(rock.porosity, alluvium.porosity, share),
                          Lerp(rock.infiltration, alluvium.infiltration, share) * recession};
  }
  // Beyond the edge, the table falls as the ground does within it.
  for (int i = 0; i < std::ssize(aquifer_.ground); ++i) {
    const int inner =
        std::clamp(i / lattice.columns, 1, std::max(lattice.rows - 2, 1)) * lattice.columns +
        std::clamp(i % lattice.columns, 1, std::max(lattice.columns - 2, 1));
    aquifer_.ground[i].outfall =
        Larger(aquifer_.ground[inner].surface - aquifer_.ground[i].surface, 0) / lattice.spacing;
  }
  // The ground starts full, of the rain before the first flood.
  if (land_.budgets.rain == 0) land_.budgets.rain = aquifer_.Fill();
  aquifer_.Step();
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

// The edge is the base level, and nothing is swept there. But in the range it wears down with the
// ground beside it, and a fan that reaches it runs on beyond it.
float Flood::EdgeGain(int column, int row) const {
  const int columns = land_.first.columns, rows = land_.first.rows;
  constexpr float kSteepening = 1.5F;  // Of the last cell, so that the edge still draws the water.
  if (std::min(columns, rows) < 5) return 0;
  const auto within = [&](int margin) {
    return static_cast<size_t>(std::clamp(row, margin, rows - 1 - margin)) * columns +
           std::clamp(column, margin, columns - 1 - margin);
  };
  const size_t edge = within(0), inner = within(1);
  const float height = course_.height[edge], beside = course_.height[inner];
  if (height > beside)
    return land_.upland.values[edge] > 0.1F ? Smaller(nodes_[inner].cover, 0) : 0;
  const float fall =
      Larger(kSteepening * (course_.height[within(2)] - beside), setting_.LeastSlope() * cell_);
  return std::clamp(beside - fall - height, 0.0F, Larger(nodes_[edge].load, 0));
}

void Flood::SettleRow(int row, int aquifer_row, Budgets& budgets) {
  constexpr float kTrickle = 1e-20F;  // Keeps a dry node clear of denormal floats.
  constexpr float kMemory = 0.9F;     // Of the mean flow, from step to step.
  const float memory = Smaller(kMemory, 1 - 1 / static_cast<float>(steps_));
  const int columns = land_.first.columns;
  const float area = Square(cell_),
              to_aquifer = groundwater_ ? area / Square(aquifer_.stored.spacing) : 0;
  double rain = 0, soaked = 0;
  for (int column = 0; column < columns; ++column) {
    const size_t i = static_cast<size_t>(row) * columns + column;
    const Node& node = nodes_[i];
    float worn = Larger(-node.cover, 0), cover = Larger(node.cover, 0), grain = node.grain,
          intake = node.intake;
    if (drainage_.rank[i] == 0) {
      const float gain = EdgeGain(column, row);
      worn = Larger(-gain - node.cover, 0);
      cover = Larger(node.cover + gain, 0);
      grain = gain > 0 ? Saturate(node.coarseness / node.load) : grain;
      budgets.exported += node.cover - cover;
      intake = 0;
      budgets.runoff += node.water;
      budgets.exported += node.load;
    }
    budgets.exported += drainage_.rank[i] == 0 ? worn : kMudShare * worn;
    rain += course_.rain[i];
    soaked += course_.soaked[i] = intake;
    aquifer_.soaking.At(aquifer_columns_[column], aquifer_row) += intake * to_aquifer;
    land_.worn.values[i] += worn;
    land_.sediment.values[i] = cover;
    land_.grain.values[i] = grain;
    land_.flow.values[i] = Lerp(node.water * area + kTrickle, land_.flow.values[i], memory);
    outlets_.At(aquifer_columns_[column], aquifer_row) += Outlet(i) * to_aquifer;
  }
  budgets.rain += rain;
  budgets.soaked_away += soaked;
}

}  // namespace lithogen::fan
