#include "core/speleothems/chamber.h"

#include "core/base/noise.h"
#include "core/geometry/convex_union.h"
#include "core/geometry/heightfield.h"
#include "core/geometry/loose_parts.h"
#include "core/geometry/relief.h"
#include "core/speleothems/fusion.h"

namespace lithogen::speleothems {
namespace {

constexpr int kSide = SparseField::kSide;
using Plumb = std::array<float, kSide>;

// In metres.
constexpr float kBedThickness = 0.42F, kLedgeDepth = 0.3F;
constexpr float kBossWidth = 2.1F, kBossDepth = 0.3F, kScallopWidth = 0.32F, kScallopDepth = 0.045F;
constexpr float kDamHeight = 0.1F, kEyeHeight = 1.75F;

// The cave's outline, before the rock's own relief.
class Outline {
 public:
  Outline(const Parameters& p, Random random)
      : half_(Box::Standing(p.width(), p.height(), p.depth()).high),
        passage_(p.subject() == Parameters::SUBJECT_PASSAGE),
        seed_(random.Seed()),
        phase_(random.Uniform(0, 2 * kPi)) {}

  // The point of the middle line, `share` of the way from the west end to the east.
  Vec3 Middle(float share) const {
    const float x = (2 * share - 1) * half_.x;
    return {x, 0, (passage_ ? 0.2F : 0.07F) * half_.z * std::sin(phase_ + x / (0.62F * half_.z))};
  }

  float HalfWidth(float share) const {
    if (passage_) return half_.z * (0.48F + 0.07F * Noise(6 * share, seed_));
    return half_.z * Lerp(0.22F, 0.72F,
                          SmoothStep(0, 0.28F, share) * (1 - 0.3F * SmoothStep(0.6F, 1, share)));
  }

  // How far `p` is from the walls, on the plan.
  float Room(Vec3 p) const {
    const float share = 0.5F + p.x / (2 * half_.x);
    const float side = HalfWidth(share) - std::abs(p.z - Middle(share).z);
    const float room = SmoothMin(side, 0.88F * half_.x - p.x, 0.5F * half_.z) +
                       0.1F * half_.z * Noise(p / (0.5F * half_.z) + Splat(0.5F), seed_ + 1);
    return std::min(
        {room, 0.95F * half_.z - std::abs(p.z) - kBossDepth - kLedgeDepth, half_.x - p.x - 1});
  }

  float Floor(Vec3 p) const {
    const float bank = SmoothStep(0.6F * half_.z, 0, Room(p));
    return half_.y * (0.08F + 0.04F * (1 + p.x / half_.x) + 0.06F * bank +
                      0.022F * FractalNoise(p / 2.6F, 4, seed_ + 2));
  }

  // It breaks away along the beds, in steps.
  float Ceiling(Vec3 p) const {
    const float smooth = half_.y * (0.76F + 0.06F * FractalNoise(p / 4.5F, 2, seed_ + 6));
    const float height =
        smooth + 0.85F * kBedThickness * std::sin(2 * kPi * smooth / kBedThickness) / (2 * kPi);
    return std::min(height, half_.y - 2 * kBossDepth);
  }

  // A place on the floor: `across` runs from -1 at the north wall to 1 at the south.
  Vec3 OnFloor(float share, float across) const {
    const Vec3 p = Middle(share) + Vec3{0, 0, across * HalfWidth(share)};
    return p + kUp * Floor(p);
  }

  uint32_t seed() const { return seed_; }

 private:
  Vec3 half_;  // y is the whole height.
  bool passage_;
  uint32_t seed_;
  float phase_;
};

// The height of a flight of pools at `p`. Water spills over each rim, and builds it up.
float Rimstone(Vec3 p, Vec3 center, float radius, uint32_t seed) {
  const float away = Length((p - center) * Vec3{1, 0, 1}) / radius;
  if (away > 1.8F) return 0;
  // The rims are arcs that bulge outward and meet in cusps.
  const float lobes =
      std::abs(Noise(p / 0.75F, seed)) + 0.35F * std::abs(Noise(p / 0.3F, seed + 1));
  const float level = 4.2F * (1 - away) + 1.5F * lobes;
  const float step = static_cast<float>(Floor(level)), within = level - step;
  const float dam = SmoothStep(0, 0.14F, within) * 1.45F - 0.45F * SmoothStep(0.14F, 0.28F, within);
  return center.y + kDamHeight * (std::min(step + dam, 5.0F) - 0.5F) -
         2 * std::max(away - 1.2F, 0.0F);
}

ConvexUnion DropBlocks(const Outline& outline, const Heightfield& floor, uint32_t count,
                       Random random) {
  ConvexUnion blocks;
  Vec3 heap;
  for (uint32_t i = 0; i < count; ++i) {
    if (i % 7 == 0) {
      const float share = random.Uniform(0.3F, 0.9F), across = random.Uniform(0.5F, 0.9F);
      heap = outline.OnFloor(share, random.Chance(0.5F) ? across : -across);
    }
    const float size = 0.12F + 0.36F * Square(random.Uniform());
    Vec3 center = heap + random.InBall() * 1.5F;
    center.y = floor.Sample(center) + 0.3F * size;
    const Vec3 up = Normalize(kUp + random.InBall()),
               along = Normalize(Cross(up, Compass(random.Uniform(0, 360))));
    std::vector<Facet> facets;
    for (const Vec3 reach : {up * 0.6F, along * 1.2F, Cross(up, along)}) {
      for (const float sense : {-size, size})
        facets.push_back({Plane::Through(
            center + reach * sense, Normalize(reach * (sense / size) + random.InBall() * 0.2F))});
    }
    for (int chip = 0; chip < 5; ++chip) {
      const Vec3 normal = Normalize(random.InBall());
      facets.push_back({Plane::Through(center + normal * size, normal)});
    }
    blocks.Add(facets, Box{center, center}.Grown(2.4F * size));
  }
  return blocks;
}

// The rock around the outline.
class Limestone {
 public:
  Limestone(const Outline& outline, const Parameters& p, const SparseField& field,
            const Context& context)
      : floor(field.bounds(), field.voxel_size()),
        field_(field),
        room_(field.bounds(), 3 * field.voxel_size()),
        ceiling_(room_),
        bosses_(kBossWidth, 0.7F, outline.seed() + 10, context),
        scallops_(kScallopWidth, 0.7F, outline.seed() + 12, context),
        vault_(0.42F * field.bounds().Size().y) {
    room_.Fill(context, [&](Vec3 at) { return outline.Room(at); });
    ceiling_.Fill(context, [&](Vec3 at) { return outline.Ceiling(at); });
    floor.Fill(context, [&](Vec3 at) { return outline.Floor(at); });
    for (int y = 0; y < field.size().y; ++y) {
      const float bed = field.Position({0, y, 0}).y / kBedThickness;
      const float ledge = std::tanh(2.5F * Noise(bed, outline.seed())) +
                          0.35F * Noise(3.1F * bed, outline.seed() + 1);
      ledges_.push_back(0.5F * kLedgeDepth * static_cast<float>(p.bedding()) * ledge);
    }
  }

  SparseField::Content Write(Int3 corner, SparseField::Values& values) const {
    const Relief::Patch bosses(bosses_, field_.Position(corner), field_.voxel_size());
    const Relief::Patch scallops(scallops_, field_.Position(corner), field_.voxel_size());
    float least = kInfinity, most = -kInfinity;
    for (const Int3 foot : {Int3{1, 0, 1}, Int3{6, 0, 1}, Int3{1, 0, 6}, Int3{6, 0, 6}}) {
      for (const float value : Air(corner, foot, bosses, scallops)) {
        least = std::min(least, value);
        most = std::max(most, value);
      }
    }
    constexpr float kFar = SparseField::kBand + 5;  // Even a rimstone dam is less steep.
    if (most < -kFar) return SparseField::Content::kRock;
    if (least > kFar) return SparseField::Content::kAir;
    for (int i = 0; i < kSide * kSide; ++i) {
      const Plumb air = Air(corner, {i % kSide, 0, i / kSide}, bosses, scallops);
      for (int y = 0; y < kSide; ++y)
        values[SparseField::IndexInBlock({i % kSide, y, i / kSide})] = air[y];
    }
    return SparseField::Content::kMixed;
  }

  Heightfield floor;

 private:
  // The distance to the rock, in voxels.
  Plumb Air(Int3 corner, Int3 foot, const Relief::Patch& bosses,
            const Relief::Patch& scallops) const {
    const float voxel = field_.voxel_size();
    const Vec3 p = field_.Position(corner + foot);
    const float room = room_.Sample(p), headroom = ceiling_.Sample(p) - p.y,
                above = p.y - floor.Sample(p);
    const Plumb boss = bosses.Plumb(foot.x, foot.z), scallop = scallops.Plumb(foot.x, foot.z);
    Plumb air;
    for (int y = 0; y < kSide; ++y) {
      const float rise = voxel * static_cast<float>(y);
      const float vault = SmoothMin(room + ledges_[corner.y + y], headroom - rise, vault_) +
                          kBossDepth * boss[y] + kScallopDepth * scallop[y];
      air[y] = SmoothMin(vault, above + rise, 0.3F) / voxel;
    }
    return air;
  }

  const SparseField& field_;
  Heightfield room_, ceiling_;
  const Relief bosses_, scallops_;
  const float vault_;  // The radius of the curve from the walls to the ceiling.
  std::vector<float> ledges_;
};

}  // namespace

Host DissolveCave(const Parameters& p, const Random& random, Context& context) {
  const Outline outline(p, random.Fork(0));
  Host host;
  host.field = SparseField(Box::Standing(p.width(), p.height(), p.depth()), p.voxel_size());
  const SparseField& field = host.field;
  host.eye =
      outline.OnFloor(0.14F, 0) + kUp * std::min(kEyeHeight, 0.3F * static_cast<float>(p.height()));
  host.ahead =
      Normalize((outline.Middle(0.14F + std::min(0.6 * p.depth() / p.width(), 0.6)) - host.eye) *
                Vec3{1, 0, 1});

  Limestone limestone(outline, p, field, context);
  Random chance = random.Fork(1);
  for (uint32_t i = 0; i < p.rimstones(); ++i) {
    // The first lies in the foreground.
    const float share = i == 0 ? 0.14F + std::min(5 / static_cast<float>(p.width()), 0.5F)
                               : chance.Uniform(0.5F, 0.85F);
    const Vec3 center = outline.OnFloor(share, 0.25F * chance.Signed());
    const float radius = std::min(chance.Uniform(1.7F, 2.2F), 0.9F * outline.HalfWidth(share));
    Heightfield& floor = limestone.floor;
    floor.Fill(context, [&](Vec3 at) {
      const Int3 node = floor.Node(at + Splat(floor.spacing / 2));
      return std::max(floor.At(node.x, node.z), Rimstone(at, center, radius, outline.seed() + 20));
    });
    host.pools.push_back({center.x, radius, center.z});
  }
  ConvexUnion blocks = DropBlocks(outline, limestone.floor, p.fallen_blocks(), random.Fork(2));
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
  host.floor = std::move(limestone.floor);
  return host;
}

}  // namespace lithogen::speleothems
