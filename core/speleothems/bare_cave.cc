#include "core/speleothems/bare_cave.h"

#include <absl/container/inlined_vector.h>

#include "core/base/noise.h"
#include "core/geology/clast.h"
#include "core/geometry/convex_union.h"
#include "core/geometry/rock_noise_table.h"
#include "core/speleothems/fusion.h"
#include "core/speleothems/resolution.h"
#include "core/speleothems/storeys.h"

namespace lithogen::speleothems {
namespace {

constexpr int kSide = SparseSdf::kSide;
using VoxelColumn = std::array<float, kSide>;

// In metres.
constexpr float kLedgeDepth = 0.2F;
constexpr float kMeanHardness = 1.4F, kLedgePerHardness = 2.4F;  // Soft beds recede.
constexpr float kBossWidth = 2.1F, kBossDepth = 0.27F, kScallopWidth = 0.5F, kScallopDepth = 0.075F;
constexpr float kReliefFlatness = 0.7F;  // The height of a boss or a scallop, in its widths.
// In half widths of the main passage: how far a canyon's walls close in, and lean.
constexpr float kCanyonWaist = 0.22F, kCanyonLean = 0.3F;

// A slab is no thicker than its bed.
void AddBlock(Vec3 center, float size, Random& random, ConvexUnion& blocks) {
  constexpr float kMaxTilt = 0.9F;  // The sine of the angle from upright.
  constexpr float kHalfLength = 1.2F, kHalfThickness = 0.65F;  // In `size`.
  constexpr float kMaxHalfThickness = 0.6F;                    // In beds.
  const Clast clast(
      {.center = center,
       .up = Normalize(kUp + random.InBall() * kMaxTilt),
       .along = Compass(random.Uniform(0, 360)),
       .half_size = {kHalfLength * size,
                     std::min(kHalfThickness * size, kMaxHalfThickness * kBedThickness), size}},
      random);
  std::vector<Facet> facets(clast.faces.size());
  std::ranges::transform(clast.faces, facets.begin(), [&](const Plane& face) {
    return Facet{Plane::Through(center + face.normal * face.offset, face.normal)};
  });
  blocks.Add(facets, Box{center, center}.Grown(clast.radius));
}

// Each fall breaks into one large block and some smaller. The stream has dissolved the others.
int DropBlocks(std::vector<Fall> falls, int most, float grain, const Random& stream,
               ConvexUnion& blocks) {
  constexpr int kFragments = 4;
  constexpr float kPatchWidth = 3.5F;  // Of the patches where blocks remain, in metres.
  // In widths of the fall. The first fragment has this size, the second half of it, and so on.
  constexpr float kMinSize = 0.25F, kMaxSize = 0.55F;
  constexpr float kFirstScatter = 0.4F, kFragmentScatter = 1.1F;  // In widths of the fall.
  constexpr float kMinGrains = 1.5F;                              // A smaller fragment is left out.
  constexpr float kCenterHeight = 0.3F;  // Over the floor, in the fragment's size.
  const uint32_t seed = Random(stream).Seed();
  const auto kept = [&](const Fall& fall) {
    return Noise(fall.place / kPatchWidth + Splat(0.5F), seed);
  };
  std::erase_if(falls, [&](const Fall& fall) { return kept(fall) < 0; });
  std::ranges::stable_sort(falls, std::greater(), kept);
  int count = 0;
  for (size_t i = 0; i < falls.size(); ++i) {
    Random random = stream.Fork(i);
    for (int k = 0; k < kFragments && count < most; ++k) {
      const float size =
          falls[i].width * random.Uniform(kMinSize, kMaxSize) / static_cast<float>(k + 1);
      const Vec3 spread = random.InBall() * Vec3{1, 0, 1} *
                          (k == 0 ? kFirstScatter : kFragmentScatter) * falls[i].width;
      if (size < kMinGrains * grain) continue;
      AddBlock(falls[i].place + spread + kUp * (kCenterHeight * size), size, random, blocks);
      ++count;
    }
  }
  return count;
}

// The rock around the passages.
class HostRockWriter {
 public:
  HostRockWriter(const PassageLayout& survey, const CaveDimensions& dimensions,
                 const Stratigraphy& beds, float bedding, const RockNoiseTable& bosses,
                 const RockNoiseTable& scallops, float grain, const SparseSdf& field, uint32_t seed)
      : survey_(survey),
        field_(field),
        voxel_(field.voxel_size()),
        relief_(Saturate(dimensions.half_width / 2)),
        band_(BlendingBand(grain, voxel_)),
        bosses_(bosses),
        scallops_(scallops),
        vault_(0.5F * dimensions.half_width),
        margin_(kBossDepth + kLedgeDepth +
                (kCanyonLean + kCanyonWaist) * dimensions.incision * dimensions.half_width +
                (band_ + 9) * voxel_) {
    // The canyon fades into the tube above it between these shares of a storey's height.
    constexpr float kCanyonFadeStart = 0.4F, kCanyonFadeEnd = 0.6F;
    const float size = dimensions.half_width,
                pitch = dimensions.box.high.y / static_cast<float>(dimensions.storeys);
    for (int y = 0; y <= field.size().y; ++y) {
      const float height = field.Position({0, y, 0}).y;
      const float ledge = kLedgePerHardness * (kMeanHardness - beds.At(height).hardness);
      const float share = height / pitch - static_cast<float>(Floor(height / pitch));
      const float canyon =
          dimensions.incision * size * SmoothStep(kCanyonFadeEnd, kCanyonFadeStart, share);
      ledges_.push_back(0.5F * kLedgeDepth * relief_ * bedding * ledge - kCanyonWaist * canyon);
      // As the stream cut down, its bends moved.
      leans_.push_back(Vec3{Noise(height / size, seed + 2), 0, Noise(height / size, seed + 3)} *
                       (kCanyonLean * canyon));
    }
  }

  SparseSdf::Content Write(Int3 corner, SparseSdf::Values& values) const {
    constexpr float kBlockCenter = 3.5F;  // From its corner, in voxels.
    const Near near = NearTo(field_.Position(corner) + Splat(kBlockCenter * voxel_));
    if (near.storeys.empty() && near.shafts.empty()) return SparseSdf::Content::kRock;
    const RockNoiseTable::Patch bosses(bosses_, field_.Position(corner), voxel_);
    const RockNoiseTable::Patch scallops(scallops_, field_.Position(corner), voxel_);
    float least = kInfinity, most = -kInfinity;
    for (const Int3 foot : {Int3{1, 0, 1}, Int3{6, 0, 1}, Int3{1, 0, 6}, Int3{6, 0, 6}}) {
      for (const float value : Air(near, corner, foot, bosses, scallops)) {
        least = std::min(least, value);
        most = std::max(most, value);
      }
    }
    const float far = band_ + 5;  // Even a step in the roof is less steep.
    if (most < -far) return SparseSdf::Content::kRock;
    if (least > far) return SparseSdf::Content::kAir;
    for (int i = 0; i < kSide * kSide; ++i) {
      const VoxelColumn air = Air(near, corner, {i % kSide, 0, i / kSide}, bosses, scallops);
      for (int y = 0; y < kSide; ++y)
        values[SparseSdf::IndexInBlock({i % kSide, y, i / kSide})] = air[y];
    }
    return SparseSdf::Content::kMixed;
  }

 private:
  struct Near {
    absl::InlinedVector<const Storey*, 3> storeys;
    absl::InlinedVector<const Shaft*, 3> shafts;
  };

  Near NearTo(Vec3 p) const {
    Near near;
    for (const Storey& storey : survey_.storeys) {
      if (storey.room.Sample(p) > -margin_ && p.y > storey.floor.Sample(p) - (band_ + 9) * voxel_ &&
          p.y < storey.ceiling.Sample(p) + margin_ + 3 * kBedThickness)
        near.storeys.push_back(&storey);
    }
    for (const Shaft& shaft : survey_.shafts) {
      if (Length((p - shaft.foot) * Vec3{1, 0, 1}) < shaft.radius + margin_ &&
          p.y > shaft.foot.y - margin_ && p.y < shaft.top + margin_)
        near.shafts.push_back(&shaft);
    }
    return near;
  }

  // The distance to the rock, in voxels.
  VoxelColumn Air(const Near& near, Int3 corner, Int3 foot, const RockNoiseTable::Patch& bosses,
                  const RockNoiseTable::Patch& scallops) const {
    constexpr float kFloorFillet = 0.3F;   // Between the floor and the walls, in metres.
    constexpr float kFlutedRadius = 1.2F;  // Its outer bound, in shaft radii.
    constexpr float kFluteDepth = 0.2F, kFluteInset = 0.1F;    // In shaft radii.
    constexpr float kFluteFrequency = 3.5F;                    // In cycles per radian.
    constexpr float kShaftLedges = 0.3F, kShaftRelief = 0.4F;  // As shares of a passage's.
    const Vec3 p = field_.Position(corner + foot);
    VoxelColumn relief = bosses.Column(foot.x, foot.z), air;
    const VoxelColumn scallop = scallops.Column(foot.x, foot.z);
    for (int y = 0; y < kSide; ++y)
      relief[y] = relief_ * (kBossDepth * relief[y] + kScallopDepth * scallop[y]);
    air.fill(-margin_);
    for (const Storey* storey : near.storeys) {
      const float low = storey->room.Sample(p + leans_[corner.y]),
                  high = storey->room.Sample(p + leans_[corner.y + kSide]);
      const float headroom = storey->ceiling.Sample(p) - p.y, above = p.y - storey->floor.Sample(p);
      for (int y = 0; y < kSide; ++y) {
        const float rise = voxel_ * static_cast<float>(y);
        const float room = Lerp(low, high, static_cast<float>(y) / kSide) + ledges_[corner.y + y];
        air[y] = Larger(air[y], SmoothMin(SmoothMin(room, headroom - rise, vault_) + relief[y],
                                          above + rise, kFloorFillet));
      }
    }
    for (const Shaft* shaft : near.shafts) {
      const Vec3 out = (p - shaft->foot) * Vec3{1, 0, 1};
      if (Length(out) > kFlutedRadius * shaft->radius + kBossDepth + band_ * voxel_) continue;
      // Falling water cuts upright grooves.
      const float flutes =
          kFluteDepth * std::abs(Noise(Normalize(out) * kFluteFrequency + shaft->foot, 0)) -
          kFluteInset;
      const float room = shaft->radius * (1 + flutes) - Length(out);
      for (int y = 0; y < kSide; ++y) {
        const float height = p.y + voxel_ * static_cast<float>(y);
        const float own = SmoothMin(room + kShaftLedges * ledges_[corner.y + y],
                                    shaft->top - height, shaft->radius) +
                          kShaftRelief * relief[y];
        air[y] = Larger(air[y], Smaller(own, height - shaft->foot.y - 0.5F * shaft->radius));
      }
    }
    for (float& value : air) value *= 1 / voxel_;
    return air;
  }

  const PassageLayout& survey_;
  const SparseSdf& field_;
  const float voxel_;
  const float relief_;  // A small cave has less.
  const float band_;
  const RockNoiseTable &bosses_, &scallops_;
  const float vault_;   // The radius of the curve from the walls to the ceiling.
  const float margin_;  // The outline is nowhere further from a block that it crosses.
  std::vector<float> ledges_;
  std::vector<Vec3> leans_;
};

class DissolvedRock : public HostRock {
 public:
  DissolvedRock(const Parameters& p, Stratigraphy beds, const Fractures& fractures,
                const Random& random, const Context& context)
      : dimensions_(p),
        beds_(std::move(beds)),
        bedding_(p.bedding()),
        seed_(random.Fork(2).Seed()),
        bosses_(kBossWidth, kReliefFlatness, seed_ + 10, context),
        scallops_(kScallopWidth, kReliefFlatness, seed_ + 12, context,
                  RockNoiseTable::Pattern::kScallops) {
    bounds = dimensions_.box;
    grain = CaveGrain(bounds.Size());
    const Network network = DissolveConduits(dimensions_, fractures, random.Fork(0), context);
    layout_ = LayOutStoreys(network, dimensions_, fractures, 3 * grain, random.Fork(1), context);
    const int fallen = DropBlocks(layout_.falls, static_cast<int>(p.fallen_blocks()), grain,
                                  random.Fork(3), blocks_);
    const Vec3 entrance = layout_.entrance;
    statistics = {{"passage_length", layout_.length},
                  {"shaft_count", static_cast<double>(layout_.shafts.size())},
                  {"fallen_block_count", static_cast<double>(fallen)},
                  {"entrance", Table{{"x", entrance.x}, {"y", entrance.y}, {"z", entrance.z}}}};
  }

  SparseSdf::Filler MakeFiller(const SparseSdf& field, const Context& context) const override {
    const HostRockWriter limestone(layout_, dimensions_, beds_, bedding_, bosses_, scallops_, grain,
                                   field, seed_);
    const auto blocks = std::make_shared<ConvexUnion>(blocks_);
    const float band = BlendingBand(grain, field.voxel_size());
    blocks->Index(field, context, band);
    return [=, &field](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels& labels) {
      const SparseSdf::Content content = limestone.Write(corner, values);
      if (content == SparseSdf::Content::kRock || !blocks->Touches(field.BlockIndex(corner)))
        return content;
      if (content == SparseSdf::Content::kAir) values.fill(band);
      blocks->Write(field, corner, values, labels);
      for (uint32_t& label : labels) label = label == 0 ? kRock : kFallenBlock;
      return SparseSdf::Content::kMixed;
    };
  }

 private:
  const CaveDimensions dimensions_;
  const Stratigraphy beds_;
  const float bedding_;
  const uint32_t seed_;
  const RockNoiseTable bosses_, scallops_;
  PassageLayout layout_;
  ConvexUnion blocks_;
};

}  // namespace

std::unique_ptr<const HostRock> DissolveCave(const Parameters& p, const Stratigraphy& beds,
                                             const Fractures& fractures, const Random& random,
                                             Context& context) {
  return std::make_unique<const DissolvedRock>(p, beds, fractures, random, context);
}

}  // namespace lithogen::speleothems
