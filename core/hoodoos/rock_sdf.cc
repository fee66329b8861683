#include "core/hoodoos/rock_sdf.h"

#include <absl/container/inlined_vector.h>

#include "core/base/noise.h"
#include "core/hoodoos/prism_sdf.h"

namespace lithogen::hoodoos {
namespace {

constexpr int kSide = SparseSdf::kSide;

// Lengths in joint spacings.
// A minor joint grooves a face, and the slabs between two stand back by their own amounts.
constexpr float kGrooveWidth = 0.075F, kGrooveDepth = 0.085F, kSlabSetback = 0.05F;
// A tight stretch of one acts as if it lay this much further away.
constexpr float kTightness = 0.13F;
constexpr float kKnobWidth = 0.22F, kKnobDepth = 0.018F;
constexpr float kTallestKnob = 1.3F;  // In units of kKnobDepth.
// Of mudstone from the surface of a user's mesh, in a unit of wear.
constexpr float kBodyRecess = 0.3F;
constexpr float kThinnestApron = 0.03F;
constexpr float kSkewReach = 0.1F;

// All below is in voxels, counted from the SDF's first.

// The plan of one stack of the SDF's blocks.
struct Tile {
  std::vector<PlanSample> sites;
  float lowest_ground = kInfinity, highest_ground = 0;
  std::vector<uint32_t> solids;
  std::vector<uint32_t> boulders;
};

class SdfWriter {
 public:
  SdfWriter(const SparseSdf& field, const Badland& land, const Config& config,
            const RockNoiseTable& knobs)
      : field_(field),
        land_(land),
        config_(config),
        voxel_(field.voxel_size()),
        spacing_(config.spacing / voxel_),
        radius_(config.CornerRadius() / voxel_),
        ruggedness_(config.parameters.ruggedness()),
        margin_(SparseSdf::kBand +
                spacing_ * (kFillet + ruggedness_ * (kMeanRelief + kTallestKnob * kKnobDepth))),
        body_recess_(kBodyRecess * spacing_ * Saturate(config.Time() * config.WeatheringRate())),
        pad_(kSide + Floor(spacing_ * 2 * std::tan(config.parameters.dip() * kPi / 180))),
        across_(field.size().x / kSide),
        tiles_(static_cast<size_t>(across_) * (field.size().z / kSide)),
        knobs_(knobs) {}

  void SamplePlan(const Context& context) {
    const Heightfield& ground = land_.talus.ground;
    const JointSets joints = MinorJointsOf(config_);
    const uint32_t seed = config_.Stream(Config::kFaces).Fork(0).Seed();
    context.ParallelFor(tiles_.size(), 16, [&](int index) {
      bool is_wanted = false;
      for (int y = 0; y < field_.size().y; y += kSide)
        is_wanted |= field_.IsWanted(
            field_.BlockIndex({index % across_ * kSide, y, index / across_ * kSide}));
      if (!is_wanted) return;
      Tile& tile = tiles_[index];
      tile.sites.resize(size_t{kSide} * kSide);
      for (int i = 0; i < kSide * kSide; ++i) {
        const Vec3 p = field_.Position({index % across_ * kSide + i % kSide, 0,
                                        index / across_ * kSide + i / kSide}) *
                       Vec3{1, 0, 1};
        JointSets::Cell cell = joints.CellAt(p);
        const float distance = cell.JointDistance() / config_.spacing;
        // A joint is open along some stretches, and tight along others.
        constexpr float kMeanOpenness = 0.9F, kOpennessSpread = 0.9F;  // 1 is fully open.
        constexpr float kStretchLength = 0.7F;                         // In joint spacings.
        const float openness =
            kMeanOpenness + kOpennessSpread * Noise(p / (kStretchLength * config_.spacing), seed);
        const float groove =
            Lerp(kGrooveDepth * Saturate(openness), kSlabSetback * cell.random.Uniform(),
                 SmoothStep(0, kGrooveWidth, distance));
        tile.sites[i] = {
            Voxels(kUp * ground.SampleCubic(p)).y,
            1 / std::sqrt(1 + LengthSquared(ground.Slope(p, voxel_))),
            Voxels(kUp * land_.terrain.top.Sample(p)).y,
            groove * spacing_ * ruggedness_,
            spacing_ * (distance + kTightness * Larger(1 - openness, 0)),
            land_.body.values.empty() ? -land_.terrain.room.Sample(p) / voxel_ : -kInfinity};
        if (!land_.body.values.empty()) {
          const float debris =
              ground.Sample(p) - land_.terrain.base.Sample(p) - kThinnestApron * config_.spacing;
          tile.sites[i].off_ground = -Larger(land_.terrain.room.Sample(p), 2 * debris) / voxel_;
          tile.lowest_ground = 0;
        }
        tile.lowest_ground = std::min(tile.lowest_ground, tile.sites[i].ground);
        tile.highest_ground = std::max(tile.highest_ground, tile.sites[i].ground);
      }
    });
  }

  void RemoveGround() {
    constexpr float kFarBelow = -1e4F;
    for (Tile& tile : tiles_) {
      tile.lowest_ground = tile.highest_ground = kFarBelow;
      for (PlanSample& site : tile.sites) site.ground = kFarBelow;
    }
  }

  void AddBlock(size_t index) {
    constexpr float kMaxReach = 2.5F;  // Of a block from its core, in joint spacings.
    const Hoodoo& hoodoo = land_.hoodoos[index];
    const Vec3 core = hoodoo.block().core, reach = Splat(kMaxReach * config_.spacing);
    const Box around = {core - reach + kUp * hoodoo.base(), core + reach + kUp * hoodoo.top()};
    if (hoodoo.top() <= hoodoo.base() || !around.Touches(field_.Extent())) return;
    Solid solid = {Voxels(hoodoo.block().core),
                   Voxels(kUp * hoodoo.top()).y,
                   {},
                   Outline(hoodoo, land_.strata, field_.Position({0, -pad_, 0}).y, voxel_,
                           field_.size().y + 2 * pad_, config_,
                           config_.Stream(Config::kFaces).Fork(hoodoo.block().key)),
                   &land_.walls[index]};
    std::array<float, Block::kSides> widest = {};
    for (int i = 0; i < Block::kSides; ++i) {
      solid.normals[i] = hoodoo.block().sides[i].normal;
      widest[i] =
          std::ranges::max(solid.outline.reach[i]) + margin_ + kSkewReach * spacing_ * ruggedness_;
    }
    const Vec3 extent = Splat(2 * std::ranges::max(widest));
    const Int3 last = field_.size() - Int3{1, 1, 1};
    const Int3 low = Clamp(Floor(solid.core - extent), {}, last),
               high = Clamp(Floor(solid.core + extent), {}, last);
    for (int z = low.z & -kSide; z <= high.z; z += kSide) {
      for (int x = low.x & -kSide; x <= high.x; x += kSide) {
        bool near = true;
        for (int i = 0; i < Block::kSides; ++i)
          near = near && LeastOutward(solid, i, {x, 0, z}) < widest[i];
        if (near) tiles_[z / kSide * across_ + x / kSide].solids.push_back(solids_.size());
      }
    }
    solids_.push_back(std::move(solid));
  }

  void Add(Clast boulder, uint32_t label) {
    if (!field_.Extent().Grown(boulder.radius).Contains(boulder.center)) return;
    boulder.center = Voxels(boulder.center);
    boulder.radius = boulder.radius / voxel_ + SparseSdf::kBand;
    for (Plane& face : boulder.faces) face.offset /= voxel_;
    const Int3 last = field_.size() - Int3{1, 1, 1};
    const Int3 low = Clamp(Floor(boulder.center - Splat(boulder.radius)), {}, last),
               high = Clamp(Floor(boulder.center + Splat(boulder.radius)), {}, last);
    for (int z = low.z / kSide; z <= high.z / kSide; ++z) {
      for (int x = low.x / kSide; x <= high.x / kSide; ++x) {
        Tile& tile = tiles_[z * across_ + x];
        tile.boulders.push_back(boulders_.size());
        tile.highest_ground =
            std::max(tile.highest_ground, boulder.center.y + boulder.radius - 2 * SparseSdf::kBand);
      }
    }
    boulders_.push_back(std::move(boulder));
    boulder_labels_.push_back(label);
  }

  SparseSdf::Content Write(Int3 corner, SparseSdf::Values& values,
                           SparseSdf::Labels& labels) const {
    const Tile& tile = tiles_[corner.z / kSide * across_ + corner.x / kSide];
    const auto bottom = static_cast<float>(corner.y);
    if (bottom + kSide + 2 * SparseSdf::kBand < tile.lowest_ground)
      return SparseSdf::Content::kRock;
    absl::InlinedVector<const Solid*, 12> near;
    for (const uint32_t i : tile.solids) {
      if (bottom < solids_[i].top + margin_ && Reaches(solids_[i], corner))
        near.push_back(&solids_[i]);
    }
    if (near.empty() && bottom > tile.highest_ground + 2 * SparseSdf::kBand)
      return SparseSdf::Content::kAir;

    const RockNoiseTable::Patch knobs(knobs_, field_.Position(corner), voxel_);
    std::array<VoxelColumn, size_t{kSide} * kSide> prisms;
    for (VoxelColumn& column : prisms) column.fill(2 * margin_);
    const PrismScale scale = {voxel_, field_.Position({}).y, spacing_, radius_, ruggedness_,
                              pad_,   land_.strata.dip()};
    for (const Solid* solid : near)
      AddPrism(*solid, scale, corner, tile.sites.data(), prisms.data());
    for (int i = 0; i < kSide * kSide; ++i) {
      const Int3 foot = {i % kSide, 0, i / kSide};
      const PlanSample& site = tile.sites[i];
      VoxelColumn rock = prisms[i];
      if (std::ranges::any_of(rock, [&](float v) { return std::abs(v) < margin_; })) {
        const VoxelColumn bumps = knobs.Column(foot.x, foot.z);
        for (int y = 0; y < kSide; ++y) rock[y] += bumps[y] * (kKnobDepth * spacing_ * ruggedness_);
      }
      for (int y = 0; y < kSide; ++y) rock[y] = Larger(rock[y], site.beyond);
      for (int y = 0; y < kSide && !land_.body.values.empty(); ++y) {
        const Vec3 p = field_.Position(corner + foot + Int3{0, y, 0});
        const float recess = body_recess_ * (kIndestructible - land_.strata.At(p).hardness);
        rock[y] = Larger(rock[y], recess + 0.5F * site.groove - land_.body.Sample(p) / voxel_);
      }
      for (const uint32_t boulder : tile.boulders) {
        const std::optional<VoxelColumn> distance = DistanceTo(boulders_[boulder], corner + foot);
        for (int y = 0; distance && y < kSide; ++y) {
          if ((*distance)[y] < Smaller(rock[y], 0.5F))
            labels[SparseSdf::IndexInBlock(foot + Int3{0, y, 0})] = boulder_labels_[boulder];
          rock[y] = Smaller(rock[y], (*distance)[y]);
        }
      }
      for (int y = 0; y < kSide && config_.frame.carves(); ++y)
        rock[y] = Larger(rock[y], bottom + static_cast<float>(y) - site.terrain);
      for (int y = 0; y < kSide; ++y) {
        const float ground =
            Larger((bottom + static_cast<float>(y) - site.ground) * site.cosine, site.off_ground);
        values[SparseSdf::IndexInBlock(foot + Int3{0, y, 0})] =
            SmoothMin(rock[y], ground, kFillet * spacing_);
      }
    }
    return SparseSdf::Content::kMixed;
  }

 private:
  Vec3 Voxels(Vec3 p) const { return (p - field_.Position({})) / voxel_; }

  // The least distance of a tile from the core, along a side's normal.
  static float LeastOutward(const Solid& solid, int side, Int3 corner) {
    const Vec3 half = Splat((kSide - 1) / 2.0F);
    return Dot(solid.normals[side], ToVec3(corner) + half - solid.core) -
           Dot(Abs(solid.normals[side]), half);
  }

  bool Reaches(const Solid& solid, Int3 corner) const {
    for (int i = 0; i < Block::kSides; ++i) {
      const auto first = solid.outline.reach[i].begin() + corner.y + kSide;
      const float widest = *std::max_element(first, first + 2 * pad_ - kSide);
      if (LeastOutward(solid, i, corner) > widest + margin_ + kSkewReach * spacing_ * ruggedness_)
        return false;
    }
    return true;
  }

  // Nothing, if it is far from this vertical line.
  static std::optional<VoxelColumn> DistanceTo(const Clast& boulder, Int3 foot) {
    constexpr float kHalfColumn = (kSide - 1) / 2.0F;
    const Vec3 offset = ToVec3(foot) - boulder.center;
    if (std::max({std::abs(offset.x), std::abs(offset.y + kHalfColumn) - kHalfColumn,
                  std::abs(offset.z)}) > boulder.radius)
      return std::nullopt;
    VoxelColumn distance;
    distance.fill(-kInfinity);
    for (const Plane& face : boulder.faces) {
      const float at_foot = face.Distance(offset);
      for (int y = 0; y < kSide; ++y)
        distance[y] = Larger(distance[y], at_foot + face.normal.y * static_cast<float>(y));
    }
    return distance;
  }

  const SparseSdf& field_;
  const Badland& land_;
  const Config& config_;
  const float voxel_, spacing_, radius_, ruggedness_;
  const float margin_;  // A solid further away than this cannot change the band.
  const float body_recess_;
  const int pad_, across_;
  std::vector<Tile> tiles_;
  std::vector<Solid> solids_;
  std::vector<Clast> boulders_;
  std::vector<uint32_t> boulder_labels_;
  const RockNoiseTable& knobs_;
};

}  // namespace

RockNoiseTable MakeKnobs(const Config& config, const Context& context) {
  constexpr float kKnobFlatness = 0.8F;  // Their height over their width.
  return {kKnobWidth * config.spacing, kKnobFlatness, config.Stream(Config::kFaces).Seed(),
          context};
}

void FillRockSdf(const Badland& land, const Config& config, const RockNoiseTable& knobs,
                 SparseSdf& field, Context& context) {
  SdfWriter writer(field, land, config, knobs);
  writer.SamplePlan(context);
  for (size_t i = 0; i < land.hoodoos.size(); ++i) {
    context.StopIfCancelled();
    writer.AddBlock(i);
  }
  for (uint32_t i = 0; i < land.talus.boulders.size(); ++i)
    writer.Add(land.talus.boulders[i].shape, i + 1);
  field.Fill(context, std::bind_front(&SdfWriter::Write, &writer));
}

void FillBlocksSdf(const Badland& land, const Config& config, const RockNoiseTable& knobs,
                   std::span<const uint32_t> blocks, SparseSdf& field, Context& context) {
  SdfWriter writer(field, land, config, knobs);
  writer.SamplePlan(context);
  writer.RemoveGround();
  for (const uint32_t block : blocks) writer.AddBlock(block);
  field.Fill(context, std::bind_front(&SdfWriter::Write, &writer));
}

}  // namespace lithogen::hoodoos
