#include "core/speleothems/ground_model.h"

#include "core/speleothems/cavity.h"
#include "core/speleothems/fusion.h"

namespace lithogen::speleothems {
namespace {

constexpr float kNoFloor = -1e6F;
constexpr size_t kMaxStoreys = 3;

class Floors : public GroundModel {
 public:
  Floors(std::shared_ptr<const Cave> cave, std::shared_ptr<const RockModel> model, Vec3 color,
         uint32_t seed)
      : GroundModel({.scene = cave->bounds,
                     .known = cave->bounds,
                     .is_outdoors = false,
                     .clasts = {.largest = kLargestGrains * cave->host->grain,
                                .roundness = 0.2F,
                                .colors = {color * 0.7F, color},
                                .binding = Calcite::kRock},
                     .seed = seed}),
        cave_(std::move(cave)),
        model_(std::move(model)) {}

  const MaterialSet& materials() const override { return model_->materials(); }

  float Height(Vec3 p, float /*spacing*/) const override {
    const Box& box = traits_.scene;
    const std::vector<Heightfield>& floors = cave_->bare_floors;
    const auto storey = static_cast<size_t>(Saturate((p.y - box.low.y) / box.Size().y) *
                                            (static_cast<float>(floors.size()) - 0.001F));
    return box.Contains(p) ? floors[storey].Sample(p) : kNoFloor;
  }

  // Seepage cements the chips over.
  Habitat HabitatAt(const GroundPoint& point) const override {
    constexpr float kDryStones = 0.8F;  // Their abundance on a dry floor, from 0 to 1.
    constexpr float kCementStart = 0.15F, kCementEnd = 0.6F;  // Wetness, from 0 to 1.
    constexpr float kRockBrightness = 0.85F;                  // As a share of the lighter chips'.
    return {.stones = kDryStones * SmoothStep(kCementEnd, kCementStart,
                                              cave_->fractures.Wetness(point.position)),
            .rock_color = traits_.clasts.colors[1] * kRockBrightness};
  }

  MaterialBlend Shade(const GroundPoint& point) const override {
    return model_->SampleSurface({point.position, point.Normal()}).blend;
  }

 private:
  static constexpr float kLargestGrains = 12;

  const std::shared_ptr<const Cave> cave_;
  const std::shared_ptr<const RockModel> model_;
};

}  // namespace

std::vector<Heightfield> FindBareFloors(const SparseSdf& field, const Context& context) {
  Heightfield grid({field.Position({}), field.bounds().high}, 2 * field.voxel_size(), kNoFloor);
  std::vector<Heightfield> floors(kMaxStoreys, grid);
  context.ParallelFor(grid.values.size(), 256, [&](int node) {
    const Vec3 p = grid.Position(node % grid.columns, node / grid.columns);
    const std::vector<Span> spans = SpansAt(field, p);
    for (size_t i = 0; i < std::min(spans.size(), kMaxStoreys); ++i) {
      const std::optional<float> floor = spans[spans.size() - 1 - i].floor;
      if (floor && field.DeepestLabel({p.x, *floor, p.z}) == kRock) floors[i].values[node] = *floor;
    }
  });
  while (floors.size() > 1 && std::ranges::max(floors.back().values) == kNoFloor) floors.pop_back();
  return floors;
}

std::shared_ptr<const GroundModel> MakeGroundModel(std::shared_ptr<const Cave> cave,
                                                   std::shared_ptr<const RockModel> model,
                                                   Vec3 rock_color, uint32_t seed) {
  return std::make_shared<const Floors>(std::move(cave), std::move(model), rock_color, seed);
}

}  // namespace lithogen::speleothems
