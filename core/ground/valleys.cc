#include "core/ground/valleys.h"

#include <bit>

#include "core/base/noise.h"
#include "core/ground/drainage.h"

namespace lithogen {
namespace {

constexpr float kCoarsestNodes = 40;  // The number of nodes along the box, on the first grid.
constexpr int kFirstIterations = 24;
// The catchment area at which a hillslope becomes a stream, in squared gully spacings.
constexpr float kChannelHeadArea = 0.045F;
constexpr float kMinSlope = 0.1F;  // As a fraction of the steepest slope.
// The amplitude of the noise in the logarithm of the rock's resistance.
constexpr float kResistanceVariation = 0.55F;
// Each iteration moves the heights this fraction of the way to their steady state.
constexpr float kRelaxation = 0.6F;

// Solves the stream power law on one grid. Each iteration routes the water by D8, then sets each
// node's height from that of its receiver, the next node downstream (Braun and Willett, "A very
// efficient O(n), implicit and parallel method to solve the stream power equation", 2013).
class StreamPowerSolver {
 public:
  StreamPowerSolver(const ValleyParams& params, Heightfield heights, uint32_t seed,
                    const Context& context)
      : params_(params),
        seed_(seed),
        context_(context),
        valleys_{std::move(heights), {}},
        resistance_(valleys_.rise),
        base_(resistance_.Zeroed()),
        drainage_(valleys_.rise),
        receivers_(resistance_.values.size()) {
    valleys_.catchment = resistance_;
    resistance_.Fill(context, [&](Vec3 p) {
      return params.is_base_level(p)
                 ? 0
                 : std::exp(kResistanceVariation *
                            FractalNoise(p / (2 * params.gully_spacing), 4, seed));
    });
    if (params.first_height) base_.Fill(context, params.first_height);
    for (int direction = 0; direction < 8; ++direction) {
      const Vec3 step = ToVec3(kNeighbours[direction]) * resistance_.spacing;
      distances_[direction] = Length(step);
      const float along = Dot(step, Normalize(params.grain, {})) / distances_[direction];
      erodibility_[direction] = 1 + Length(params.grain) * Square(along);
    }
  }

  Valleys Run(int iterations) && {
    for (int iteration = 0; iteration < iterations; ++iteration) {
      RouteFlow();
      RelaxHeights();
    }
    ForEachEdgeNode([](float& edge, float inner) { edge = inner; });
    return std::move(valleys_);
  }

 private:
  template <typename Visit>
  void ForEachEdgeNode(const Visit& visit) {
    Heightfield& h = valleys_.rise;
    for (int row = 0; row < h.rows; ++row) {
      const int stride = row == 0 || row == h.rows - 1 ? 1 : h.columns - 1;
      for (int column = 0; column < h.columns; column += stride) {
        if (resistance_.At(column, row) == 0) continue;
        visit(h.At(column, row),
              h.At(std::clamp(column, 1, h.columns - 2), std::clamp(row, 1, h.rows - 2)));
      }
    }
  }

  void RouteFlow() {
    constexpr float kWallHeight = 1.1F;  // Around the grid, in heights of its highest node.
    std::vector<float>& h = valleys_.rise.values;
    for (size_t i = 0; i < h.size(); ++i)
      h[i] = resistance_.values[i] == 0 ? base_.values[i] : h[i];
    ForEachEdgeNode(
        [wall = kWallHeight * std::ranges::max(h)](float& edge, float) { edge = wall; });
    drainage_.FillDepressions(h, context_);
    context_.ParallelFor(valleys_.rise.rows - 2, 16, [&](int row) { ChooseReceivers(row + 1); });
    std::vector<float>& area = valleys_.catchment.values;
    std::ranges::fill(area, Square(resistance_.spacing));
    for (auto node = drainage_.order.rbegin(); node != drainage_.order.rend(); ++node)
      area[*node + drainage_.offsets[receivers_[*node]]] += area[*node];
  }

  // Each inner node of a row drains to its steepest neighbour of lower rank.
  void ChooseReceivers(int row) {
    // Random weights, of up to 255 over this, keep the streams from lining up with the grid.
    constexpr float kWeightScale = 400;
    const int count = valleys_.rise.columns - 2, first = row * valleys_.rise.columns + 1;
    std::vector<float> steepest(count, -kInfinity);
    std::vector<int> chosen(count);
    std::vector<std::array<uint8_t, 8>> weights(count);
    for (int i = 0; i < count; ++i)
      weights[i] =
          std::bit_cast<std::array<uint8_t, 8>>(Random(uint64_t{seed_} + first + i).Bits());
    const float* h = &valleys_.rise.values[first];
    const int32_t* rank = &drainage_.rank[first];
    std::vector<float> weight(count);
    for (int direction = 0; direction < 8; ++direction) {
      const int offset = drainage_.offsets[direction];
      const float distance = distances_[direction], erodibility = erodibility_[direction];
      for (int i = 0; i < count; ++i) weight[i] = weights[i][direction];
#ifndef __clang__
#pragma GCC ivdep
#endif
      for (int i = 0; i < count; ++i) {
        const float fall = (h[i] - h[i + offset]) / distance,
                    weighted = fall * erodibility * (1 + weight[i] / kWeightScale);
        const float slope = rank[i + offset] >= rank[i] ? -kInfinity : fall > 0 ? weighted : fall;
        chosen[i] = slope > steepest[i] ? direction : chosen[i];
        steepest[i] = Larger(slope, steepest[i]);
      }
    }
    std::ranges::copy(chosen, &receivers_[first]);
  }

  void RelaxHeights() {
    std::vector<float>& h = valleys_.rise.values;
    std::vector<float> steady = h;
    const float head_area = kChannelHeadArea * Square(params_.gully_spacing);
    for (const uint32_t node : drainage_.order) {
      const float resistance = resistance_.values[node];
      if (resistance == 0) continue;
      const int receiver = receivers_[node];
      const float size = valleys_.catchment.values[node] / head_area;
      const float power =
          params_.concavity == 0.5F ? std::sqrt(size) : std::pow(size, params_.concavity);
      const float slope = resistance / (erodibility_[receiver] * power);
      float height = steady[node + drainage_.offsets[receiver]] +
                     distances_[receiver] * std::clamp(slope, kMinSlope, 1.0F);
      // No slope stands steeper than 1, so a divide moves away from the deeper valley.
      for (int direction = 0; direction < 8; ++direction) {
        const uint32_t next = node + drainage_.offsets[direction];
        // Only those of lower rank count. A table, unlike a branch, is never mispredicted.
        static constexpr std::array<float, 2> kPenalty = {kInfinity, 0};
        const bool counts = drainage_.rank[next] < drainage_.rank[node];
        height = Smaller(height, steady[next] + distances_[direction] + kPenalty[counts]);
      }
      steady[node] = height;
      h[node] = Lerp(h[node], height, kRelaxation);
    }
  }

  const ValleyParams& params_;
  const uint32_t seed_;
  const Context& context_;
  Valleys valleys_;
  Heightfield resistance_;  // It is 0 at the base level.
  Heightfield base_;
  Drainage drainage_;
  std::vector<uint8_t> receivers_;  // The direction from each node to its receiver.
  std::array<float, 8> distances_, erodibility_;
};

}  // namespace

Valleys CarveValleys(const ValleyParams& params, Random random, const Context& context) {
  const float span = std::max(params.box.Size().x, params.box.Size().z);
  const float narrowest = std::min(params.box.Size().x, params.box.Size().z);
  const uint32_t seed = random.Seed();
  float spacing = std::min(params.spacing, narrowest / 4);
  int grids = 1;
  for (; 2 * spacing < std::min(span / kCoarsestNodes, narrowest / 4); ++grids) spacing *= 2;

  Heightfield heights(params.box, spacing);
  heights.Fill(context, [&](Vec3 p) {
    return spacing * (2 + FractalNoise(p / params.gully_spacing, 3, seed + 7)) +
           (params.first_height ? params.first_height(p) : 0);
  });
  Valleys valleys = StreamPowerSolver(params, heights, seed, context).Run(kFirstIterations);
  while (--grids > 0) {
    heights = Heightfield(params.box, spacing /= 2);
    // Domain warping bends the coarse grid's straight streams as it is upsampled.
    heights.Fill(context, [&](Vec3 p) {
      const Vec3 q = p / (7 * spacing);
      return valleys.rise.Sample(p +
                                 Vec3{Noise(q, seed + 11), 0, Noise(q, seed + 12)} * (2 * spacing));
    });
    valleys = StreamPowerSolver(params, heights, seed, context).Run(params.later_rounds);
  }
  return valleys;
}

Heightfield Smoothed(const Heightfield& field, float radius, const Context& context) {
  constexpr int kPasses = 8;
  Heightfield coarse({field.Position(0, 0), field.Position(field.columns - 1, field.rows - 1)},
                     std::max(radius / 2, field.spacing));
  coarse.Fill(context, [&](Vec3 at) { return field.Sample(at); });
  coarse.Blur(std::min(Floor(2 * Square(radius / coarse.spacing)), kPasses));
  return coarse;
}

float Quantile(const Heightfield& field, const Box& box, float fraction) {
  std::vector<float> values;
  const Int3 first = field.Node(box.low), last = field.Node(box.high);
  for (int row = first.z; row <= last.z; ++row) {
    for (int column = first.x; column <= last.x; ++column) values.push_back(field.At(column, row));
  }
  const auto place =
      values.begin() + Floor(Saturate(fraction) * static_cast<float>(values.size() - 1));
  std::ranges::nth_element(values, place);
  return *place;
}

}  // namespace lithogen
