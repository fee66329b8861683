#include "core/world/cave_model.h"

#include "core/geometry/dense_grid.h"
#include "core/scene/presets.h"
#include "core/speleothems/speleothems.h"
#include "lithogen/v1/speleothems.pb.h"

namespace lithogen::world {
namespace {

// In metres.
constexpr float kLatticeVoxel = 0.14F, kVisibilityRadius = 0.45F;
constexpr float kBlockMargin = 0.3F;  // The passage ends this far within its block.
// Under the weather: the crag's own rock lines the passage to the first depth, and gives way to the
// cave's by the second.
constexpr float kLiningFrom = 0.5F, kLiningTo = 1.6F;

Box OpenBox() { return Cave::Block().Grown(-kBlockMargin); }

// The passage runs on to the west, and rock shuts its other openings.
float Shut(Vec3 p) {
  const Box open = OpenBox();
  return std::min(
      {open.high.x - p.x, open.high.y - p.y, p.y - open.low.y, open.high.z - std::abs(p.z)});
}

// The crag's distance within one block of an SDF. It is slow to find, so it is interpolated from
// every other voxel, or from fewer where they are small.
class CragPatch {
 public:
  CragPatch(const Crag& crag, const SparseSdf& sdf, Int3 corner)
      : stride_(sdf.voxel_size() < kSmallVoxel ? 4 : 2),
        grid_(
            {}, static_cast<float>(stride_),
            Floor(Splat(static_cast<float>(SparseSdf::kSide) / static_cast<float>(stride_) + 1))) {
    for (size_t i = 0; i < grid_.values.size(); ++i)
      grid_.values[i] = crag.Distance(sdf.Position(corner + Floor(grid_.Position(grid_.Node(i)))));
  }

  float At(Int3 voxel) const { return grid_.Sample(ToVec3(voxel)); }

 private:
  static constexpr float kSmallVoxel = 0.045F;  // In metres.

  int stride_;
  DenseGrid<float> grid_;
};

// Calcite grows only where the hill covers the passage.
Mask CoveredPart(const Cave& cave, const Ground& ground) {
  constexpr int kColumns = 33, kRows = 10;
  const auto picture = std::make_shared<v1::TerrainInput>();
  picture->set_columns(kColumns);
  picture->set_rows(kRows);
  picture->set_cell_size(1);
  for (int i = 0; i < kColumns * kRows; ++i) {
    const Vec3 share = ToVec3({i % kColumns, 1, i / kColumns}) / Vec3{kColumns - 1, 1, kRows - 1};
    const Vec3 roof = cave.ToWorld(Cave::Block().low + share * Cave::Block().Size());
    picture->add_heights(Saturate(1 + (ground.Height(roof) - roof.y) / 3));
  }
  return Mask(picture);
}

}  // namespace

CaveModel::CaveModel(const Cave& cave, const Ground& ground, const GroundModel& cover,
                     bool has_inside, Context& context)
    : RockModel({.bounds = Cave::Bounds(),
                 .crease_degrees = 60,
                 .visibility_radius = kVisibilityRadius}) {
  if (has_inside) {
    const Phenomenon speleothems = speleothems::Describe();
    auto p = PresetParameters<v1::SpeleothemsParameters>(speleothems, "passage");
    p.set_width(Cave::kLength);
    p.set_height(Cave::kHeight);
    p.set_depth(Cave::kWidth);
    inputs_.masks.emplace("drip_density", CoveredPart(cave, ground));
    const uint32_t seed =
        Random(ground.rock().seed).Fork(Floor(cave.origin().x)).Fork(Floor(cave.origin().z)).Seed();
    const absl::StatusOr<Scene> scene = speleothems.Generate(p, inputs_, seed, context);
    if (!scene.ok()) throw std::runtime_error(std::string(scene.status().message()));
    inside_ = scene->model;
    materials_ = inside_->materials();
    lattice_ = SparseSdf(Cave::Block(), kLatticeVoxel);
    inside_->FillSdf(lattice_, Fidelity::kFull, context);
  }
  crag_.emplace(cave, ground, cover, materials_, context);
}

float CaveModel::Passage(Vec3 p) const {
  if (!inside_) {
    constexpr Vec3 kMiddle = {-Cave::kLength / 2 + 2, 2.8F, 0},
                   kRadii = {6, 2.3F, 1.7F};  // In metres.
    return (1 - Length((p - kMiddle) / kRadii)) * kRadii.z;
  }
  const float shut = Shut(p);
  if (shut < -kBlockMargin) return shut;
  p.x = std::max(p.x, OpenBox().low.x);
  return std::min(shut, kLatticeVoxel * lattice_.Interpolate(p));
}

bool CaveModel::IsBuried(Vec3 p) const {
  constexpr float kDepth = 0.2F,
                  kReach = 0.5F;  // In metres: under the ground, and from the passage.
  return crag_->OverGround(p) < -kDepth && Shut(p) < -kReach;
}

float CaveModel::Daylight(Vec3 p) const {
  constexpr float kReach = 2.5F;    // In metres of rock.
  constexpr float kDarkest = 0.3F;  // A viewer with no lamp still shows the inside.
  return Lerp(1.0F, kDarkest, Saturate(-crag_->Distance(p) / kReach));
}

MeshingHints CaveModel::FillSdf(SparseSdf& sdf, Fidelity fidelity, Context& context) const {
  // In metres: how wrong Crag::Distance may be, and how far from a wall Passage is right.
  constexpr float kCragReach = 1.2F, kLatticeReach = 0.35F;
  const float voxel = sdf.voxel_size(), radius = (SparseSdf::kSide + SparseSdf::kBand) * voxel;
  const Box wanted = sdf.Extent().Within(Cave::Block());
  std::optional<SparseSdf> own;
  if (inside_ && MinComponent(wanted.Size()) > 2 * voxel)
    inside_->FillSdf(own.emplace(wanted, voxel), fidelity, context);
  const Box exact = own ? own->bounds().Grown(-voxel).Within(OpenBox()) : Box();
  sdf.Fill(context, [&](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels& labels) {
    const Vec3 middle = sdf.Position(corner + Int3{4, 4, 4});
    const float distance = crag_->Distance(middle);
    if (distance > radius + kCragReach) return SparseSdf::Content::kAir;
    const bool is_deep = distance < -radius - kCragReach;
    if (is_deep &&
        (Shut(middle) < -radius || (radius < kLatticeReach && Passage(middle) < -kLatticeReach)))
      return SparseSdf::Content::kRock;
    const auto patch = is_deep ? nullptr : std::make_unique<const CragPatch>(*crag_, sdf, corner);
    for (int i = 0; i < SparseSdf::kBlockVoxels; ++i) {
      const Int3 at = corner + SparseSdf::VoxelInBlock(i);
      const Vec3 p = sdf.Position(at);
      float air = 0;
      if (exact.Contains(p)) {
        const Int3 same = at + sdf.offset() - own->offset();
        air = std::min(own->Value(same), Shut(p) / voxel);
        labels[i] = own->Label(same);
      } else {
        air = Passage(p) / voxel;
      }
      values[i] = patch ? std::max(air, patch->At(SparseSdf::VoxelInBlock(i)) / voxel) : air;
    }
    return SparseSdf::Content::kMixed;
  });
  return {};
}

SurfaceSample CaveModel::SampleSurface(const SurfacePoint& point) const {
  constexpr float kHollowShade = 0.05F;
  const float lining = SmoothStep(kLiningTo, kLiningFrom, -crag_->Distance(point.position));
  if (!inside_)
    return {crag_->Shade(point).Tinted(Splat(Lerp(kHollowShade, 1.0F, Square(lining))))};
  if (lining == 1) return {crag_->Shade(point)};
  SurfaceSample sample = inside_->SampleSurface(point);
  if (lining > 0) sample.blend = Mix(sample.blend, crag_->Shade(point), lining);
  return sample;
}

std::vector<Mesh> CaveModel::ThinParts(const Box& box, float voxel, float shortest,
                                       const Context& context) const {
  if (!inside_) return {};
  std::vector<Mesh> parts = inside_->ThinParts(box, voxel, shortest, context);
  std::erase_if(parts, [&](const Mesh& part) {
    const Vec3 middle = Bounds(part).Center();
    return part.triangles.empty() || Shut(middle) < 0 || crag_->Distance(middle) > -kLiningTo;
  });
  return parts;
}

}  // namespace lithogen::world
