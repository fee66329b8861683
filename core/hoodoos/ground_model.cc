#include "core/hoodoos/ground_model.h"

#include "core/base/color.h"
#include "core/base/noise.h"

namespace lithogen::hoodoos {
namespace {

// Calls `visit(column, row)` for each node within `margin` of the block's section at a height.
template <typename Visit>
void ForEachNodeIn(const Hoodoo& hoodoo, float height, float margin, const Heightfield& grid,
                   const Visit& visit) {
  constexpr float kCornerReach = 1.6F;  // Bounds a skewed block's corners, in reaches of its sides.
  const Block& block = hoodoo.block();
  std::array<float, Block::kSides> reach;
  for (int i = 0; i < Block::kSides; ++i)
    reach[i] = std::min(hoodoo.Reach(i, height), block.sides[i].distance) + margin;
  const Vec3 extent = Splat(kCornerReach * std::ranges::max(reach) + grid.spacing);
  const Int3 first = grid.Node(block.core - extent), last = grid.Node(block.core + extent);
  for (int row = first.z; row <= last.z; ++row) {
    for (int column = first.x; column <= last.x; ++column) {
      bool inside = true;
      for (int i = 0; i < Block::kSides; ++i)
        inside &= Dot(grid.Position(column, row) - block.core, block.sides[i].normal) < reach[i];
      if (inside) visit(column, row);
    }
  }
}

GroundModel::Traits TraitsOf(const Model& model) {
  constexpr float kLargestStone = 0.2F, kMaxStone = 3;  // In joint spacings, and in metres.
  constexpr int kStoneColors = 4;
  // In heights of the scene: the least `size`, and the plain's depth under the lowest ground.
  constexpr float kMinSize = 2.6F, kPlainDepth = 0.03F;
  constexpr float kEdgeReach = 0.7F;  // In widths of the known ground.
  // The belts of hills. Distances are in units of `size`, and heights in those of the scene.
  constexpr float kHorizonInner = 2.6F, kHorizonRise = 0.05F, kHorizonMesa = 0.9F;
  constexpr float kPlateauOuter = 3.5F, kPlateauHeight = 0.7F, kPlateauValleySpacing = 0.9F;
  constexpr float kBadlandInner = 0.4F, kBadlandHeight = 0.45F, kBadlandValleySpacing = 0.45F;
  const Config& config = model.config();
  const Parameters& p = config.parameters;
  const Box known = config.frame.KnownGround();
  const float height = config.box.Size().y, size = std::max(PlanSize(known), kMinSize * height);
  const float plain = std::ranges::min(model.land().talus.ground.values) - kPlainDepth * height;
  GroundModel::Traits traits = {
      .scene = config.box,
      .known = known,
      .plain = plain,
      .reach = kEdgeReach * PlanSize(known),
      .ranges = RangesToHorizon(kHorizonInner * size, kHorizonRise, kHorizonMesa),
      .gully_depth = 0.15F,
      .beds = &model.strata(),
      .joints = JointSetsOf(config),
      .clasts = {.largest = std::min(kLargestStone * config.spacing, kMaxStone),
                 .roundness = 0.3F,
                 .binding = model.limestone().hard_binding()},
      .flora = {.vegetation = static_cast<float>(p.vegetation()),
                .tufts = 0.2F,
                .shrubs = 0.45F,
                // Where the wind carves the rock, it is too dry for trees.
                .conifers = 0.55F * Saturate(1 - static_cast<float>(p.wind()))},
      .seed = config.Stream(Config::kLandscape).Seed()};
  traits.ranges.push_back({.inner = 0,
                           .outer = kPlateauOuter * size,
                           .height = kPlateauHeight * height,
                           .valley_spacing = kPlateauValleySpacing * size,
                           .cover = 0.45F,
                           .mesa = 0.9F});
  // Low badlands fill the ground between them.
  traits.ranges.push_back({.inner = kBadlandInner * size,
                           .outer = 5 * size,
                           .height = kBadlandHeight * height,
                           .valley_spacing = kBadlandValleySpacing * size,
                           .cover = 0.85F,
                           .mesa = 0.45F});
  // The hard beds, from the darkest to the palest.
  std::vector<Vec3> colors;
  for (const v1::Bed& bed : p.beds())
    colors.push_back(LinearColor(bed.has_color() ? bed.color() : p.talus_color()));
  std::ranges::stable_sort(colors, {}, &Vec3::y);
  for (int i = 0; i < kStoneColors; ++i)
    traits.clasts.colors.push_back(
        colors[(2 * i + 1) * colors.size() / (size_t{2} * kStoneColors)]);
  return traits;
}

class Ground : public GroundModel {
 public:
  explicit Ground(std::shared_ptr<const Model> model, const Context& context)
      : GroundModel(TraitsOf(*model)),
        model_(std::move(model)),
        land_(model_->land()),
        config_(model_->config()),
        vegetation_(config_.frame.MaskOf("vegetation")),
        plateau_(config_.box, 2 * config_.PlanStep(), config_.box.low.y),
        occupied_(plateau_.Zeroed()) {
    constexpr float kIntact = 0.9F;  // Of its section: a block that keeps so much is still ground.
    for (const Hoodoo& hoodoo : land_.hoodoos) {
      context.StopIfCancelled();
      const Vec3 core = hoodoo.block().core;
      const float foot = land_.talus.ground.Sample(core),
                  top = std::min(hoodoo.top(), land_.terrain.top.Sample(core));
      if (top <= foot) continue;
      if (hoodoo.Area(top) > kIntact * hoodoo.block().Area()) {
        ForEachNodeIn(hoodoo, top, plateau_.spacing, plateau_, [&](int column, int row) {
          const Vec3 p = plateau_.Position(column, row);
          if (land_.terrain.room.Sample(p) > 0)
            plateau_.At(column, row) = std::min(hoodoo.top(), land_.terrain.top.Sample(p));
        });
      } else {
        ForEachNodeIn(hoodoo, foot, occupied_.spacing / 2, occupied_,
                      [&](int column, int row) { occupied_.At(column, row) = 1; });
      }
    }
    // A lone block is no plateau.
    Heightfield smooth = plateau_;
    smooth.Blur(40);
    for (size_t i = 0; i < smooth.values.size(); ++i) {
      if (plateau_.values[i] < smooth.values[i] + config_.spacing / 2) continue;
      plateau_.values[i] = smooth.values[i] + config_.spacing / 2;
      occupied_.values[i] = 1;
    }
    shedding_ = occupied_;
    shedding_.Blur(30);
  }

  const MaterialSet& materials() const override { return model_->materials(); }

  float Height(Vec3 p, float spacing) const override {
    if (PlanDistance(config_.box, p) > 0 && config_.frame.is_on_site())
      return config_.frame.Footing(p);
    return Larger(land_.talus.ground.SampleCubic(p) + model_->Rills(p, spacing).offset,
                  plateau_.Sample(p));
  }

  Habitat HabitatAt(const GroundPoint& point) const override {
    constexpr float kLevelWater = 0.75F;                              // On level ground.
    constexpr float kLevelStones = 0.14F, kSlopeStones = 0.4F;        // Shares of the ground.
    constexpr float kStonySlopeStart = 0.15F, kStonySlopeEnd = 0.6F;  // Tangents.
    constexpr float kBareCrest = 0.7F;  // A rib with this GroundPoint::crest holds no more stones.
    constexpr float kThinSoilSlopeStart = 0.25F, kThinSoilSlopeEnd = 0.6F;  // Tangents.
    constexpr float kSteepSoil = 0.75F, kSoilUnderDebris = 0.25F;  // The shares kept, and lost.
    constexpr float kMaxOccupied = 0.3F;                           // Of `occupied_`.
    const Vec3 p = point.position;
    const float s = config_.spacing, slope = Length(point.slope);
    // Trees need the shade of a slope that faces north, the floor of a gully, or a plateau.
    const float water = Saturate(kLevelWater + 0.5F * point.slope.z - 0.5F * point.crest);
    Habitat habitat = {
        .stones = kLevelStones + kSlopeStones *
                                     SmoothStep(kStonySlopeStart, kStonySlopeEnd, slope) *
                                     Saturate(kBareCrest - point.crest),
        .rock_color = model_->BedColor(p + kUp * s, s),
        .soil = vegetation_.At(p) *
                Lerp(1.0F, kSteepSoil, SmoothStep(kThinSoilSlopeStart, kThinSoilSlopeEnd, slope)),
        .water = water};
    if (point.beyond > 0) return habitat;
    if (occupied_.Sample(p) > kMaxOccupied || slope > 1) return {};
    const float shed = Saturate(3 * shedding_.Sample(p));
    habitat.stones = Lerp(habitat.stones, 1.0F, shed);
    habitat.soil *= 1 - kSoilUnderDebris * shed;
    habitat.water *= 1 - 0.5F * shed;
    return habitat;
  }

  MaterialBlend Shade(const GroundPoint& point) const override {
    constexpr Vec3 kSoilTint = {0.72F, 0.8F, 0.86F};  // Level ground is greyer than fresh debris.
    constexpr float kFullSoilSlope = 0.1F, kNoSoilSlope = 0.45F;  // Tangents.
    constexpr float kMeanSoil = 0.8F;  // The share of that tint on level ground.
    const Vec3 p = point.position;
    const float slope = Length(point.slope), hardness = model_->strata().At(p).hardness;
    const float soil =
        SmoothStep(kNoSoilSlope, kFullSoilSlope, slope) *
        SmoothStep(0, 4 * config_.spacing, point.beyond) *
        (kMeanSoil + 0.5F * FractalNoise(p / (9 * config_.spacing), 3, traits_.seed));
    // Away from the fresh badland, slopes are older, and dark with varnish and litter in patches.
    constexpr Vec3 kVarnishTint = {0.5F, 0.68F, 0.78F};
    constexpr float kMeanVarnish = 0.75F, kVarnishLossPerSlope = 0.4F;  // Shares of that tint.
    const float size = PlanSize(config_.box);
    const float varnish =
        SmoothStep(0, 6 * size, point.beyond) *
        Saturate(kMeanVarnish + FractalNoise(p / (5 * size), 4, traits_.seed + 1) -
                 kVarnishLossPerSlope * slope);
    return model_->limestone()
        .Shade({.position = p,
                .normal = point.Normal(),
                .hardness = hardness,
                .exposure = 1,
                .outcrop = SmoothStep(0.85F, 1.25F, slope),
                .rib = 0.5F + 0.5F * point.crest,
                .grain = 0,
                .spacing = point.spacing})
        .Tinted(Lerp(Splat(1), kSoilTint, soil) * Lerp(Splat(1), kVarnishTint, varnish));
  }

 private:
  const std::shared_ptr<const Model> model_;
  const Badland& land_;
  const Config& config_;
  const Mask vegetation_;
  Heightfield plateau_;   // The top of the blocks that are still whole, or the floor.
  Heightfield occupied_;  // 1 where any other block stands.
  Heightfield shedding_;  // The same, blurred over the reach of its stones.
};

}  // namespace

std::shared_ptr<const GroundModel> MakeGroundModel(std::shared_ptr<const Model> model,
                                                   const Context& context) {
  return std::make_shared<const Ground>(std::move(model), context);
}

}  // namespace lithogen::hoodoos
