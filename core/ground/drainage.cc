#include "core/ground/drainage.h"

#include <bit>
#include <utility>

namespace lithogen {
namespace {

constexpr uint32_t kNone = UINT32_MAX;

// An approximate priority queue of nodes, lowest first. It has many narrow buckets of height, each
// of which is first in, first out.
class BucketQueue {
 public:
  BucketQueue(std::span<const float> heights, std::vector<uint32_t>& next)
      : next_(next), buckets_(std::min<size_t>(2 * heights.size(), 1 << 18)) {
    float low = kInfinity, high = -kInfinity;
    for (const float height : heights) {
      low = Smaller(low, height);
      high = Larger(high, height);
    }
    low_ = low;
    scale_ = 1 / std::max(high - low, 1e-6F);
  }

  void Push(uint32_t node, float height) {
    // The square root gives more of the buckets to the plains, whose heights are close together.
    const auto index = static_cast<size_t>(std::sqrt(Saturate((height - low_) * scale_)) *
                                           static_cast<float>(buckets_.size() - 1));
    Bucket& bucket = buckets_[std::max(index, current_)];
    (bucket.first == kNone ? bucket.first : next_[bucket.last]) = node;
    bucket.last = node;
    next_[node] = kNone;
  }

  uint32_t Pop() {
    while (current_ < buckets_.size() && buckets_[current_].first == kNone) ++current_;
    if (current_ == buckets_.size()) return kNone;
    return std::exchange(buckets_[current_].first, next_[buckets_[current_].first]);
  }

 private:
  struct Bucket {
    uint32_t first = kNone, last = kNone;
  };

  std::vector<uint32_t>& next_;
  std::vector<Bucket> buckets_;
  size_t current_ = 0;
  float low_, scale_;
};

}  // namespace

Drainage::Drainage(const Heightfield& grid)
    : rank(grid),
      lake(grid.values.size()),
      columns_(grid.columns),
      rows_(grid.rows),
      next_(lake.size()) {
  for (int i = 0; i < 8; ++i) offsets[i] = kNeighbours[i].z * columns_ + kNeighbours[i].x;
}

void Drainage::FillDepressions(std::span<const float> heights, const Context& context) {
  constexpr int32_t kUnvisited = -1, kQueued = INT32_MAX;
  BucketQueue queue(heights, next_);
  std::fill_n(&rank[0], heights.size(), kUnvisited);
  for (int row = 0; row < rows_; ++row) {
    const int stride = row == 0 || row == rows_ - 1 ? 1 : columns_ - 1;
    for (int column = 0; column < columns_; column += stride) {
      const uint32_t node = row * columns_ + column;
      rank[node] = 0;
      queue.Push(node, lake[node] = heights[node]);
    }
  }
  order.clear();
  for (uint32_t node = queue.Pop(); node != kNone; node = queue.Pop()) {
    int32_t* ranks = &rank[node];
    if (*ranks != 0) {
      order.push_back(node);
      *ranks = static_cast<int32_t>(order.size());
      if (order.size() % 65536 == 0) context.StopIfCancelled();
    }
    // From an edge node, an offset may lead into the padding or to the opposite edge. Neither is
    // marked as unvisited, so no bounds check is needed.
    unsigned unvisited = 0;
    for (int direction = 0; direction < 8; ++direction)
      unvisited |= static_cast<unsigned>(ranks[offsets[direction]] == kUnvisited) << direction;
    for (; unvisited != 0; unvisited &= unvisited - 1) {
      const uint32_t other = node + offsets[std::countr_zero(unvisited)];
      rank[other] = kQueued;
      queue.Push(other, lake[other] = Larger(heights[other], lake[node]));
    }
  }
  for (size_t i = 0; i < lake.size(); ++i) lake[i] = lake[i] > heights[i] ? lake[i] : -kInfinity;
}

}  // namespace lithogen
