#include "core/ground/outlets.h"

#include "core/ground/drainage.h"

namespace lithogen {

Heightfield GatherAtOutlets(const Heightfield& heights, Heightfield water, const Heightfield& sink,
                            const Context& context) {
  Drainage drainage(heights);
  drainage.Flood(heights.values, context);
  Heightfield arrived = heights.Zeroed();
  for (size_t i = drainage.order.size(); i-- > 0;) {
    if (i % 65536 == 0) context.StopIfCancelled();
    const uint32_t node = drainage.order[i];
    if (sink.values[node] > 0) continue;
    uint32_t lowest = node;
    float steepest = -kInfinity;
    for (int way = 0; way < 8; ++way) {
      const uint32_t next = node + drainage.offsets[way];
      const float fall = (heights.values[node] - heights.values[next]) *
                         (way % 2 == 0 ? std::numbers::sqrt2_v<float> : 1);
      if (drainage.rank[next] >= drainage.rank[node] || fall <= steepest) continue;
      steepest = fall;
      lowest = next;
    }
    (sink.values[lowest] > 0 ? arrived : water).values[lowest] += water.values[node];
  }
  return arrived;
}

}  // namespace lithogen
