#include "core/columns/rock_field.h"

#include "core/base/noise.h"
#include "core/geometry/loose_parts.h"

namespace lithogen::columns {
namespace {

// Lengths in voxels.
// A slot parts the voxels on its two sides if it is wider than one; this is half, with a margin.
constexpr float kHalfSlot = 0.58F;
constexpr float kBond = 0.8F;            // How far joined solids reach into each other.
constexpr float kShutBond = 0.2F;        // The same across a joint that is shut.
constexpr float kGroove = 1.3F;          // Depth of a cross-joint; behind it the column is whole.
constexpr float kLeastGroovedWidth = 6;  // A thinner column would be cut through by its grooves.
constexpr float kBlockRadius = 7;
constexpr float kCore = 0.65F;  // In diameters, under the surface of a body.

class SolidWriter {
 public:
  SolidWriter(const Setting& setting, RockField& rock) : setting_(setting), rock_(rock) {}

  void Add(const Stone& stone, const CentreLine& line) {
    const float voxel = setting_.voxel;
    const float half_gap =
        0.3F * line.diameter * static_cast<float>(setting_.parameters.joint_width());
    const bool exposed = stone.state == Stone::State::kExposed;
    const bool grooved = line.diameter >= kLeastGroovedWidth * voxel;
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
      } else if (exposed && (stone.hackly ? face.tag != kChip : rock_.joints == Joints::kShut)) {
        if (face.tag == kChip) continue;
        facets_.push_back({{face.plane.normal, face.plane.offset + stone.gap / 2},
                           joined ? -reach : -kShutBond * voxel});
      } else {
        facets_.push_back({face.plane, inset});
      }
    }
    Commit(stone, stone.shape.Bounds().Grown(2 * reach + 2 * half_gap));
    if (rock_.joints == Joints::kOpen && exposed && grooved && !stone.hackly && stone.joined_warm &&
        stone.segment.warm.open)
      AddTenon(stone, line, 3 * half_gap);
  }

 private:
  // The whole rock behind the groove of the cross-joint at the warm end.
  void AddTenon(const Stone& stone, const CentreLine& line, float half_gap) {
    const float voxel = setting_.voxel, half_height = half_gap + (kHalfSlot + kBond) * voxel;
    const Cut& cut = stone.segment.warm;
    const Vec3 center = line.At(cut.place);
    facets_.clear();
    for (const Polyhedron::Face& face : stone.shape.faces()) {
      if (face.tag < 0 && face.tag != kFreeSide) continue;
      const float depth = std::max(kGroove * voxel, 0.1F * line.diameter);
      facets_.push_back({{face.plane.normal, face.plane.offset - depth}, 0.4F * voxel});
    }
    for (const Vec3 normal : {cut.normal, -cut.normal}) {
      facets_.push_back({Plane::Through(center + normal * half_height, normal)});
    }
    Commit(stone, Box{center, center}.Grown(line.diameter));
  }

  void Commit(const Stone& stone, const Box& box) {
    rock_.solids.Add(facets_, box);
    rock_.stone_of_owner.push_back(&stone);
  }

  const Setting& setting_;
  RockField& rock_;
  std::vector<Facet> facets_;
};

// Sets `values` to the distance to the ground. Returns whether it comes near the block.
bool WriteGround(const Landform& land, const SparseField& field, Int3 corner,
                 SparseField::Values& values) {
  constexpr int kSide = SparseField::kSide;
  const float voxel = field.voxel_size();
  values.fill(SparseField::kBand);
  float highest = -kInfinity;
  for (int i = 0; i < 9; ++i)
    highest =
        Larger(highest,
               land.ground.Sample(field.Position(corner + Int3{i % 3 * 5 - 1, 0, i / 3 * 5 - 1})));
  if (field.Position(corner).y > highest + kBlockRadius * voxel) return false;
  for (int i = 0; i < kSide * kSide; ++i) {
    const Int3 foot = {i % kSide, 0, i / kSide};
    const Vec3 p = field.Position(corner + foot);
    const float above = (p.y - land.ground.Sample(p)) / voxel;
    const float cosine = 1 / std::sqrt(1 + LengthSquared(land.ground.Slope(p, voxel)));
    for (int y = 0; y < kSide; ++y) {
      values[SparseField::IndexInBlock(foot + Int3{0, y, 0})] =
          std::min((above + static_cast<float>(y)) * cosine, SparseField::kBand);
    }
  }
  return true;
}

// Adds the unjointed rock of the slow-cooling regions. Returns whether it comes near the block.
bool WriteBedrock(const LavaBody& lava, const Landform& land, const Setting& setting,
                  const SparseField& field, Int3 corner, SparseField::Values& values) {
  const float d = setting.diameter;
  const auto smooth = [&](Vec3 p) {
    // A core holds the columns that hang from a body's overhangs.
    const float depth = land.Depth(p), core = land.has_body() ? kCore * d - depth : kInfinity;
    return std::min(std::max(lava.to_slow_cooling.Sample(p) - 0.7F * d, 0.2F * d - depth), core);
  };
  const float middle = smooth(field.Position(corner + Int3{4, 4, 4}));
  const float reach = 1.5F * (kBlockRadius + SparseField::kBand) * setting.voxel + 0.4F * d;
  if (middle > reach) return false;
  const uint32_t seed = setting.Stream(Setting::kRegions).Seed();
  for (int i = 0; i < SparseField::kBlockVoxels; ++i) {
    const Vec3 p = field.Position(corner + SparseField::VoxelInBlock(i));
    float distance = middle < -reach ? middle : smooth(p);
    if (std::abs(distance) < 0.4F * d + SparseField::kBand * setting.voxel &&
        values[i] > -SparseField::kBand) {
      // It breaks in facets, which meet in ridges.
      distance += d * (0.5F * std::abs(Noise(p / (1.9F * d), seed)) +
                       0.2F * std::abs(Noise(p / (0.6F * d), seed + 1)) - 0.25F);
    }
    values[i] = std::min(values[i], distance / setting.voxel);
  }
  return true;
}

}  // namespace

RockField BuildRockField(const std::vector<Stone>& stones, const CentreLines& lines,
                         const LavaBody& lava, const Landform& land, const Massif& massif,
                         Joints joints, const Setting& setting, Context& context) {
  RockField rock;
  rock.joints = joints;
  SparseField field(setting.box, setting.voxel);
  SolidWriter writer(setting, rock);
  for (const Stone& stone : stones) writer.Add(stone, lines.lines[stone.segment.line]);
  rock.solids.Index(field, context);

  field.Fill(context, [&](Int3 corner, SparseField::Values& values, SparseField::Owners& owners) {
    if (massif.Holds(field.Position(corner + Int3{4, 4, 4}), kBlockRadius * setting.voxel)) {
      return SparseField::Content::kRock;
    }
    const bool ground = WriteGround(land, field, corner, values);
    const bool bedrock = WriteBedrock(lava, land, setting, field, corner, values);
    if (!ground && !bedrock && !rock.solids.Touches(field.BlockIndex(corner)))
      return SparseField::Content::kAir;
    rock.solids.Write(field, corner, values, owners);
    return SparseField::Content::kMixed;
  });
  if (land.has_body()) {
    DropCrumbs(field, context);
  } else {
    DropLooseParts(field, context);
  }
  rock.field = std::move(field);
  return rock;
}

}  // namespace lithogen::columns
