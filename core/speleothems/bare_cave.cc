#include "core/speleothems/bare_cave.h"

#include <absl/container/inlined_vector.h>

#include "core/base/noise.h"
#include "core/geometry/convex_union.h"
#include "core/geometry/loose_parts.h"
#include "core/geometry/relief.h"
#include "core/speleothems/fusion.h"
#include "core/speleothems/storeys.h"

namespace lithogen::speleothems {
namespace {

constexpr int kSide = SparseField::kSide;
using Plumb = std::array<float, kSide>;

// In metres.
constexpr float kLedgeDepth = 0.34F;
constexpr float kBossWidth = 2.1F, kBossDepth = 0.27F, kScallopWidth = 0.36F, kScallopDepth = 0.05F;
// In half widths of the main passage: how far a canyon's walls close in, and lean.
constexpr float kCanyonWaist = 0.22F, kCanyonLean = 0.3F;

// A slab between two beds, with its corners broken off.
void AddBlock(Vec3 center, float size, Random& random, ConvexUnion& blocks) {
  const Vec3 up = Normalize(kUp + random.InBall()),
             along = Normalize(Cross(up, Compass(random.Uniform(0, 360))));
  std::vector<Facet> facets;
  for (const Vec3 reach :
       {up * std::min(0.65F, 0.6F * kBedThickness / size), along * 1.2F, Cross(up, along)}) {
    for (const float sense : {-size, size})
      facets.push_back({Plane::Through(
          center + reach * sense, Normalize(reach * (sense / size) + random.InBall() * 0.12F))});
  }
  for (int chip = 0; chip < 5; ++chip) {
    const Vec3 normal = Normalize(random.InBall());
    facets.push_back({Plane::Through(center + normal * size, normal)});
  }
  blocks.Add(facets, Box{center, center}.Grown(2.4F * size));
}

// Each fall breaks into one large block and some smaller. The stream has dissolved the others.
int DropBlocks(std::vector<Fall> falls, int most, float voxel, const Random& stream,
               ConvexUnion& blocks) {
  constexpr int kFragments = 4;
  const uint32_t seed = Random(stream).Seed();
  const auto kept = [&](const Fall& fall) { return Noise(fall.place / 3.5F + Splat(0.5F), seed); };
  std::erase_if(falls, [&](const Fall& fall) { return kept(fall) < 0; });
  std::ranges::stable_sort(falls, std::greater(), kept);
  int count = 0;
  for (size_t i = 0; i < falls.size(); ++i) {
    Random random = stream.Fork(i);
    for (int k = 0; k < kFragments && count < most; ++k) {
      const float size = falls[i].width * random.Uniform(0.25F, 0.55F) / static_cast<float>(k + 1);
      const Vec3 spread = random.InBall() * Vec3{1, 0, 1} * (k == 0 ? 0.4F : 1.1F) * falls[i].width;
      if (size < 1.5F * voxel) continue;
      AddBlock(falls[i].place + spread + kUp * (0.3F * size), size, random, blocks);
      ++count;
    }
  }
  return count;
}

// The rock around the passages.
class Limestone {
 public:
  Limestone(const Survey& survey, const Gauge& gauge, const Parameters& p, const SparseField& field,
            uint32_t seed, const Context& context)
      : survey_(survey),
        field_(field),
        voxel_(field.voxel_size()),
        relief_(Saturate(gauge.half_width / 2)),
        bosses_(kBossWidth, 0.7F, seed + 10, context),
        scallops_(kScallopWidth, 0.7F, seed + 12, context),
        vault_(0.5F * gauge.half_width),
        margin_(kBossDepth + kLedgeDepth +
                (kCanyonLean + kCanyonWaist) * gauge.incision * gauge.half_width + 12 * voxel_) {
    const float size = gauge.half_width,
                pitch = gauge.box.high.y / static_cast<float>(gauge.storeys);
    for (int y = 0; y <= field.size().y; ++y) {
      const float height = field.Position({0, y, 0}).y, bed = height / kBedThickness;
      const float ledge = std::tanh(2.5F * Noise(bed, seed)) + 0.35F * Noise(3.1F * bed, seed + 1);
      const float share = height / pitch - static_cast<float>(Floor(height / pitch));
      const float canyon = gauge.incision * size * SmoothStep(0.6F, 0.4F, share);
      ledges_.push_back(0.5F * kLedgeDepth * relief_ * static_cast<float>(p.bedding()) * ledge -
                        kCanyonWaist * canyon);
      // As the stream cut down, its bends moved.
      leans_.push_back(Vec3{Noise(height / size, seed + 2), 0, Noise(height / size, seed + 3)} *
                       (kCanyonLean * canyon));
    }
  }

  SparseField::Content Write(Int3 corner, SparseField::Values& values) const {
    const Near near = NearTo(field_.Position(corner) + Splat(3.5F * voxel_));
    if (near.storeys.empty() && near.shafts.empty()) return SparseField::Content::kRock;
    const Relief::Patch bosses(bosses_, field_.Position(corner), voxel_);
    const Relief::Patch scallops(scallops_, field_.Position(corner), voxel_);
    float least = kInfinity, most = -kInfinity;
    for (const Int3 foot : {Int3{1, 0, 1}, Int3{6, 0, 1}, Int3{1, 0, 6}, Int3{6, 0, 6}}) {
      for (const float value : Air(near, corner, foot, bosses, scallops)) {
        least = std::min(least, value);
        most = std::max(most, value);
      }
    }
    constexpr float kFar = SparseField::kBand + 5;  // Even a step in the roof is less steep.
    if (most < -kFar) return SparseField::Content::kRock;
    if (least > kFar) return SparseField::Content::kAir;
    for (int i = 0; i < kSide * kSide; ++i) {
      const Plumb air = Air(near, corner, {i % kSide, 0, i / kSide}, bosses, scallops);
      for (int y = 0; y < kSide; ++y)
        values[SparseField::IndexInBlock({i % kSide, y, i / kSide})] = air[y];
    }
    return SparseField::Content::kMixed;
  }

 private:
  struct Near {
    absl::InlinedVector<const Storey*, 3> storeys;
    absl::InlinedVector<const Shaft*, 3> shafts;
  };

  Near NearTo(Vec3 p) const {
    Near near;
    for (const Storey& storey : survey_.storeys) {
      if (storey.room.Sample(p) > -margin_ && p.y > storey.floor.Sample(p) - 12 * voxel_ &&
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
  Plumb Air(const Near& near, Int3 corner, Int3 foot, const Relief::Patch& bosses,
            const Relief::Patch& scallops) const {
    const Vec3 p = field_.Position(corner + foot);
    Plumb relief = bosses.Plumb(foot.x, foot.z), air;
    const Plumb scallop = scallops.Plumb(foot.x, foot.z);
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
                                          above + rise, 0.3F));
      }
    }
    for (const Shaft* shaft : near.shafts) {
      const Vec3 out = (p - shaft->foot) * Vec3{1, 0, 1};
      if (Length(out) > 1.2F * shaft->radius + kBossDepth + SparseField::kBand * voxel_) continue;
      // Falling water cuts upright grooves.
      const float flutes = 0.2F * std::abs(Noise(Normalize(out) * 3.5F + shaft->foot, 0)) - 0.1F;
      const float room = shaft->radius * (1 + flutes) - Length(out);
      for (int y = 0; y < kSide; ++y) {
        const float height = p.y + voxel_ * static_cast<float>(y);
        const float own =
            SmoothMin(room + 0.3F * ledges_[corner.y + y], shaft->top - height, shaft->radius) +
            0.4F * relief[y];
        air[y] = Larger(air[y], Smaller(own, height - shaft->foot.y - 0.5F * shaft->radius));
      }
    }
    for (float& value : air) value *= 1 / voxel_;
    return air;
  }

  const Survey& survey_;
  const SparseField& field_;
  const float voxel_;
  const float relief_;  // A small cave has less.
  const Relief bosses_, scallops_;
  const float vault_;   // The radius of the curve from the walls to the ceiling.
  const float margin_;  // The outline is nowhere further from a block that it crosses.
  std::vector<float> ledges_;
  std::vector<Vec3> leans_;
};

}  // namespace

Host DissolveCave(const Parameters& p, const Fractures& fractures, const Random& random,
                  Context& context) {
  const Gauge gauge(p);
  Host host = {SparseField(gauge.box, p.voxel_size()), {}};
  const SparseField& field = host.field;
  const Network network = DissolveConduits(gauge, fractures, random.Fork(0), context);
  const Survey survey =
      LayOutStoreys(network, gauge, fractures, 3 * field.voxel_size(), random.Fork(1), context);
  const Limestone limestone(survey, gauge, p, field, random.Fork(2).Seed(), context);
  ConvexUnion blocks;
  const int fallen = DropBlocks(survey.falls, static_cast<int>(p.fallen_blocks()),
                                field.voxel_size(), random.Fork(3), blocks);
  blocks.Index(field, context);
  host.field.Fill(
      context, [&](Int3 corner, SparseField::Values& values, SparseField::Owners& owners) {
        const SparseField::Content content = limestone.Write(corner, values);
        if (content == SparseField::Content::kRock || !blocks.Touches(field.BlockIndex(corner)))
          return content;
        if (content == SparseField::Content::kAir) values.fill(SparseField::kBand);
        blocks.Write(field, corner, values, owners);
        for (uint32_t& owner : owners) owner = owner == 0 ? kRock : kFallenBlock;
        return SparseField::Content::kMixed;
      });
  DropLooseParts(host.field, context);
  const Vec3 entrance = survey.entrance;
  host.statistics = {{"passage_length", survey.length},
                     {"shaft_count", static_cast<double>(survey.shafts.size())},
                     {"fallen_block_count", static_cast<double>(fallen)},
                     {"entrance", Table{{"x", entrance.x}, {"y", entrance.y}, {"z", entrance.z}}}};
  return host;
}

}  // namespace lithogen::speleothems
