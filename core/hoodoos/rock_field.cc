#include "core/hoodoos/rock_field.h"

#include <absl/container/inlined_vector.h>

#include "core/base/noise.h"
#include "core/geometry/loose_parts.h"
#include "core/geometry/relief.h"
#include "core/hoodoos/outline.h"

namespace lithogen::hoodoos {
namespace {

constexpr int kSide = SparseField::kSide;
// A value for each voxel of a block's plumb line. Loops over one become SIMD instructions.
using Plumb = std::array<float, kSide>;

// Lengths in joint spacings.
constexpr float kFluteWidth = 0.2F, kFluteDepth = 0.1F;
constexpr float kKnobWidth = 0.22F, kKnobDepth = 0.018F;
constexpr float kFillet = 0.02F;  // Where two blocks, or a block and the ground, meet.
constexpr float kSkewReach = 0.1F;
constexpr float kTopFlatness = 1.5F, kTopFluting = 2.5F;

// All below is in voxels, counted from the field's first.
struct Solid {
  Vec3 core;
  float top = 0;
  std::array<Vec3, Block::kSides> normals;
  Outline outline;  // For each voxel of height, from -pad.
};

// A place on the plan.
struct Site {
  float ground = 0, cosine = 1;  // The cosine is that of the ground's slope.
  float terrain = 0;
  float flute = 0;
  float beyond = 0;  // Where rock may stand.
};

// The plan of one stack of the field's blocks.
struct Tile {
  std::array<Site, kSide * kSide> sites;
  float lowest_ground = kInfinity, highest_ground = 0;
  std::vector<uint32_t> solids;
  std::vector<uint32_t> boulders;
};

class RockWriter {
 public:
  RockWriter(const SparseField& field, const Badland& land, const Setting& setting,
             const Context& context)
      : field_(field),
        land_(land),
        setting_(setting),
        spacing_(setting.spacing / setting.voxel),
        radius_(setting.CornerRadius() / setting.voxel),
        ruggedness_(setting.parameters.ruggedness()),
        margin_(SparseField::kBand +
                spacing_ * (kFillet + ruggedness_ * (kFluteDepth + 1.3F * kKnobDepth))),
        pad_(kSide + Floor(spacing_ * 2 * std::tan(setting.parameters.dip() * kPi / 180))),
        across_(field.size().x / kSide),
        tiles_(static_cast<size_t>(across_) * (field.size().z / kSide)),
        knobs_(kKnobWidth * setting.spacing, 0.8F, setting.Stream(Setting::kFaces).Seed(),
               context) {}

  void SurveyPlan(const Context& context) {
    const Heightfield& ground = land_.talus.ground;
    const uint32_t seed = setting_.Stream(Setting::kFaces).Fork(0).Seed();
    context.ParallelFor(tiles_.size(), 16, [&](int index) {
      Tile& tile = tiles_[index];
      for (int i = 0; i < kSide * kSide; ++i) {
        const Vec3 p = field_.Position({index % across_ * kSide + i % kSide, 0,
                                        index / across_ * kSide + i / kSide}) *
                       Vec3{1, 0, 1};
        // Water runs down the same lines for ages, and leaves sharp grooves between round ribs.
        const Vec3 q = p / (2 * kFluteWidth * setting_.spacing) + Splat(0.5F);
        const float flute = Square(Saturate(1 - 3.2F * std::abs(Noise(q * 0.62F, seed)))) * 1.2F +
                            0.7F * (0.2F - std::abs(Noise(q * 1.5F, seed + 1))) - 0.3F;
        tile.sites[i] = {Voxels(kUp * ground.Sample(p)).y,
                         1 / std::sqrt(1 + LengthSquared(ground.Slope(p, setting_.voxel))),
                         Voxels(kUp * land_.terrain.top.Sample(p)).y,
                         flute * kFluteDepth * spacing_ * ruggedness_,
                         land_.body.values.empty() ? -land_.terrain.room.Sample(p) / setting_.voxel
                                                   : -kInfinity};
        tile.lowest_ground = std::min(tile.lowest_ground, tile.sites[i].ground);
        tile.highest_ground = std::max(tile.highest_ground, tile.sites[i].ground);
      }
    });
  }

  void Add(const Hoodoo& hoodoo, const Random& random) {
    if (hoodoo.top() <= hoodoo.base()) return;
    Solid solid = {Voxels(hoodoo.block().core),
                   Voxels(kUp * hoodoo.top()).y,
                   {},
                   Outline(hoodoo, land_.strata, field_.Position({0, -pad_, 0}).y,
                           field_.size().y + 2 * pad_, setting_, random)};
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

  void Add(Boulder boulder) {
    boulder.center = Voxels(boulder.center);
    boulder.radius = boulder.radius / setting_.voxel + SparseField::kBand;
    for (float& reach : boulder.reach) reach /= setting_.voxel;
    const Int3 last = field_.size() - Int3{1, 1, 1};
    const Int3 low = Clamp(Floor(boulder.center - Splat(boulder.radius)), {}, last),
               high = Clamp(Floor(boulder.center + Splat(boulder.radius)), {}, last);
    for (int z = low.z / kSide; z <= high.z / kSide; ++z) {
      for (int x = low.x / kSide; x <= high.x / kSide; ++x) {
        Tile& tile = tiles_[z * across_ + x];
        tile.boulders.push_back(boulders_.size());
        tile.highest_ground = std::max(tile.highest_ground,
                                       boulder.center.y + boulder.radius - 2 * SparseField::kBand);
      }
    }
    boulders_.push_back(boulder);
  }

  SparseField::Content Write(Int3 corner, SparseField::Values& values,
                             SparseField::Owners& owners) const {
    const Tile& tile = tiles_[corner.z / kSide * across_ + corner.x / kSide];
    const auto bottom = static_cast<float>(corner.y);
    if (bottom + kSide + 2 * SparseField::kBand < tile.lowest_ground)
      return SparseField::Content::kRock;
    absl::InlinedVector<const Solid*, 12> near;
    for (const uint32_t i : tile.solids) {
      if (bottom < solids_[i].top + margin_ && Reaches(solids_[i], corner))
        near.push_back(&solids_[i]);
    }
    if (near.empty() && bottom > tile.highest_ground + 2 * SparseField::kBand)
      return SparseField::Content::kAir;

    const Relief::Patch knobs(knobs_, field_.Position(corner), setting_.voxel);
    for (int i = 0; i < kSide * kSide; ++i) {
      const Int3 foot = {i % kSide, 0, i / kSide};
      const Site& site = tile.sites[i];
      Plumb rock;
      rock.fill(2 * margin_);
      for (const Solid* solid : near) Unite(*solid, corner + foot, site, rock);
      if (std::ranges::any_of(rock, [&](float v) { return std::abs(v) < margin_; })) {
        const Plumb bumps = knobs.Plumb(foot.x, foot.z);
        for (int y = 0; y < kSide; ++y) rock[y] += bumps[y] * (kKnobDepth * spacing_ * ruggedness_);
      }
      for (int y = 0; y < kSide; ++y) rock[y] = Larger(rock[y], site.beyond);
      for (int y = 0; y < kSide && !land_.body.values.empty(); ++y) {
        const float outside =
            -land_.body.Sample(field_.Position(corner + foot + Int3{0, y, 0})) / setting_.voxel;
        rock[y] = Larger(rock[y], outside + 0.5F * site.flute);
      }
      for (const uint32_t boulder : tile.boulders) {
        const std::optional<Plumb> distance = DistanceTo(boulders_[boulder], corner + foot);
        for (int y = 0; distance && y < kSide; ++y) {
          if ((*distance)[y] < Smaller(rock[y], 0.5F))
            owners[SparseField::IndexInBlock(foot + Int3{0, y, 0})] = boulder + 1;
          rock[y] = Smaller(rock[y], (*distance)[y]);
        }
      }
      for (int y = 0; y < kSide; ++y) {
        const float ground = (bottom + static_cast<float>(y) - site.ground) * site.cosine;
        values[SparseField::IndexInBlock(foot + Int3{0, y, 0})] =
            SmoothMin(rock[y], ground, kFillet * spacing_);
      }
    }
    return SparseField::Content::kMixed;
  }

 private:
  Vec3 Voxels(Vec3 p) const { return (p - field_.Position({})) / setting_.voxel; }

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

  // Nothing, if it is far from this plumb line.
  static std::optional<Plumb> DistanceTo(const Boulder& boulder, Int3 foot) {
    const Vec3 offset = ToVec3(foot) - boulder.center;
    if (std::max({std::abs(offset.x), std::abs(offset.y + 3.5F) - 3.5F, std::abs(offset.z)}) >
        boulder.radius)
      return std::nullopt;
    Plumb distance;
    distance.fill(-kInfinity);
    for (int i = 0; i < Boulder::kPairs; ++i) {
      const float along = Dot(boulder.normals[i], offset);
      for (int y = 0; y < kSide; ++y)
        distance[y] =
            Larger(distance[y], std::abs(along + boulder.normals[i].y * static_cast<float>(y)) -
                                    boulder.reach[i]);
    }
    return distance;
  }

  // Joins a prism of eight sides, which move in and out from level to level, to `rock`.
  void Unite(const Solid& solid, Int3 foot, const Site& site, Plumb& rock) const {
    const Outline& outline = solid.outline;
    const Vec3 offset = ToVec3(foot) - solid.core;
    const float place = static_cast<float>(foot.y + pad_) + land_.strata.Lift(offset);
    const int first =
        std::clamp(Floor(place), 0, static_cast<int>(outline.softness.size()) - kSide - 1);
    const float share = Saturate(place - static_cast<float>(first));
    const auto read = [&](const Outline::ByHeight& values, int y) {
      return Lerp(values[first + y], values[first + y + 1], share);
    };
    std::array<float, Block::kSides> out;
    for (int i = 0; i < Block::kSides; ++i) out[i] = Dot(solid.normals[i], offset);
    std::array<Plumb, Block::kSides> beyond;
    for (int i = 0; i < Block::kSides; ++i) {
      const float along = std::clamp(out[i < 2 ? 2 : 0], -spacing_ / 2, spacing_ / 2);
      for (int y = 0; y < kSide; ++y)
        beyond[i][y] =
            out[i] + radius_ - read(outline.reach[i], y) + along * read(outline.skew[i], y);
    }
    const Outline::ByHeight& bevel =
        outline.bevel[(out[0] > out[1] ? 0 : 1) + (out[2] > out[3] ? 0 : 2)];
    const float above = static_cast<float>(foot.y) - std::min(solid.top, site.terrain);
    for (int y = 0; y < kSide; ++y) {
      const float flute = site.flute * read(outline.softness, y);
      const float u = Larger(beyond[0][y], beyond[1][y]) + flute,
                  v = Larger(beyond[2][y], beyond[3][y]) + flute;
      const float w =
          (above + static_cast<float>(y)) * kTopFlatness + radius_ + kTopFluting * flute;
      const float outside =
          std::sqrt(Square(Larger(u, 0)) + Square(Larger(v, 0)) + Square(Larger(w, 0)));
      const float distance = Larger(outside + Smaller(Larger(Larger(u, v), w), 0) - radius_,
                                    0.7F * (u + v - 2 * radius_ + read(bevel, y)));
      rock[y] = SmoothMin(rock[y], distance, kFillet * spacing_);
    }
  }

  const SparseField& field_;
  const Badland& land_;
  const Setting& setting_;
  const float spacing_, radius_, ruggedness_;
  const float margin_;  // A solid further away than this cannot change the band.
  const int pad_, across_;
  std::vector<Tile> tiles_;
  std::vector<Solid> solids_;
  std::vector<Boulder> boulders_;
  const Relief knobs_;
};

}  // namespace

SparseField BuildRockField(const Badland& land, const Setting& setting, Context& context) {
  SparseField field(setting.box, setting.voxel);
  RockWriter writer(field, land, setting, context);
  writer.SurveyPlan(context);
  for (size_t i = 0; i < land.hoodoos.size(); ++i) {
    context.StopIfCancelled();
    writer.Add(land.hoodoos[i], setting.Stream(Setting::kFaces).Fork(i + 1));
  }
  for (const Boulder& boulder : land.talus.boulders) writer.Add(boulder);
  field.Fill(context, [&](Int3 corner, SparseField::Values& values, SparseField::Owners& owners) {
    return writer.Write(corner, values, owners);
  });
  DropLooseParts(field, context);
  return field;
}

}  // namespace lithogen::hoodoos
