#include "core/columns/rock_sdf.h"

#include "core/base/noise.h"
#include "core/geology/joint_sets.h"
#include "core/geometry/convex_union.h"

namespace lithogen::columns {
namespace {

// Lengths in voxels.
// A slot parts the voxels on its two sides if it is wider than one; this is half, with a margin.
constexpr float kHalfSlot = 0.58F;
constexpr float kBond = 0.8F;          // How far joined solids reach into each other.
constexpr float kShutBond = 0.2F;      // The same across a joint that is shut.
constexpr float kGroove = 1.3F;        // Depth of a cross-joint; behind it the column is whole.
constexpr float kMinGroovedWidth = 6;  // A thinner column would be cut through by its grooves.
constexpr float kBlockRadius = 7;
constexpr float kCore = 0.65F;  // In diameters, under the surface of a body.

class SolidWriter {
 public:
  SolidWriter(const Config& config, float voxel, Fidelity fidelity, ConvexUnion& solids)
      : config_(config), voxel_(voxel), is_open_(fidelity == Fidelity::kFull), solids_(solids) {}

  void Add(const Stone& stone, const CentreLine& line) {
    constexpr float kMinHalfGap = 0.3F;  // In joint widths: half of the narrowest opening.
    const float voxel = voxel_;
    const float half_gap =
        kMinHalfGap * line.diameter * static_cast<float>(config_.parameters.joint_width());
    const bool exposed = stone.state == Stone::State::kExposed;
    const bool grooved = line.diameter >= kMinGroovedWidth * voxel;
    const float reach =
        kBond * voxel +
        (stone.state == Stone::State::kBuried ? kHalfSlot * voxel + 4 * half_gap : 0);
    facets_.clear();
    for (const Polyhedron::Face& face : stone.shape.faces()) {
      const Cut& cut = face.tag == kColdEnd ? stone.segment.cold : stone.segment.warm;
      const bool joined = (face.tag == kColdEnd && stone.joined_cold) ||
                          (face.tag == kWarmEnd && stone.joined_warm);
      float inset =
          std::max(kHalfSlot * voxel * MaxComponent(Abs(face.plane.normal)) - half_gap, 0.0F);
      if (face.tag == kChip || stone.state == Stone::State::kFallen) inset = 0;
      if (exposed && joined && !(cut.open && grooved))
        inset = -reach - (cut.open ? 2 * half_gap : 0);
      if (stone.state == Stone::State::kBuried) {
        facets_.push_back({{face.plane.normal, face.plane.offset + reach}});
      } else if (exposed && (stone.hackly ? face.tag != kChip : !is_open_)) {
        if (face.tag == kChip) continue;
        facets_.push_back({{face.plane.normal, face.plane.offset + stone.gap / 2},
                           joined ? -reach : -kShutBond * voxel});
      } else {
        facets_.push_back({face.plane, inset});
      }
    }
    solids_.Add(facets_, stone.shape.Bounds().Grown(2 * reach + 2 * half_gap));
    if (is_open_ && exposed && grooved && !stone.hackly && stone.joined_warm &&
        stone.segment.warm.open) {
      AddJointCore(stone, line, 3 * half_gap);
    } else {
      solids_.Skip();
    }
  }

 private:
  // The whole rock behind the groove of the cross-joint at the warm end.
  void AddJointCore(const Stone& stone, const CentreLine& line, float half_gap) {
    constexpr float kMinGrooveDepth = 0.1F;  // In diameters.
    constexpr float kCoreInset = 0.4F;       // In voxels.
    const float voxel = voxel_, half_height = half_gap + (kHalfSlot + kBond) * voxel;
    const Cut& cut = stone.segment.warm;
    const Vec3 center = line.At(cut.place);
    facets_.clear();
    for (const Polyhedron::Face& face : stone.shape.faces()) {
      if (face.tag < 0 && face.tag != kFreeSide) continue;
      const float depth = std::max(kGroove * voxel, kMinGrooveDepth * line.diameter);
      facets_.push_back({{face.plane.normal, face.plane.offset - depth}, kCoreInset * voxel});
    }
    for (const Vec3 normal : {cut.normal, -cut.normal}) {
      facets_.push_back({Plane::Through(center + normal * half_height, normal)});
    }
    solids_.Add(facets_, Box{center, center}.Grown(line.diameter));
  }

  const Config& config_;
  const float voxel_;
  const bool is_open_;
  ConvexUnion& solids_;
  std::vector<Facet> facets_;
};

// Sets `values` to the distance to the ground. Returns whether it comes near the block.
bool WriteGround(const Landform& land, const SparseSdf& field, Int3 corner,
                 SparseSdf::Values& values) {
  constexpr int kSide = SparseSdf::kSide;
  const float voxel = field.voxel_size();
  values.fill(SparseSdf::kBand);
  float highest = -kInfinity;
  for (int i = 0; i < 9; ++i)
    highest =
        Larger(highest,
               land.ground.Sample(field.Position(corner + Int3{i % 3 * 5 - 1, 0, i / 3 * 5 - 1})));
  if (field.Position(corner).y > highest + kBlockRadius * voxel) return false;
  for (int i = 0; i < kSide * kSide; ++i) {
    const Int3 foot = {i % kSide, 0, i / kSide};
    const Vec3 p = field.Position(corner + foot);
    const float above = (p.y - land.ground.SampleCubic(p)) / voxel;
    const float cosine = 1 / std::sqrt(1 + LengthSquared(land.ground.Slope(p, voxel)));
    for (int y = 0; y < kSide; ++y) {
      values[SparseSdf::IndexInBlock(foot + Int3{0, y, 0})] =
          std::min((above + static_cast<float>(y)) * cosine, SparseSdf::kBand);
    }
  }
  return true;
}

// Adds the unjointed rock of the slow-cooling regions. Returns whether it comes near the block.
bool WriteBedrock(const LavaBody& lava, const Landform& land, const Config& config,
                  const SparseSdf& field, Int3 corner, SparseSdf::Values& values) {
  // In diameters: how far it reaches into the columns, how deep it lies under the terrain, and the
  // most that its blocks move its surface.
  constexpr float kColumnOverlap = 0.7F, kBedrockDepth = 0.2F, kMaxBlockRelief = 0.4F;
  constexpr float kMaxGradient = 1.5F;  // Of `smooth`, which is not an exact distance.
  const float d = config.diameter;
  const auto smooth = [&](Vec3 p) {
    // A core holds the columns that hang from a body's overhangs.
    const float depth = land.Depth(p), core = land.has_body() ? kCore * d - depth : kInfinity;
    return std::min(
        std::max(lava.to_slow_cooling.Sample(p) - kColumnOverlap * d, kBedrockDepth * d - depth),
        core);
  };
  const float middle = smooth(field.Position(corner + Int3{4, 4, 4}));
  const float reach =
      kMaxGradient * (kBlockRadius + SparseSdf::kBand) * field.voxel_size() + kMaxBlockRelief * d;
  if (middle > reach) return false;
  const uint32_t seed = config.Stream(Config::kRegions).Seed();
  constexpr float kJointSpacing = 1.25F, kJointAzimuth = 25;  // In diameters, and degrees.
  const JointSets joints({.spacing = kJointSpacing * d, .azimuth = kJointAzimuth, .variation = 1},
                         Random(seed));
  for (int i = 0; i < SparseSdf::kBlockVoxels; ++i) {
    const Vec3 p = field.Position(corner + SparseSdf::VoxelInBlock(i));
    float distance = middle < -reach ? middle : smooth(p);
    if (std::abs(distance) < kMaxBlockRelief * d + SparseSdf::kBand * field.voxel_size() &&
        values[i] > -SparseSdf::kBand) {
      // It breaks in blocks between upright joints and level partings, and those in facets.
      constexpr float kBlockHeight = 2.2F, kSetback = 0.3F, kGrooveWidth = 0.14F,
                      kFacetDepth = 0.1F;     // In diameters.
      constexpr float kFacetWidth = 0.9F;     // In diameters.
      constexpr float kMeanAbsNoise = 0.25F;  // Subtracting it centres the facets on the surface.
      const JointSets::Cell cell = joints.CellAt(p);
      const int course = Floor(p.y / (kBlockHeight * d) + Random(cell.random).Uniform());
      const float setback = Lerp(kSetback, kSetback * cell.random.Fork(course).Signed(),
                                 SmoothStep(0, kGrooveWidth * d, cell.JointDistance()));
      distance +=
          d *
          (setback + kFacetDepth * (std::abs(Noise(p / (kFacetWidth * d), seed)) - kMeanAbsNoise));
    }
    values[i] = std::min(values[i], distance / field.voxel_size());
  }
  return true;
}

// Adds the massif. It is out of sight, so the block's corners are enough to go by.
bool WriteMassif(const Massif& massif, const SparseSdf& field, Int3 corner,
                 SparseSdf::Values& values) {
  constexpr int kLast = SparseSdf::kSide - 1;
  std::array<float, 8> at;
  for (int i = 0; i < 8; ++i) {
    at[i] = massif.Distance(field.Position(
                corner + Int3{kLast * (i & 1), kLast * (i >> 1 & 1), kLast * (i >> 2)})) /
            field.voxel_size();
  }
  if (std::ranges::min(at) > 0) return false;
  for (int i = 0; i < SparseSdf::kBlockVoxels; ++i) {
    const Vec3 t = ToVec3(SparseSdf::VoxelInBlock(i)) / kLast;
    const auto face = [&](int k) {
      return Lerp(Lerp(at[k], at[k + 1], t.x), Lerp(at[k + 2], at[k + 3], t.x), t.y);
    };
    values[i] = Smaller(values[i], Lerp(face(0), face(4), t.z));
  }
  return true;
}

// The solids of the stones for whose index `is_wanted`, indexed for the field.
template <typename Wanted>
std::shared_ptr<const ConvexUnion> SolidsOf(const Outcrop& outcrop,
                                            const std::vector<Stone>& stones, Fidelity fidelity,
                                            const Wanted& is_wanted, const SparseSdf& field,
                                            const Context& context) {
  const auto solids = std::make_shared<ConvexUnion>();
  SolidWriter writer(outcrop.config, field.voxel_size(), fidelity, *solids);
  for (size_t i = 0; i < stones.size(); ++i) {
    if (is_wanted(i)) {
      writer.Add(stones[i], outcrop.lines.lines[stones[i].segment.line]);
    } else {
      solids->Skip();
      solids->Skip();
    }
  }
  solids->Index(field, context);
  return solids;
}

MeshingHints HintsOf(const std::shared_ptr<const ConvexUnion>& solids, const SparseSdf& field) {
  return {.facets = [solids, &field](Int3 rock, Int3 air) {
    return solids->FacetBetween(field, rock, air);
  }};
}

}  // namespace

MeshingHints FillRockSdf(const Outcrop& outcrop, Fidelity fidelity, SparseSdf& field,
                         Context& context) {
  const Config& config = outcrop.config;
  const Box reach = field.Extent().Grown(config.diameter);
  const auto solids = SolidsOf(
      outcrop, outcrop.stones, fidelity,
      [&](size_t i) { return reach.Touches(outcrop.stone_bounds[i]); }, field, context);
  field.Fill(context, [&](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels& labels) {
    if (outcrop.massif->Holds(field.Position(corner + Int3{4, 4, 4}),
                              kBlockRadius * field.voxel_size()))
      return SparseSdf::Content::kRock;
    const bool ground = WriteGround(outcrop.land, field, corner, values);
    const bool bedrock = WriteBedrock(outcrop.lava, outcrop.land, config, field, corner, values);
    const bool massif = WriteMassif(*outcrop.massif, field, corner, values);
    if (!ground && !bedrock && !massif && !solids->Touches(field.BlockIndex(corner)))
      return SparseSdf::Content::kAir;
    solids->Write(field, corner, values, labels);
    return SparseSdf::Content::kMixed;
  });
  return HintsOf(solids, field);
}

MeshingHints FillStonesSdf(const Outcrop& outcrop, const std::vector<Stone>& stones, size_t first,
                           size_t end, SparseSdf& field, Context& context) {
  const auto solids = SolidsOf(
      outcrop, stones, Fidelity::kFull, [&](size_t i) { return i >= first && i < end; }, field,
      context);
  field.Fill(context, [&](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels& labels) {
    if (!solids->Touches(field.BlockIndex(corner))) return SparseSdf::Content::kAir;
    values.fill(SparseSdf::kBand);
    solids->Write(field, corner, values, labels);
    return SparseSdf::Content::kMixed;
  });
  return HintsOf(solids, field);
}

}  // namespace lithogen::columns
