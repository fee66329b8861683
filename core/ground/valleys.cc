#include "core/ground/valleys.h"

#include "core/base/noise.h"
#include "core/ground/drainage.h"

namespace lithogen {
namespace {

constexpr float kCoarsest = 40;  // Nodes along the box, on the first lattice.
constexpr int kFirstRounds = 24;
constexpr float kHeadArea =
    0.045F;  // In squared gully spacings: where a slope starts to be a stream.
constexpr float kLeastSlope = 0.1F;  // Of the steepest.
constexpr float kVariety = 0.55F;    // Of the logarithm of the rock's resistance.
constexpr float kPace = 0.6F;        // The share of the way to its balance that a round goes.

// One lattice of the landscape. Each round routes the water, then grades each node to the next one
// downstream (Braun and Willett, "A very efficient O(n), implicit and parallel method to solve the
// stream power equation", 2013).
class Grader {
 public:
  Grader(const Upland& upland, Heightfield heights, uint32_t seed, const Context& context)
      : upland_(upland),
        seed_(seed),
        context_(context),
        land_{std::move(heights), {}},
        resistance_(land_.rise),
        base_(resistance_.Zeroed()),
        drainage_(land_.rise),
        ways_(resistance_.values.size()) {
    land_.catchment = resistance_;
    resistance_.Fill(context, [&](Vec3 p) {
      return upland.is_base_level(p)
                 ? 0
                 : std::exp(kVariety * FractalNoise(p / (2 * upland.gully_spacing), 4, seed));
    });
    if (upland.first_height) base_.Fill(context, upland.first_height);
    for (int way = 0; way < 8; ++way) {
      const Vec3 step = ToVec3(kNeighbours[way]) * resistance_.spacing;
      runs_[way] = Length(step);
      const float along = Dot(step, Normalize(upland.grain, {})) / runs_[way];
      ease_[way] = 1 + Length(upland.grain) * Square(along);
    }
  }

  Valleys Run(int rounds) && {
    for (int round = 0; round < rounds; ++round) {
      Route();
      Grade();
    }
    ForEachEdge([](float& edge, float inner) { edge = inner; });
    return std::move(land_);
  }

 private:
  template <typename Visit>
  void ForEachEdge(const Visit& visit) {
    Heightfield& h = land_.rise;
    for (int row = 0; row < h.rows; ++row) {
      const int stride = row == 0 || row == h.rows - 1 ? 1 : h.columns - 1;
      for (int column = 0; column < h.columns; column += stride) {
        if (resistance_.At(column, row) == 0) continue;
        visit(h.At(column, row),
              h.At(std::clamp(column, 1, h.columns - 2), std::clamp(row, 1, h.rows - 2)));
      }
    }
  }

  void Route() {
    std::vector<float>& h = land_.rise.values;
    for (size_t i = 0; i < h.size(); ++i)
      h[i] = resistance_.values[i] == 0 ? base_.values[i] : h[i];
    ForEachEdge([wall = 1.1F * std::ranges::max(h)](float& edge, float) { edge = wall; });
    drainage_.Flood(h, context_);
    context_.ParallelFor(drainage_.order.size(), 4096, [&](size_t i) {
      const uint32_t node = drainage_.order[i];
      // Chance keeps the streams off the lattice's eight directions.
      uint64_t luck = Random(seed_ + uint64_t{node}).Bits();
      float steepest = -kInfinity;
      for (uint8_t way = 0; way < 8; ++way, luck >>= 8) {
        const uint32_t next = node + drainage_.offsets[way];
        const float fall = (h[node] - h[next]) / runs_[way];
        const float pull =
            fall > 0 ? fall * ease_[way] * (1 + static_cast<float>(luck & 255) / 400) : fall;
        if (drainage_.rank[next] >= drainage_.rank[node] || pull <= steepest) continue;
        steepest = pull;
        ways_[node] = way;
      }
    });
    std::vector<float>& area = land_.catchment.values;
    std::ranges::fill(area, Square(resistance_.spacing));
    for (auto node = drainage_.order.rbegin(); node != drainage_.order.rend(); ++node)
      area[*node + drainage_.offsets[ways_[*node]]] += area[*node];
  }

  void Grade() {
    std::vector<float>& h = land_.rise.values;
    std::vector<float> graded = h;
    const float head = kHeadArea * Square(upland_.gully_spacing);
    for (const uint32_t node : drainage_.order) {
      const float resistance = resistance_.values[node];
      if (resistance == 0) continue;
      const int own = ways_[node];
      const float size = land_.catchment.values[node] / head;
      const float power =
          upland_.concavity == 0.5F ? std::sqrt(size) : std::pow(size, upland_.concavity);
      const float slope = resistance / (ease_[own] * power);
      float height =
          graded[node + drainage_.offsets[own]] + runs_[own] * std::clamp(slope, kLeastSlope, 1.0F);
      // No slope stands steeper than 1, so a divide moves away from the deeper valley.
      for (int way = 0; way < 8; ++way) {
        const uint32_t next = node + drainage_.offsets[way];
        if (drainage_.rank[next] < drainage_.rank[node])
          height = Smaller(height, graded[next] + runs_[way]);
      }
      graded[node] = height;
      h[node] = Lerp(h[node], height, kPace);
    }
  }

  const Upland& upland_;
  const uint32_t seed_;
  const Context& context_;
  Valleys land_;
  Heightfield resistance_;  // 0 at the base level.
  Heightfield base_;
  Drainage drainage_;
  std::vector<uint8_t> ways_;  // To each node's next one downstream.
  std::array<float, 8> runs_, ease_;
};

}  // namespace

Valleys CarveValleys(const Upland& upland, Random random, const Context& context) {
  const float span = std::max(upland.box.Size().x, upland.box.Size().z);
  const float narrowest = std::min(upland.box.Size().x, upland.box.Size().z);
  const uint32_t seed = random.Seed();
  float spacing = std::min(upland.spacing, narrowest / 4);
  int lattices = 1;
  for (; 2 * spacing < std::min(span / kCoarsest, narrowest / 4); ++lattices) spacing *= 2;

  Heightfield heights(upland.box, spacing);
  heights.Fill(context, [&](Vec3 p) {
    return spacing * (2 + FractalNoise(p / upland.gully_spacing, 3, seed + 7)) +
           (upland.first_height ? upland.first_height(p) : 0);
  });
  Valleys land = Grader(upland, heights, seed, context).Run(kFirstRounds);
  while (--lattices > 0) {
    heights = Heightfield(upland.box, spacing /= 2);
    // The coarse lattice's straight reaches are bent as they are handed on.
    heights.Fill(context, [&](Vec3 p) {
      const Vec3 q = p / (7 * spacing);
      return land.rise.Sample(p +
                              Vec3{Noise(q, seed + 11), 0, Noise(q, seed + 12)} * (2 * spacing));
    });
    land = Grader(upland, heights, seed, context).Run(upland.later_rounds);
  }
  return land;
}

Heightfield Smoothed(const Heightfield& field, float reach, const Context& context) {
  constexpr int kPasses = 8;
  Heightfield coarse({field.Position(0, 0), field.Position(field.columns - 1, field.rows - 1)},
                     std::max(reach / 2, field.spacing));
  coarse.Fill(context, [&](Vec3 at) { return field.Sample(at); });
  coarse.Blur(std::min(Floor(2 * Square(reach / coarse.spacing)), kPasses));
  return coarse;
}

float Quantile(const Heightfield& field, const Box& box, float share) {
  std::vector<float> values;
  const Int3 first = field.Node(box.low), last = field.Node(box.high);
  for (int row = first.z; row <= last.z; ++row) {
    for (int column = first.x; column <= last.x; ++column) values.push_back(field.At(column, row));
  }
  const auto place =
      values.begin() + Floor(Saturate(share) * static_cast<float>(values.size() - 1));
  std::ranges::nth_element(values, place);
  return *place;
}

}  // namespace lithogen
