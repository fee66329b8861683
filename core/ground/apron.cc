#include "core/ground/apron.h"

namespace lithogen {
namespace {

// The neighbours that a raster scan has already visited: half of a 5 x 5 chamfer mask. Those a
// knight's move away keep the cones round.
constexpr std::array<std::array<int, 2>, 8> kVisitedNeighbours = {
    {{-1, 0}, {0, -1}, {-1, -1}, {1, -1}, {-2, -1}, {2, -1}, {-1, -2}, {1, -2}}};

// Scans the field forward and then backward, as a chamfer distance transform does. Sets each node
// to `combine(node, its value, neighbour's value, their distance)`.
template <typename Combine>
void ChamferSweep(Heightfield& field, const Combine& combine) {
  std::array<float, kVisitedNeighbours.size()> distances;
  for (size_t k = 0; k < distances.size(); ++k)
    distances[k] =
        field.spacing * Length(ToVec3({kVisitedNeighbours[k][0], 0, kVisitedNeighbours[k][1]}));
  for (const int direction : {1, -1}) {
    for (int j = 0; j < field.rows; ++j) {
      const int row = direction > 0 ? j : field.rows - 1 - j;
      for (int i = 0; i < field.columns; ++i) {
        const int column = direction > 0 ? i : field.columns - 1 - i;
        const size_t node = static_cast<size_t>(row) * field.columns + column;
        float value = field.values[node];
        for (size_t k = 0; k < distances.size(); ++k) {
          const auto [across, down] = kVisitedNeighbours[k];
          if (i + across < 0 || i + across >= field.columns || j + down < 0) continue;
          value =
              combine(node, value, field.At(column + direction * across, row + direction * down),
                      distances[k]);
        }
        field.values[node] = value;
      }
    }
  }
}

}  // namespace

Heightfield BuildCones(const Debris& debris, float scale) {
  Heightfield ground = debris.base;
  for (size_t i = 0; i < ground.values.size(); ++i) {
    const float supply = debris.supply.values[i];
    ground.values[i] = supply > 0
                           ? Smaller(ground.values[i] + scale * supply, debris.ceiling.values[i])
                           : -kInfinity;
  }
  ChamferSweep(ground, [&](size_t, float own, float other, float distance) {
    return Larger(own, other - debris.slope * distance);
  });
  for (size_t i = 0; i < ground.values.size(); ++i)
    ground.values[i] =
        Larger(Smaller(ground.values[i], debris.ceiling.values[i]), debris.base.values[i]);
  return ground;
}

Heightfield HeapApron(const Debris& debris, const Context& context) {
  constexpr int kMaxTrials = 9;
  constexpr double kTolerance = 0.01;
  if (!(debris.volume > 0)) return debris.base;
  // The volume is about proportional to a power of the scale. The secant method, on logarithms,
  // estimates the exponent from the last two trials.
  constexpr double kFirstExponent = 1.5, kMinExponent = 0.4, kMaxExponent = 3.0;
  double scale = 1, exponent = kFirstExponent, previous_error = 0, step = 0;
  for (int trial = 1;; ++trial) {
    context.StopIfCancelled();
    Heightfield ground = BuildCones(debris, static_cast<float>(scale));
    const double log_error =
        std::log(debris.volume / std::max(debris.measure(ground), 1e-3 * debris.volume));
    if (std::abs(log_error) < kTolerance || trial == kMaxTrials) return ground;
    if (trial > 1)
      exponent = std::clamp((previous_error - log_error) / step, kMinExponent, kMaxExponent);
    previous_error = log_error;
    step = std::clamp(log_error / exponent, -2.0, 2.0);
    scale *= std::exp(step);
  }
}

void Slump(Heightfield& ground, const Heightfield& base, float slope) {
  ChamferSweep(ground, [&](size_t node, float own, float other, float distance) {
    return Larger(Smaller(own, other + slope * distance), base.values[node]);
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
