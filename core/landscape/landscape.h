#pragma once

#include <memory>

#include "core/base/lazy.h"
#include "core/geometry/heightfield.h"
#include "core/landscape/ground_model.h"

namespace lithogen {

// The ground from the scene to the horizon, as a function of place. Beyond the model's known
// ground it is the sum of
//
//   - ranges, which the same stream power law has carved as the scene's own valleys,
//   - the known ground's edge, which is blurred and fades with distance,
//   - gullies, terraces from the model's beds, and joint blocks on cliffs.
//
// Thread-safe.
class Landscape {
 public:
  explicit Landscape(std::shared_ptr<const GroundModel> model);

  const GroundModel& model() const { return *model_; }
  const GroundModel::Traits& traits() const { return model_->traits(); }
  // The distance from the known ground at which the last range ends.
  float horizon() const { return horizon_; }

  // The ground under `p`, without the features under about twice `spacing`.
  GroundPoint At(Vec3 p, float spacing) const;

 private:
  // Values at the samples that go round the known ground. Each level is blurred twice as far as
  // the last.
  using EdgeLevels = std::vector<std::vector<float>>;

  // The height before gullies and terraces.
  float Landform(Vec3 p) const;
  float RangesAt(Vec3 p) const;
  Heightfield CarveRange(const Range& range, Random random, const Context& context) const;
  // The point of the known ground's edge at `index` of those samples.
  Vec3 EdgePoint(size_t index) const;
  // The edge's value nearest to `p`, blurred by the distance to it.
  float EdgeAt(const EdgeLevels& edge, Vec3 p) const;

  const std::shared_ptr<const GroundModel> model_;
  const Box known_;
  const float perimeter_;
  float horizon_ = 0;
  // Each takes a few milliseconds, and is made when a query first reaches it.
  std::vector<Lazy<Heightfield>> ranges_;
  Lazy<EdgeLevels> edge_over_plain_, edge_over_ranges_;
  const Context uncancelled_;
};

}  // namespace lithogen
