#include "core/ground/outlets.h"

#include "core/ground/drainage.h"

namespace lithogen {

Heightfield AccumulateFlowToOutlets(const Heightfield& heights, Heightfield water,
                                    const Heightfield& sink, const Context& context) {
  Drainage drainage(heights);
  drainage.FillDepressions(heights.values, context);
  Heightfield arrived = heights.Zeroed();
  for (size_t i = drainage.order.size(); i-- > 0;) {
    if (i % 65536 == 0) context.StopIfCancelled();
    const uint32_t node = drainage.order[i];
    if (sink.values[node] > 0) continue;
    uint32_t receiver = node;
    float steepest = -kInfinity;
    for (int direction = 0; direction < 8; ++direction) {
      const uint32_t next = node + drainage.offsets[direction];
      const float fall = (heights.values[node] - heights.values[next]) *
                         (direction % 2 == 0 ? std::numbers::sqrt2_v<float> : 1);
      if (drainage.rank[next] >= drainage.rank[node] || fall <= steepest) continue;
      steepest = fall;
      receiver = next;
    }
    (sink.values[receiver] > 0 ? arrived : water).values[receiver] += water.values[node];
  }
  return arrived;
}

}  // namespace lithogen
