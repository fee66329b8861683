#include "core/ground/apron.h"

namespace lithogen {
namespace {

// The neighbours that a sweep has passed. Those a knight's move away keep a cone round.
constexpr std::array<std::array<int, 2>, 8> kBehind = {
    {{-1, 0}, {0, -1}, {-1, -1}, {1, -1}, {-2, -1}, {2, -1}, {-1, -2}, {1, -2}}};

// Sets each node to `join(node, its value, neighbour's value, their distance)`, there and back.
template <typename Join>
void Sweep(Heightfield& field, const Join& join) {
  std::array<float, kBehind.size()> runs;
  for (size_t k = 0; k < runs.size(); ++k)
    runs[k] = field.spacing * Length(ToVec3({kBehind[k][0], 0, kBehind[k][1]}));
  for (const int sense : {1, -1}) {
    for (int j = 0; j < field.rows; ++j) {
      const int row = sense > 0 ? j : field.rows - 1 - j;
      for (int i = 0; i < field.columns; ++i) {
        const int column = sense > 0 ? i : field.columns - 1 - i;
        const size_t node = static_cast<size_t>(row) * field.columns + column;
        float value = field.values[node];
        for (size_t k = 0; k < runs.size(); ++k) {
          const auto [across, down] = kBehind[k];
          if (i + across < 0 || i + across >= field.columns || j + down < 0) continue;
          value = join(node, value, field.At(column + sense * across, row + sense * down), runs[k]);
        }
        field.values[node] = value;
      }
    }
  }
}

Heightfield Cones(const Debris& debris, float scale) {
  Heightfield ground = debris.base;
  for (size_t i = 0; i < ground.values.size(); ++i) {
    const float supply = debris.supply.values[i];
    ground.values[i] = supply > 0
                           ? Smaller(ground.values[i] + scale * supply, debris.ceiling.values[i])
                           : -kInfinity;
  }
  Sweep(ground, [&](size_t, float own, float other, float run) {
    return Larger(own, other - debris.slope * run);
  });
  for (size_t i = 0; i < ground.values.size(); ++i)
    ground.values[i] =
        Larger(Smaller(ground.values[i], debris.ceiling.values[i]), debris.base.values[i]);
  return ground;
}

}  // namespace

Heightfield HeapApron(const Debris& debris, const Context& context) {
  constexpr int kMostTrials = 9;
  constexpr double kCloseEnough = 0.01;
  if (!(debris.volume > 0)) return debris.base;
  // The volume goes with some power of the scale, which each two trials give.
  double scale = 1, power = 1.5, before = 0, step = 0;
  for (int trial = 1;; ++trial) {
    context.StopIfCancelled();
    Heightfield ground = Cones(debris, static_cast<float>(scale));
    const double miss =
        std::log(debris.volume / std::max(debris.measure(ground), 1e-3 * debris.volume));
    if (std::abs(miss) < kCloseEnough || trial == kMostTrials) return ground;
    if (trial > 1) power = std::clamp((before - miss) / step, 0.4, 3.0);
    before = miss;
    step = std::clamp(miss / power, -2.0, 2.0);
    scale *= std::exp(step);
  }
}

void Slump(Heightfield& ground, const Heightfield& base, float slope) {
  Sweep(ground, [&](size_t node, float own, float other, float run) {
    return Larger(Smaller(own, other + slope * run), base.values[node]);
  });
}

double VolumeBetween(const Heightfield& low, const Heightfield& high, const Box& box) {
  const Int3 first = low.Node(box.low), last = low.Node(box.high);
  double sum = 0;
  for (int row = first.z; row <= last.z; ++row) {
    for (int column = first.x; column <= last.x; ++column)
      sum += high.At(column, row) - low.At(column, row);
  }
  return sum / (last.x - first.x + 1) / (last.z - first.z + 1) * box.Size().x * box.Size().z;
}

}  // namespace lithogen
