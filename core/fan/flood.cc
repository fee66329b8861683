#include "core/fan/flood.h"

#include <numeric>
#include <utility>

#include "core/base/containers.h"
#include "core/base/noise.h"

namespace lithogen::fan {
namespace {

constexpr float kPlainRain = 0.05F;  // The rain on the plain, as a fraction of that on the range.
// Gravel bars deflect the flow. These are the strength of the deflection, relative to a downhill
// pull of 1, and the length of a bar in cells.
constexpr float kBarDeflection = 0.9F, kBarCells = 7;
constexpr float kBarShiftCells = 128;  // The bars of two steps are up to this far apart.
// The drainage order changes slowly, and serves for this many steps.
constexpr int kStepsPerOrder = 4;
// Groundwater emerges where the ground is lowest, in the channels. A channel is a node that drains
// at least the first fraction of the map. The second is the seepage between channels, relative to
// that in them.
constexpr float kMinChannelCatchment = 0.001F, kOffChannelSeepage = 0.002F;

// Returns the node of a line of `coarse` nodes that is nearest to node `i` of a line of `fine`
// nodes.
int NearestCoarseNode(int i, int fine, int coarse) {
  return (2 * i * (coarse - 1) + fine - 1) / (2 * (fine - 1));
}

}  // namespace

FloodSimulator::FloodSimulator(TerrainState& land, Aquifer& aquifer, const Geology& geology,
                               const Config& config, const Context& context)
    : land_(land),
      aquifer_(aquifer),
      geology_(geology),
      config_(config),
      cell_(land.initial.spacing),
      laws_(config, land.initial),
      groundwater_(config.parameters.groundwater()),
      order_(land.initial),
      inputs_(land.initial),
      seepage_weights_(aquifer.stored.Zeroed()),
      min_channel_flow_(kMinChannelCatchment * config.parameters.rainfall() * config.width *
                        config.depth) {
  const Heightfield &grid = land.initial, &coarse = aquifer.stored;
  inputs_.rainfall = static_cast<float>(config.parameters.rainfall());
  inputs_.min_cover = config.min_cover;
  inputs_.relief = config.relief;
  inputs_.fresh_grain_size = config.fresh_grain_size;
  inputs_.failure_slope =
      std::tan(static_cast<float>(config.parameters.failure_slope()) * kPi / 180);
  const auto fill_inputs = [&] {
    Resize(nodes_, grid.values.size(), context);
    context.ParallelFor(nodes_.size(), 4096, [&](int i) {
      const Vec3 p = grid.Position(i % grid.columns, i / grid.columns);
      const Geology::LateralVariation variation = geology.VariationAt(p);
      inputs_.east[i] = variation.east;
      inputs_.patch[i] = variation.patch;
      inputs_.belt[i] = variation.belt;
      inputs_.rain[i] =
          inputs_.rainfall * Lerp(kPlainRain, 1.0F, land.upland.values[i]) * config.rainfall.At(p);
    });
    const Vec3 far = grid.Position(grid.columns, grid.rows) + Splat(kBarShiftCells * cell_);
    const uint32_t seed = config.Stream(Config::kFloods).Fork(UINT32_MAX).Seed();
    bars_ = Heightfield({grid.Position(0, 0), far}, 3 * cell_);
    bars_.Fill(context, [&](Vec3 p) {
      return kBarDeflection *
             (Noise(p / (kBarCells * cell_), seed) + Noise(p / (4 * kBarCells * cell_), seed + 1));
    });
  };
  Context::Overlap([&] { order_.Update(land.Heights().values, context); }, fill_inputs);
  for (int i = 0; i < std::ssize(coarse.values); ++i)
    aquifer_variations_.push_back(
        geology.VariationAt(coarse.Position(i % coarse.columns, i / coarse.columns)));
  for (int i = 0; i < grid.columns; ++i)
    aquifer_columns_.push_back(NearestCoarseNode(i, grid.columns, coarse.columns));
}

void FloodSimulator::Step(float time, const Random& random, const Context& context) {
  ++steps_;
  inputs_.time = time;
  inputs_.seed = random.Fork(0).Seed();
  PrepareInputs(random, context);
  context.ParallelRanges(nodes_.size(), 1024, [&](size_t begin, size_t end) {
    RouteFlow(land_, geology_, order_.drainage, inputs_, begin, end, nodes_.data());
  });
  const bool reorders = time > 0 && steps_ % kStepsPerOrder == 0;
  const auto flood = [&] {
    Context::Overlap(
        [&] { TransportSediment(laws_, order_.wavefronts, inputs_, nodes_.data(), context); },
        [&] {
          if (groundwater_) UpdateAquifer();
        });
    ApplyResults(context);
  };
  if (!reorders) return flood();
  if (!next_order_) next_order_.emplace(land_.initial);
  Context::Overlap(
      [&] {
        next_order_->Update({&inputs_.height[0], nodes_.size()}, context);
      },
      flood);
  std::swap(order_, *next_order_);
}

Heightfield FloodSimulator::Springs() const {
  Heightfield springs = land_.initial;
  for (size_t i = 0; i < nodes_.size(); ++i)
    springs.values[i] = inputs_.springs[i] * inputs_.spring_scale;
  return springs;
}

// Applies the uplift, and fills in the heights, the deflections and the springs for this step.
void FloodSimulator::PrepareInputs(const Random& random, const Context& context) {
  const Heightfield& grid = land_.initial;
  const auto rise = static_cast<float>(config_.parameters.uplift()) * inputs_.time /
                    std::max(config_.Duration(), 1e-9F);
  land_.budgets.uplifted += rise > 0 ? rise * Integrate(land_.upland) : 0;
  // The bars of the bed lie in new places in each flood, and deflect it.
  const Vec3 shift = random.Fork(UINT32_MAX).InBox({{}, Splat(kBarShiftCells * cell_)});
  Heightfield seeps = aquifer_.springs;
  seeps.Blur(1);
  seepage_weights_.Blur(1);
  for (size_t i = 0; i < seeps.values.size(); ++i)
    seeps.values[i] /= Larger(std::exchange(seepage_weights_.values[i], 0), kOffChannelSeepage);
  std::vector<double> seeped(grid.rows);
  context.ParallelFor(grid.rows, 8, [&](int row) {
    const size_t first = static_cast<size_t>(row) * grid.columns, end = first + grid.columns;
    for (size_t i = first; i < end && rise > 0; ++i)
      land_.uplift.values[i] += rise * land_.upland.values[i];
    for (size_t i = first; i < end; ++i) inputs_.height[i] = land_.Height(i);
    for (size_t i = first; i < end; ++i)
      inputs_.water_level[i] = Larger(inputs_.height[i], order_.drainage.lake[i]);
    bars_.SampleRow(grid.Position(0, row) + shift, cell_, grid.columns, &inputs_.deflection[first]);
    seeps.SampleRow(grid.Position(0, row), cell_, grid.columns, &inputs_.springs[first]);
    for (size_t i = first; i < end; ++i) inputs_.springs[i] *= SeepageWeight(i);
    seeped[row] = std::accumulate(&inputs_.springs[first], &inputs_.springs[end], 0.0);
  });
  const double total = std::accumulate(seeped.begin(), seeped.end(), 0.0) * cell_ * cell_;
  inputs_.spring_scale = static_cast<float>(total > 0 ? Integrate(aquifer_.springs) / total : 0);
  if (total > 0) std::ranges::fill(aquifer_.springs.values, 0);
}

// Returns how readily groundwater emerges at a node, up to about 1.
float FloodSimulator::SeepageWeight(size_t node) const {
  return kOffChannelSeepage +
         land_.flow.values[node] / (land_.flow.values[node] + min_channel_flow_);
}

void FloodSimulator::UpdateAquifer() {
  const Heightfield& grid = aquifer_.stored;
  const auto recession = static_cast<float>(config_.parameters.recession());
  for (int i = 0; i < std::ssize(aquifer_.ground); ++i) {
    const Vec3 p = grid.Position(i % grid.columns, i / grid.columns);
    const Int3 nearest = land_.initial.Node(p + Splat(cell_ / 2));
    const size_t node = static_cast<size_t>(nearest.z) * land_.initial.columns + nearest.x;
    const Geology::LateralVariation& variation = aquifer_variations_[i];
    const float cover = land_.sediment.values[node], eroded = land_.eroded.values[node],
                surface = inputs_.height[node];
    const Stratum rock = geology_.Rock(variation, eroded), alluvium = geology_.Alluvium(variation);
    const float permeable_rock = geology_.DistanceToAquitard(
        variation, eroded, cover > config_.min_cover ? alluvium.infiltration : rock.infiltration);
    const float alluvium_fraction = cover / std::max(cover + permeable_rock, 1e-6F);
    aquifer_.ground[i] = {
        surface, surface - cover - permeable_rock,
        Lerp(rock.porosity, alluvium.porosity, alluvium_fraction),
        Lerp(rock.infiltration, alluvium.infiltration, alluvium_fraction) * recession};
  }
  // The water table continues beyond the edge with the slope of the ground just inside it.
  for (int i = 0; i < std::ssize(aquifer_.ground); ++i) {
    const int inner = std::clamp(i / grid.columns, 1, std::max(grid.rows - 2, 1)) * grid.columns +
                      std::clamp(i % grid.columns, 1, std::max(grid.columns - 2, 1));
    aquifer_.ground[i].outflow_gradient =
        Larger(aquifer_.ground[inner].surface - aquifer_.ground[i].surface, 0) / grid.spacing;
  }
  // The aquifer starts full. Its water is counted as rain that fell before the first flood.
  if (land_.budgets.rain == 0) land_.budgets.rain = aquifer_.Fill();
  aquifer_.Step();
}

// Writes the step's results to the terrain and the budgets. Each task takes the rows that lie over
// one row of the aquifer, so no two tasks write to the same aquifer node.
void FloodSimulator::ApplyResults(const Context& context) {
  const int rows = land_.initial.rows, coarse = aquifer_.stored.rows;
  std::vector<Budgets> partial_budgets(coarse);
  context.ParallelFor(coarse, 4, [&](int aquifer_row) {
    const int first = std::max((aquifer_row - 1) * (rows - 1) / (coarse - 1), 0);
    for (int row = first; row < rows && NearestCoarseNode(row, rows, coarse) <= aquifer_row;
         ++row) {
      if (NearestCoarseNode(row, rows, coarse) == aquifer_row)
        ApplyRow(row, aquifer_row, partial_budgets[aquifer_row]);
    }
  });
  const double area = double{cell_} * cell_;
  for (const Budgets& part : partial_budgets) {
    land_.budgets.rain += part.rain * area;
    land_.budgets.runoff += part.runoff * area;
    land_.budgets.exported += part.exported * area;
    land_.budgets.soaked_away += groundwater_ ? 0 : part.soaked_away * area;
  }
}

// The boundary condition: returns the change in height of an edge node. The edge is the base level,
// and no transport is computed there. But in the range it erodes with the ground beside it, and a
// fan that reaches it aggrades as if it continued beyond the map.
float FloodSimulator::EdgeHeightChange(int column, int row) const {
  // An edge node whose `upland` value is above this belongs to the range.
  constexpr float kMinUpland = 0.1F;
  const int columns = land_.initial.columns, rows = land_.initial.rows;
  // The last cell is this many times steeper than the one before, so that water still drains to the
  // edge.
  constexpr float kSteepening = 1.5F;
  if (std::min(columns, rows) < 5) return 0;
  const auto within = [&](int margin) {
    return static_cast<size_t>(std::clamp(row, margin, rows - 1 - margin)) * columns +
           std::clamp(column, margin, columns - 1 - margin);
  };
  const size_t edge = within(0), inner = within(1);
  const float height = inputs_.height[edge], beside = inputs_.height[inner];
  if (height > beside)
    return land_.upland.values[edge] > kMinUpland ? Smaller(nodes_[inner].cover, 0) : 0;
  const float fall =
      Larger(kSteepening * (inputs_.height[within(2)] - beside), config_.LeastSlope() * cell_);
  return std::clamp(beside - fall - height, 0.0F, Larger(nodes_[edge].load, 0));
}

void FloodSimulator::ApplyRow(int row, int aquifer_row, Budgets& budgets) {
  // This keeps the flow at a dry node from becoming a denormal float.
  constexpr float kMinFlow = 1e-20F;
  // The weight of the past in the moving average of the flow.
  constexpr float kFlowSmoothing = 0.9F;
  const float smoothing = Smaller(kFlowSmoothing, 1 - 1 / static_cast<float>(steps_));
  const int columns = land_.initial.columns;
  const float area = Square(cell_),
              to_aquifer = groundwater_ ? area / Square(aquifer_.stored.spacing) : 0;
  double rain = 0, soaked = 0;
  for (int column = 0; column < columns; ++column) {
    const size_t i = static_cast<size_t>(row) * columns + column;
    const FlowNode& node = nodes_[i];
    float eroded = Larger(-node.cover, 0), cover = Larger(node.cover, 0), grain = node.grain,
          infiltration = node.infiltration;
    if (order_.drainage.rank[i] == 0) {
      const float gain = EdgeHeightChange(column, row);
      eroded = Larger(-gain - node.cover, 0);
      cover = Larger(node.cover + gain, 0);
      grain = gain > 0 ? Saturate(node.coarseness / node.load) : grain;
      budgets.exported += node.cover - cover;
      infiltration = 0;
      budgets.runoff += node.water;
      budgets.exported += node.load;
    }
    budgets.exported += order_.drainage.rank[i] == 0 ? eroded : kMudFraction * eroded;
    rain += inputs_.rain[i];
    soaked += inputs_.soaked[i] = infiltration;
    aquifer_.percolating.At(aquifer_columns_[column], aquifer_row) += infiltration * to_aquifer;
    land_.eroded.values[i] += eroded;
    land_.sediment.values[i] = cover;
    land_.grain.values[i] = grain;
    land_.flow.values[i] = Lerp(node.water * area + kMinFlow, land_.flow.values[i], smoothing);
    seepage_weights_.At(aquifer_columns_[column], aquifer_row) += SeepageWeight(i) * to_aquifer;
  }
  budgets.rain += rain;
  budgets.soaked_away += soaked;
}

}  // namespace lithogen::fan
